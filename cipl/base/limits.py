"""The limits of a run, which both engines keep."""

from __future__ import annotations

from cipl.base.tuples import NamedTuple
from cipl.systems import system

DEFAULT_MEMORY = 2 << 30

GRACE_SECONDS = 1
"""When a run is stopped, a slow reader has so long to take what it has written."""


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
    return min(DEFAULT_MEMORY, system.machine_memory() // 2)
