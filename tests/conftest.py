import sys

import pytest


def pytest_addoption(parser):
    parser.addoption("--record", action="store_true", help="write expected outputs afresh")


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("it needs signals, terminals, devices or a linker as POSIX has them")
    if sys.platform != "linux" and item.get_closest_marker("linux"):
        pytest.skip("it needs /proc, /dev/full or `ulimit -v` as Linux has them")


@pytest.fixture(autouse=True, scope="session")
def _environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CIPL_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        # Containers often set it, and it would hide every missing or blocked flush.
        patch.delenv("PYTHONUNBUFFERED", raising=False)
        yield
