"""Windows. posix.py says what each name is for."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Callable
from typing import TextIO

from cipl.systems.usage import Usage

assert sys.platform == "win32"

RAW_OPEN_FLAGS = os.O_BINARY
CPU_CLOCK_ERROR = 2 / 64
TERMINAL = "CONIN$"

_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4
_ERROR_PIPE_NOT_CONNECTED = 233


def expand_patterns(arguments: list[str]) -> list[str]:
    """As in a Unix shell, a pattern without a match stays. A bracket is an ordinary character."""
    expanded = []
    for argument in arguments:
        matches = []
        if "*" in argument or "?" in argument:
            from glob import glob

            matches = sorted(glob(argument.replace("[", "[[]")))
        expanded += matches or [argument]
    return expanded


def machine_memory() -> int:
    import ctypes

    status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its own size, then the total
    ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
    return int(status[1]) or sys.maxsize


def memory_usage() -> Usage:
    import ctypes

    # PROCESS_MEMORY_COUNTERS is two 32-bit fields and eight sizes, of which we want the seventh.
    counters = (ctypes.c_size_t * (8 // ctypes.sizeof(ctypes.c_size_t) + 8))()
    this_process = ctypes.c_void_p(-1)
    ctypes.windll.kernel32.K32GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
    return Usage(counters[-2], counters[-2])


def address_space() -> int:
    return sys.maxsize


def usable_cores() -> int:
    return os.cpu_count() or 1


def has_spare_core() -> bool:
    return usable_cores() > 2


def thread_seconds() -> float:
    return time.thread_time()


def cache_folder(name: str) -> str:
    local = os.environ.get("LOCALAPPDATA") or os.path.expanduser(r"~\AppData\Local")
    return os.path.join(local, name, "Cache")


def is_private(status: os.stat_result) -> bool:
    """`stat` knows no owners here. The folders of a user's profile are closed to other users."""
    return True


def reads_plainly(descriptor: int) -> bool:
    return True


def writes_plainly(descriptor: int) -> bool:
    return False


def is_closed_pipe(error: OSError) -> bool:
    """The C library calls a write to one an invalid argument."""
    return error.errno in (errno.EPIPE, errno.EINVAL)


def can_color(terminal: TextIO) -> bool:
    """A console takes escape sequences only when it is told to."""
    import ctypes

    kernel, mode = ctypes.windll.kernel32, ctypes.c_uint32()
    handle = ctypes.c_void_p(native_file(terminal.fileno()))
    return bool(
        kernel.GetConsoleMode(handle, ctypes.byref(mode))
        and kernel.SetConsoleMode(handle, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
    )


def line_editor() -> Callable[[str], str] | None:
    return None


def native_file(descriptor: int) -> int:
    import msvcrt

    return msvcrt.get_osfhandle(descriptor)


def native_error(number: int) -> OSError:
    import ctypes

    if number == _ERROR_PIPE_NOT_CONNECTED:
        return BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
    return ctypes.WinError(number)


def native_symbols() -> dict[str, int]:
    """A process may hold several C libraries, and what one has made only it can take back."""
    import ctypes

    libraries = {
        "ucrtbase": "calloc free _create_locale _free_locale _strtod_l __stdio_common_vsprintf",
        "ntdll": "__chkstk",
    }
    return {
        name: ctypes.cast(ctypes.CDLL(library)[name], ctypes.c_void_p).value or 0
        for library, names in libraries.items()
        for name in names.split()
    }
