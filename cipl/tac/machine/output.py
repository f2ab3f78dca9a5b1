"""A program's output. A terminal shows each line at once, and anything else gets it in blocks."""

from __future__ import annotations

import _thread
import io
import re
from collections.abc import Callable
from functools import partial
from typing import BinaryIO, Final

from cipl.base.faults import Fault
from cipl.base.limits import GRACE_SECONDS
from cipl.base.replay import Replay
from cipl.base.tuples import NamedTuple
from cipl.tac.machine.stops import Stop
from cipl.tac.machine.waiting import needs_care, run_within, write_patiently
from cipl.tac.machine.watch import Watch

_BLOCK_BYTES: Final = 1 << 15
_UNFINISHED_CHARACTER: Final = (
    rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})?\Z"
)


class Output(NamedTuple):
    write: Callable[[bytes], object]
    flush: Callable[[], object]
    flush_whole_characters: Callable[[], object]
    """For a flush that the program has not asked for, and that may fall in the middle of one."""
    held: bytearray
    """What that leaves."""


def open_output(stream: BinaryIO, limit: int | None, watch: Watch, dropped: int = 0) -> Output:
    """Each layer costs time at every `print`, so there are only those that the run needs."""
    write: Callable[[bytes], object] = stream.write
    flush = stream.flush
    if needs_care(stream, watch):
        sender = _Sender(stream, watch)
        write, flush = sender.write, sender.flush
    elif isinstance(stream, io.RawIOBase):
        write = partial(write_patiently, stream)
    output = Output(write, flush, flush, bytearray())
    if stream.isatty():
        output = _by_lines(output)
    if dropped:
        output = _without_first(output, dropped)
    return output if limit is None else _limited(output, limit)


def recorded(output: Output, record: Replay) -> Output:
    write_unrecorded = output.write

    def write(data: bytes) -> None:
        record.output_bytes += len(data)
        write_unrecorded(data)

    return output._replace(write=write)


def _without_first(output: Output, count: int) -> Output:
    write_rest = output.write

    def write(data: bytes) -> None:
        nonlocal count
        if count:
            data, count = data[count:], max(0, count - len(data))
        write_rest(data)

    return output._replace(write=write)


def _by_lines(output: Output) -> Output:
    """A console of Windows garbles a character whose bytes come in two writes."""
    held = output.held

    def write(data: bytes) -> None:
        if held or not data.isascii():
            data = bytes(held) + data
            held[:] = re.findall(_UNFINISHED_CHARACTER, data)[0]
            data = data.removesuffix(held)
        output.write(data)
        if data.endswith(b"\n"):
            output.flush()

    def flush() -> None:
        output.write(bytes(held))
        held.clear()
        output.flush()

    return output._replace(write=write, flush=flush)


def _limited(output: Output, limit: int) -> Output:
    room, write_unlimited = limit, output.write

    def write(data: bytes) -> None:
        nonlocal room
        room -= len(data)
        if room < 0:
            write_unlimited(data[:room])
            raise Stop(Fault.OUTPUT_LIMIT, limit=limit)
        write_unlimited(data)

    return output._replace(write=write)


class _Sender:
    """A buffer for a stream that needs care."""

    def __init__(self, stream: BinaryIO, watch: Watch) -> None:
        stream.flush()
        self._stream = stream
        self._watch = watch
        self._pending = bytearray()
        self._sending = _thread.allocate_lock()
        """After Ctrl-C, the last flush comes while an earlier one is still under way."""
        self._is_stuck = False

    def write(self, data: bytes) -> None:
        self._pending += data
        if len(self._pending) >= _BLOCK_BYTES:
            self.flush()

    def flush(self) -> None:
        if self._pending and not self._is_stuck:
            try:
                run_within(self._watch, self._send, GRACE_SECONDS)
            except Stop:
                self._is_stuck = True
                raise

    def _send(self) -> None:
        with self._sending:
            write_patiently(self._stream, data := bytes(self._pending))
            del self._pending[: len(data)]
