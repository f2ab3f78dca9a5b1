import pytest


def pytest_addoption(parser):
    parser.addoption("--record", action="store_true", help="write expected outputs afresh")


@pytest.fixture(autouse=True, scope="session")
def _private_code_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CIPL_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield
