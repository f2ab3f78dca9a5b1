"""Read and write where the other side may keep a program waiting.

A stream may be non-blocking, and a time limit must end a wait. No system call does both for pipes
and consoles on every system. So another thread does the waiting, and is left behind at the limit.
"""

from __future__ import annotations

import _thread
import errno
import os
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO, Final, TypeVar

from cipl.systems import system
from cipl.tac.machine.watch import Watch

_Result = TypeVar("_Result")

_NAP_SECONDS: Final = 0.05
"""Windows acts on Ctrl-C only between two waits."""


def needs_care(stream: BinaryIO, watch: Watch) -> bool:
    """Whether a plain `read` or `write` might fail, or wait past the time limit."""
    try:
        descriptor = stream.fileno()
        if stat.S_ISREG(os.fstat(descriptor).st_mode):
            return False
    except (OSError, ValueError):
        return False  # It is in memory.
    if watch.deadline is not None:
        return True
    return not (system.writes_plainly if stream.writable() else system.reads_plainly)(descriptor)


def run_within(watch: Watch, transfer: Callable[[], _Result], at_least: float = 0) -> _Result:
    """Wait for a transfer until the time limit, but for at least so many seconds."""
    results: list[_Result] = []
    errors: list[Exception] = []
    finished = _thread.allocate_lock()

    def work() -> None:
        try:
            results.append(transfer())
        except Exception as error:
            errors.append(error)
        finally:
            finished.release()

    finished.acquire()
    start = time.monotonic()
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:  # There is no room for a thread.
        work()
    try:
        while not finished.acquire(timeout=_NAP_SECONDS):
            if watch.deadline and time.monotonic() > max(watch.deadline, start + at_least):
                raise watch.time_is_up()
    finally:
        watch.seconds_waited += time.monotonic() - start
    if errors:
        raise errors[0]
    return results[0]


def read_patiently(stream: BinaryIO, size: int) -> bytes:
    while True:
        data: bytes | None = _unbuffered(stream).read(size)
        if data is not None:
            return data
        _wait_until_ready([stream], [])


def write_patiently(stream: BinaryIO, data: bytes) -> None:
    rest = memoryview(data)
    try:
        while rest:
            written: int | None = _unbuffered(stream).write(rest)
            if written is None:
                _wait_until_ready([], [stream])
            rest = rest[written or 0 :]
    except OSError as error:
        if system.is_closed_pipe(error):
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def _unbuffered(stream: BinaryIO) -> BinaryIO:
    """A thread that is left behind must not hold the lock of a buffer."""
    return getattr(stream, "raw", stream)


def _wait_until_ready(readers: list[BinaryIO], writers: list[BinaryIO]) -> None:
    import select

    with suppress(OSError, ValueError):  # `select` refuses high file numbers.
        select.select(readers, writers, [])
        return
    time.sleep(_NAP_SECONDS)
