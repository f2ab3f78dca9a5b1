"""Let a process fork while its other threads use cipl.

A child has only the thread that forked, so a lock that another thread held stays held for ever.
llvmlite has such a lock, and so do LLVM itself, each import and, in Python 3.11, `cached_property`.
So a fork waits until every thread in cipl has either left, or stands where it holds no lock.
"""

from __future__ import annotations

import _thread
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

_forking = _thread.allocate_lock()
_busy: set[int] = set()
"""The threads that may hold a lock."""


@contextmanager
def delaying_forks() -> Iterator[None]:
    """Whatever may take long inside this must call `allow_fork` now and then."""
    thread = _thread.get_ident()
    with _forking:
        _busy.add(thread)
    try:
        yield
    finally:
        _busy.discard(thread)


def is_delaying_forks() -> bool:
    return _thread.get_ident() in _busy


def allow_fork() -> None:
    """Only for a thread that holds no lock."""
    if _forking.locked() and is_delaying_forks():
        _busy.remove(thread := _thread.get_ident())
        with _forking:
            _busy.add(thread)


def _await_other_threads() -> None:
    _forking.acquire()
    while _busy - {_thread.get_ident()}:
        time.sleep(0.001)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_await_other_threads,
        after_in_parent=_forking.release,
        after_in_child=_forking.release,
    )
