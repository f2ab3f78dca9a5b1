"""Hold a run to its limits of time and memory.

Nothing interrupts the program: its loops and allocations poll now and then. Memory is measured
rather than counted, as the growth of the process since the run began.
"""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from types import GeneratorType
from typing import Final

from cipl.base.faults import Fault
from cipl.base.forks import allow_fork, is_delaying_forks
from cipl.base.limits import Limits, default_memory
from cipl.systems import system
from cipl.tac.machine.stops import Stop
from cipl.tac.values import Address

POLL_PERIOD: Final = 1024
"""How many steps, iterations of a loop or calls go by between two polls."""
_MEASURE_SECONDS: Final = 0.002
_C_LEVELS: Final = 500
"""Enough to compile a translated routine, and few enough for a stack of 128 KiB."""


class Watch:
    flush: Callable[[], object]
    """Lets a long run's output be seen as it comes."""

    def __init__(
        self, limits: Limits, roots: Callable[[], Iterable[object]], seconds_waited: float
    ) -> None:
        self.roots = roots
        self.seconds = limits.seconds
        self.deadline = limits.seconds and time.monotonic() + limits.seconds - seconds_waited
        self.seconds_waited = seconds_waited
        """For input and output. It is only counted under a time limit."""
        self.seconds_excused = 0.0
        self.has_expired = False
        self.on_poll: Callable[[], object] | None = None
        """It may raise `Stop`."""
        self.next_measure = 0.0
        usage = system.memory_usage()
        self.baseline = usage.used
        self.reserved = 0
        """Bytes of large blocks, since the program's data was last counted."""
        addresses_left = system.address_space() - usage.addresses
        self.memory = min(limits.memory or default_memory(), addresses_left * 3 // 4)
        self.max_depth = max(4_000_000, self.memory // 512)

    @property
    def polls_calls(self) -> bool:
        """A tree of calls takes time but no memory, so it need not poll unless someone waits."""
        return bool(self.seconds or self.on_poll or is_delaying_forks())

    def ticks(self, exhausted: Fault | None = Fault.OUT_OF_MEMORY) -> Iterator[None]:
        """An endless iterator that polls as it goes: `for _ in ticks` is a watched `while True`."""
        return chain.from_iterable(map(self._tick_batch, repeat(exhausted)))

    def _tick_batch(self, exhausted: Fault | None) -> Iterator[None]:
        self.poll(exhausted)
        return repeat(None, POLL_PERIOD)

    def poll(self, exhausted: Fault | None = Fault.OUT_OF_MEMORY) -> None:
        """`exhausted` is the fault if memory has run out. None leaves that to another poll."""
        allow_fork()
        if self.on_poll:
            self.on_poll()
        now = time.monotonic()
        if self.deadline is not None and now >= self.deadline:
            raise self.time_is_up()
        if now >= self.next_measure:
            self.flush()
            if exhausted:
                self.next_measure = now + _MEASURE_SECONDS
                self.reserve(0, exhausted)

    def time_is_up(self) -> Stop:
        self.has_expired = True
        return Stop(Fault.TIME_LIMIT, limit=f"{self.seconds:g}")

    def poll_depth(self, depth: int) -> None:
        if depth > self.max_depth:
            raise Stop(Fault.STACK_OVERFLOW)
        self.poll(Fault.STACK_OVERFLOW if depth > POLL_PERIOD else Fault.OUT_OF_MEMORY)

    def reserve(self, size: int, exhausted: Fault = Fault.OUT_OF_MEMORY) -> None:
        """Fault unless there is room for so many more bytes."""
        if size:  # To fill them may take as long as thousands of steps.
            self.poll()
        usage = system.memory_usage()
        if usage.is_peak:
            # A peak neither falls when a block is freed, nor shows growth below an earlier one.
            self.reserved += size
            if max(usage.used - self.baseline + size, self.reserved) <= self.memory:
                return
            # Counting misses the allocator's overhead, and must not be repeated at every poll.
            enough = self.memory * 3 // 4 - size
        elif usage.used - self.baseline + size <= self.memory:
            return
        else:
            # The growth may be another thread's. A run that holds little is not to blame.
            has_rival = size <= self.memory and _has_other_threads()
            enough = self.memory // 8 if has_rival else 0
        if enough <= 0 or (held := _census(self.roots(), enough)) >= enough:
            raise Stop(exhausted)
        self.baseline, self.reserved = usage.used - held, held + size

    @contextmanager
    def excused(self) -> Iterator[None]:
        """Do work whose memory and time are the machine's own, and not the program's."""
        before, start = system.memory_usage().used, time.perf_counter()
        yield
        self.seconds_excused += time.perf_counter() - start
        self.baseline += system.memory_usage().used - before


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


@contextmanager
def shallow_frees() -> Iterator[None]:
    """Keep Python from overflowing a small C stack when it frees a long list.

    It frees by recursion, and puts the rest aside at some depth. Only in 3.13 is that depth the
    whole allowance for recursion in C, thousands of levels. So most of it is taken away first.
    """
    if sys.version_info[:2] != (3, 13):
        yield
        return
    from ctypes import pythonapi

    take, give_back = pythonapi.Py_EnterRecursiveCall, pythonapi.Py_LeaveRecursiveCall
    taken = 0
    try:
        try:
            while True:
                take(b"")
                taken += 1
        except RecursionError:
            kept = taken - _C_LEVELS
            while taken and taken > kept:  # Nothing else can be called until some are back.
                give_back()
                taken -= 1
        yield
    finally:
        while taken:
            give_back()
            taken -= 1


def _has_other_threads() -> bool:
    """Those of `_thread`, which only wait for a signal or a stream, do not count."""
    threading = sys.modules.get("threading")
    return threading is not None and threading.active_count() > 1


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
