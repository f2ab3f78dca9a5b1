"""Hold a run to its limits of time and memory.

Nothing interrupts the program: its loops and allocations poll now and then. Memory is measured
rather than counted, as the growth of the process since the run began.
"""

from __future__ import annotations

import gc
import mmap
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from types import GeneratorType
from typing import Final, NamedTuple

from cipl.faults import Fault
from cipl.limits import Limits, default_memory
from cipl.tac.machine.stops import Stop
from cipl.tac.values import Address

POLL_PERIOD: Final = 1024
"""How many steps, turns of a loop or calls go by between two polls."""
_MEASURE_SECONDS: Final = 0.002


class Watch:
    def __init__(
        self, limits: Limits, flush: Callable[[], object], roots: Callable[[], Iterable[object]]
    ) -> None:
        self.flush = flush
        self.roots = roots
        self.seconds = limits.seconds
        self.deadline = None if self.seconds is None else time.monotonic() + self.seconds
        self.next_measure = 0.0
        usage = _usage()
        self.baseline = usage.resident
        self.memory = min(limits.memory or default_memory(), _address_space_left(usage) * 3 // 4)
        self.max_depth = max(4_000_000, self.memory // 512)

    def ticks(self) -> Iterator[None]:
        """An endless iterator that polls as it goes: `for _ in ticks` is a watched `while True`."""
        return chain.from_iterable(map(self._tick_batch, repeat(POLL_PERIOD)))

    def _tick_batch(self, size: int) -> Iterator[None]:
        self.poll()
        return repeat(None, size)

    def poll(self, exhausted: Fault = Fault.OUT_OF_MEMORY) -> None:
        now = time.monotonic()
        if self.deadline is not None and now >= self.deadline:
            raise self.time_is_up()
        if now >= self.next_measure:
            self.next_measure = now + _MEASURE_SECONDS
            self.flush()
            self.reserve(0, exhausted)

    def time_is_up(self) -> Stop:
        return Stop(Fault.TIME_LIMIT, limit=f"{self.seconds:g}")

    def poll_depth(self, depth: int) -> None:
        if depth > self.max_depth:
            raise Stop(Fault.STACK_OVERFLOW)
        self.poll(Fault.STACK_OVERFLOW if depth > POLL_PERIOD else Fault.OUT_OF_MEMORY)

    def reserve(self, size: int, exhausted: Fault = Fault.OUT_OF_MEMORY) -> None:
        """Fault unless there is room for so many more bytes."""
        resident = _usage().resident
        if resident - self.baseline + size <= self.memory:
            return
        if size <= self.memory and len(sys._current_frames()) > 1:
            # The growth may be another thread's. A run that holds little is not to blame.
            share = self.memory // 8
            if (held := _census(self.roots(), share)) < share:
                self.baseline = resident - held
                return
        raise Stop(exhausted)

    @contextmanager
    def excused(self) -> Iterator[None]:
        """Do work whose memory is the machine's own, and not the program's."""
        before = _usage().resident
        yield
        self.baseline += _usage().resident - before


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's cycle collector would walk a long list again and again while it is being built."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class _Usage(NamedTuple):
    virtual: int
    resident: int


def _usage() -> _Usage:
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            virtual, resident = file.read(100).split()[:2]
    except OSError:
        estimate = sys.getallocatedblocks() * 56
        return _Usage(estimate, estimate)
    return _Usage(int(virtual) * mmap.PAGESIZE, int(resident) * mmap.PAGESIZE)


def _address_space_left(usage: _Usage) -> int:
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return sys.maxsize if limit == resource.RLIM_INFINITY else limit - usage.virtual


def _census(roots: Iterable[object], enough: int) -> int:
    """The bytes that can be reached from the roots, counted no further than `enough`."""
    total, seen, work = 0, set(), list(roots)
    while work and total < enough:
        item = work.pop()
        if id(item) not in seen:
            seen.add(id(item))
            total += sys.getsizeof(item)
            if total < enough and isinstance(item, list | Address | GeneratorType):
                work += gc.get_referents(item)
    return total
