"""The standard streams of a command, made to behave alike wherever they lead."""

from __future__ import annotations

import errno
import io
import os
import sys
import time
from typing import TYPE_CHECKING, Any

from cipl.systems import system

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_PAUSE_SECONDS = 0.001
"""Between two tries at a non-blocking file. Sleeping is the one wait that every system has."""


class PatientFile(io.FileIO):
    """An output file that waits for its reader even if it is non-blocking."""

    waiting_since: float | None = None
    """When the write that is under way began."""

    def write(self, data: ReadableBuffer, /) -> int:
        self.waiting_since = time.monotonic()
        try:
            while (written := self._try_write(data)) is None:
                time.sleep(_PAUSE_SECONDS)
            return written
        finally:
            self.waiting_since = None

    def _try_write(self, data: ReadableBuffer) -> int | None:
        try:
            return super().write(data)
        except OSError as error:
            if system.is_closed_pipe(error):
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


def open_standard_streams() -> None:
    """Write UTF-8 and LF whatever the system, lose no bytes, and take a closed stream as empty."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
            setattr(sys, name, os.fdopen(number, "w" if number else "r", closefd=False))
    for name in "stdout", "stderr":
        if not isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            continue
        by_lines = stream.line_buffering or stream.write_through
        if stream is getattr(sys, f"__{name}__"):
            stream.flush()
            # Even where Python was told to do without, since only a buffer repeats a short write.
            stream = io.TextIOWrapper(io.BufferedWriter(_file_for(stream)), "utf-8")
            setattr(sys, name, stream)
        stream.reconfigure(
            encoding="utf-8", errors="backslashreplace", newline="\n", line_buffering=by_lines
        )


def _file_for(stream: io.TextIOWrapper) -> io.RawIOBase:
    raw: Any = getattr(stream.buffer, "raw", stream.buffer)
    descriptor = stream.fileno()
    # A console of Windows has a class of its own. And a program's output goes through no Python
    # code if it need not: Ctrl-C could land just after a write, and the buffer would repeat that.
    is_plain = stream is sys.stdout and system.writes_plainly(descriptor)
    kind = type(raw) if is_plain or type(raw) is not io.FileIO else PatientFile
    return kind(descriptor, "w", closefd=False)
