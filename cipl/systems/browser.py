"""Pyodide, in a browser. It has no processes, terminals or native code."""

from __future__ import annotations

import sys
import time

from cipl.systems.usage import Usage

assert sys.platform == "emscripten"


def machine_memory() -> int:
    """A browser does not tell. A program gets half of this, and a runaway one soon fills it."""
    return 256 << 20


def memory_usage() -> Usage:
    """WebAssembly's memory never shrinks. But a worker that has grown is replaced before the next
    run, so this is no earlier run's peak, and the program's data need not be counted."""
    from pyodide_js import _module

    return Usage(_module.HEAPU8.length, _module.HEAPU8.length)


def address_space() -> int:
    return sys.maxsize


def has_spare_core() -> bool:
    return False


def thread_seconds() -> float:
    return time.monotonic()
