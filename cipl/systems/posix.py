"""Linux, macOS and their like."""

from __future__ import annotations

import os
import stat
import sys
import time
from collections.abc import Callable
from typing import TextIO

from cipl.systems import cgroups
from cipl.systems.usage import Usage

assert sys.platform != "win32"

RAW_OPEN_FLAGS = os.O_NONBLOCK
"""For `os.open`: change no bytes, and do not wait if the name turns out to be a pipe."""

CPU_CLOCK_ERROR = 0.004
"""Seconds. The CPU time of another thread is only brought up to date at the system's ticks."""
TERMINAL = "/dev/tty"
"""The name that opens the keyboard, wherever standard input comes from."""


def expand_patterns(arguments: list[str]) -> list[str]:
    """File names with `*` and `?` replaced by their matches. Here the shell has done that."""
    return arguments


def machine_memory() -> int:
    """The bytes that the machine has, or its container if that has fewer."""
    return min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *cgroups.memory_limits()])


def memory_usage() -> Usage:
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            addresses, resident = file.read(100).split()[:2]
    except OSError:
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
        return Usage(peak, peak, is_peak=True)
    page = os.sysconf("SC_PAGE_SIZE")
    return Usage(int(resident) * page, int(addresses) * page)


def address_space() -> int:
    """How many addresses the process may use: `ulimit -v`."""
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return sys.maxsize if limit == resource.RLIM_INFINITY else limit


def usable_cores() -> int:
    """How many cores the process can keep busy at once."""
    present = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min([present, *cgroups.core_limits()])


def has_spare_core() -> bool:
    """Whether a second thread can work without slowing the first. Two may be halves of one core."""
    if (cores := usable_cores()) != 2:
        return cores > 2
    try:
        with open("/sys/devices/system/cpu/smt/active", "rb", buffering=0) as file:
            return file.read(1) == b"0"
    except OSError:
        return False


def thread_seconds() -> float:
    """The CPU time of the calling thread."""
    return time.thread_time()


def cache_folder(name: str) -> str:
    """As `platformdirs` has it, whose import would be a sixth of a short run."""
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    return os.path.join(chosen if os.path.isabs(chosen) else os.path.expanduser(usual), name)


def is_private(status: os.stat_result) -> bool:
    """Whether no other user can have written a file."""
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def reads_plainly(descriptor: int) -> bool:
    """Whether a read waits for its writer."""
    return os.get_blocking(descriptor)


def writes_plainly(descriptor: int) -> bool:
    """Whether a write waits for its reader, and raises `BrokenPipeError` if there is none."""
    return os.get_blocking(descriptor)


def is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError)


def can_color(terminal: TextIO) -> bool:
    return os.environ.get("TERM") != "dumb"


def line_editor() -> Callable[[str], str] | None:
    """What shows a prompt on `TERMINAL` and reads a line, where that is not edited by itself."""
    try:
        import readline  # noqa: F401  Loading it gives `input` its line editing and history.
    except ImportError:
        return None
    return _edited_line


def _edited_line(prompt: str) -> str:
    """`input` edits lines only while the terminal is both standard streams."""
    terminal = os.open(TERMINAL, os.O_RDWR)
    saved = [os.dup(0), os.dup(1)]
    try:
        os.dup2(terminal, 0)
        os.dup2(terminal, 1)
        return input(prompt)
    except UnicodeDecodeError:
        return "\N{REPLACEMENT CHARACTER}"
    finally:
        for number, original in enumerate(saved):
            os.dup2(original, number)
            os.close(original)
        os.close(terminal)


def native_file(descriptor: int) -> int:
    """A file as the runtime takes it."""
    return descriptor


def native_error(number: int) -> OSError:
    """An error as the runtime gives it."""
    return OSError(number, os.strerror(number))


def native_symbols() -> dict[str, int]:
    """The addresses of the system's functions that LLVM would not find rightly by itself."""
    return {}
