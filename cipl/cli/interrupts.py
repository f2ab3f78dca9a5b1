"""Make Ctrl-C, SIGTERM and the time limit end the process, whatever it is doing.

A run normally stops at once and flushes its output. It cannot while it writes to a pipe that nobody
reads, or while LLVM is at work. Another thread then ends the process a moment later.
"""

from __future__ import annotations

import _thread
import os
import signal
import sys
import time
from contextlib import suppress

from cipl.base.console import SIGNALLED_STATUS, Interrupted
from cipl.base.faults import FAULT_STATUS
from cipl.base.limits import GRACE_SECONDS
from cipl.base.streams import PatientFile

_SIGNALS = signal.SIGINT, signal.SIGTERM


def guard_ending(time_limit: float | None) -> None:
    """Only for a command that owns its process, before it runs a program."""
    for number in _SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _interrupt)
    # Where any of this is refused, the signals still work in the ordinary way.
    with suppress(OSError, RuntimeError, ValueError):
        listener, bell = os.pipe()
        if sys.platform != "win32":
            os.set_blocking(bell, False)
        signal.set_wakeup_fd(bell, warn_on_full_buffer=False)
        _thread.start_new_thread(_exit_after_signal, (listener,))
        messages = getattr(getattr(sys.stderr, "buffer", None), "raw", None)
        if time_limit and isinstance(messages, PatientFile):
            _thread.start_new_thread(_exit_when_unread, (messages, time_limit))


def _interrupt(number: int, _frame: object) -> None:
    # `timeout` sends its signal twice, and a second exception would cut the flush short.
    for each in _SIGNALS:
        signal.signal(each, lambda *_: None)
    raise Interrupted(number)


def _exit_after_signal(listener: int) -> None:
    """Python writes a signal's number to the pipe at once, long before it may run the handler."""
    while (number := os.read(listener, 1)[0]) not in _SIGNALS:
        pass
    time.sleep(GRACE_SECONDS)
    os._exit(SIGNALLED_STATUS + number)


def _exit_when_unread(messages: PatientFile, time_limit: float) -> None:
    """The engines give up on output that nobody reads. After `2>&1`, their message is stuck too."""
    time.sleep(min(time_limit, _thread.TIMEOUT_MAX))
    while (since := messages.waiting_since) is None or time.monotonic() < since + GRACE_SECONDS:
        time.sleep(GRACE_SECONDS / 10)
    os._exit(FAULT_STATUS)
