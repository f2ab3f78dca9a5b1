"""The limits of a run, which both engines keep."""

from __future__ import annotations

import os
from typing import NamedTuple

DEFAULT_MEMORY = 2 << 30


class Limits(NamedTuple):
    memory: int | None = None
    """Bytes for the program's data. None stands for `default_memory()`."""
    seconds: float | None = None
    steps: int | None = None
    """TAC instructions; native code does not count any."""
    output: int | None = None
    """Bytes. So many are written, and the write that would go past them is a fault."""
    threads: int | None = None
    """How many cores native code may use at once. None stands for all that the process may use."""


def default_memory() -> int:
    """2 GiB, or half of what the machine or its container has when that is less."""
    available = [2 * DEFAULT_MEMORY]
    if hasattr(os, "sysconf"):
        available.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            with open(path) as file:
                available.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(available) // 2
