"""Pyodide, in a browser. It has no processes, terminals or native code, so only memory is here."""

from __future__ import annotations

import sys

from cipl.systems.usage import Usage

assert sys.platform == "emscripten"


def machine_memory() -> int:
    """A browser does not tell. A program gets half of this, and a runaway one fills it in seconds."""
    return 128 << 20


def memory_usage() -> Usage:
    """WebAssembly's memory never shrinks."""
    from pyodide_js import _module

    return Usage(_module.HEAPU8.length, _module.HEAPU8.length, is_peak=True)


def address_space() -> int:
    return sys.maxsize
