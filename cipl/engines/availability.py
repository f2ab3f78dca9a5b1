"""Whether native code can run here. Where it cannot, the TAC machine takes its place."""

from __future__ import annotations

import os
import sys
from functools import cache

import cipl
from cipl.native.cpu import HOST, NativeError, find_cpu, require_runnable
from cipl.systems.platforms import System

_UNPROVEN = {System.MACOS}
"""Native code has never been run on these by the project, so each machine tries it out first."""

_SELF_TEST_SECONDS = 60


def require_native(cpu: str = HOST, *, use_cache: bool = False) -> None:
    """Raise `NativeError` unless code for this CPU can be made and run."""
    require_runnable(cpu)
    if find_cpu().platform.system in _UNPROVEN and not _passes_self_test(use_cache):
        raise NativeError(
            "native code failed its self-test on this machine "
            "(`python -m cipl.engines.self_test` shows how)"
        )


@cache
def _passes_self_test(use_cache: bool) -> bool:
    if not use_cache:
        return bool(_run_self_test())
    from cipl.native.loading.cache import Cache

    memory = Cache("self-test")  # Its key holds the compiler, so a repair gets a new trial.
    if (remembered := memory.read()) is not None:
        return remembered == b"passed"
    if (passed := _run_self_test()) is not None:
        memory.write(b"passed" if passed else b"failed")
    return bool(passed)


def _run_self_test() -> bool | None:
    """In a child process, since a failure may be a crash. None if it could not be tried."""
    import signal
    import subprocess

    packages = os.path.dirname(cipl.__path__[0])
    try:
        ran = subprocess.run(
            [sys.executable, "-P", "-m", "cipl.engines.self_test"],
            env={**os.environ, "PYTHONPATH": os.pathsep.join([packages, *filter(None, sys.path)])},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SELF_TEST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return False
    except OSError:
        return None
    return None if -ran.returncode in (signal.SIGINT, signal.SIGTERM) else ran.returncode == 0
