"""Make Ctrl-C end the process even while Python cannot act on it.

A run normally stops at once and flushes its output. It cannot while it writes to a pipe that nobody
reads, or while LLVM is at work.
"""

from __future__ import annotations

import _thread
import os
import signal
import time
from contextlib import suppress
from functools import partial
from operator import methodcaller

from cipl.cli.console import INTERRUPTED_STATUS

_GRACE_SECONDS = 1


def exit_soon_after_ctrl_c() -> None:
    listener, bell = os.pipe()
    steps = (
        partial(os.read, listener, 1),
        partial(time.sleep, _GRACE_SECONDS),
        partial(os._exit, INTERRUPTED_STATUS),
    )
    # Where any of this is refused, Ctrl-C still works in the ordinary way.
    with suppress(AttributeError, OSError, RuntimeError, ValueError):
        os.set_blocking(bell, False)
        signal.set_wakeup_fd(bell)
        # No Python frame, or the TAC machine would take this thread for a rival for memory.
        _thread.start_new_thread(list, (map(methodcaller("__call__"), steps),))
