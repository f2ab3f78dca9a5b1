import pytest


def pytest_addoption(parser):
    parser.addoption("--record", action="store_true", help="write expected outputs afresh")


@pytest.fixture(autouse=True, scope="session")
def _environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CIPL_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        # Containers often set it, and it would hide every missing or blocked flush.
        patch.delenv("PYTHONUNBUFFERED", raising=False)
        yield
