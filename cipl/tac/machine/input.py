"""A program's input.

A TAC file reads as C++'s `cin` does, since such programs rely on it. A compiled program reads
strictly: a whole word at a time, and a bad one is a fault.
"""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Callable
from functools import partial
from typing import BinaryIO, Final

from cipl.base.faults import Fault, shown_input
from cipl.base.replay import Replay
from cipl.tac.machine.stops import Stop
from cipl.tac.machine.waiting import needs_care, read_patiently, run_within
from cipl.tac.machine.watch import Watch
from cipl.tac.values import CHARS, INT_MAX, INT_MIN, Char, bits_of, float_from_bits, round_float

_CHUNK: Final = 1 << 16
_FLOAT_MAX: Final = float_from_bits(0x7F7FFFFF)
_SEPARATORS: Final = b" \t\n\v\f\r\x1a"
_ALL_INTS: Final = range(INT_MIN, INT_MAX + 1)


class _Scanner:
    """Bytes that are fetched only when they are needed, so that a dialogue works."""

    def __init__(self, stream: BinaryIO, watch: Watch, flush: Callable[[], object]) -> None:
        self.stream = stream
        self.flush_output = flush
        self.watch = watch
        self.buffer = b""
        self.position = 0
        self.ended = False
        self.awaits_a_line = False
        """It waits at a terminal, and nothing is lost if an exception ends the wait."""
        self.replay = Replay()
        """Its input comes before that of the stream."""
        self.record: Replay | None = None

    def _fetch(self) -> bytes:
        if data := bytes(self.replay.input[:_CHUNK]):
            del self.replay.input[:_CHUNK]
            return data
        self.ended |= self.replay.input_ended
        if self.ended:
            return b""
        self.flush_output()
        self.watch.poll()
        try:
            data = self._read()
        except OSError:
            data = b""
        self.ended = not data
        if self.record:
            self.record.input += data
            self.record.input_ended = self.ended
        return data

    def _read(self) -> bytes:
        if needs_care(self.stream, self.watch):
            return run_within(self.watch, partial(read_patiently, self.stream, _CHUNK))
        self.awaits_a_line = self.stream.isatty()
        try:
            return getattr(self.stream, "read1", self.stream.read)(_CHUNK) or b""
        finally:
            self.awaits_a_line = False

    def _peek(self) -> bytes:
        if self.position == len(self.buffer):
            self.buffer, self.position = self._fetch(), 0
        return self.buffer[self.position : self.position + 1]

    def _take_one(self, choices: bytes | None = None) -> bytes:
        byte = self._peek()
        if choices is not None and byte not in choices:
            return b""
        self.position += len(byte)
        return byte

    def _take_run(self, run: re.Pattern[bytes]) -> bytes:
        """As many bytes of a class as there are."""
        parts = []
        while self._peek():
            found = run.match(self.buffer, self.position)
            assert found
            parts.append(found[0])
            self.position = found.end()
            if self.position < len(self.buffer):
                break
        return b"".join(parts)


def _integer(word: bytes) -> int:
    """The value of digits with a sign, or some value past 32 bits when they are too many."""
    magnitude = int(word.lstrip(b"+-0")[:11] or b"0")
    return -magnitude if word.startswith(b"-") else magnitude


class ReferenceInput(_Scanner):
    """Takes the longest prefix that fits. After one failure, every read gives zero."""

    _SPACES = re.compile(rb"\s*")
    _DIGITS = re.compile(rb"\d*")
    failed = False

    def _begin(self) -> bool:
        if not self.failed:
            self._take_run(self._SPACES)
        return not self.failed

    def read_char(self) -> Char:
        return CHARS[byte[0] if self._begin() and (byte := self._take_one()) else 0]

    def read_int(self) -> int:
        if not self._begin():
            return 0
        word = self._take_one(b"+-") + self._take_run(self._DIGITS)
        number = _integer(word)
        self.failed = not word[-1:].isdigit() or number not in _ALL_INTS
        return max(INT_MIN, min(number, INT_MAX))

    def read_float(self) -> float:
        if not self._begin():
            return 0.0
        word = self._take_one(b"+-") + self._take_run(self._DIGITS)
        if self._take_one(b"."):
            word += b"." + self._take_run(self._DIGITS)
        if word.strip(b"+-.") and self._take_one(b"eE"):
            word += b"e" + self._take_one(b"+-") + self._take_run(self._DIGITS)
        try:
            number = _round_once(word)
        except ValueError:
            self.failed = True
            return 0.0
        self.failed = math.isinf(number)
        return max(-_FLOAT_MAX, min(number, _FLOAT_MAX))


def _round_once(word: bytes) -> float:
    """As C's `strtof`. Going through a double errs only when that lands exactly on a tie."""
    double = float(word)
    below, above = (math.nextafter(double, end) for end in (-math.inf, math.inf))
    if double and bits_of(round_float(below)) != bits_of(round_float(above)):
        from decimal import Decimal

        exact, rounded = Decimal(word.decode()), Decimal.from_float(double)
        double = below if exact < rounded else above if exact > rounded else double
    return round_float(double)


class StrictInput(_Scanner):
    _SPACES = re.compile(b"[%s]*" % _SEPARATORS)
    _WORD = re.compile(b"[^%s]*" % _SEPARATORS)
    _LINE = re.compile(rb"[^\n]*")
    _INT = re.compile(rb"[+-]?\d+")
    _FLOAT = re.compile(rb"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?")

    def __init__(
        self, stream: BinaryIO, watch: Watch, flush: Callable[[], object], end_of_input: int
    ) -> None:
        super().__init__(stream, watch, flush)
        self.end_of_input = CHARS[end_of_input & 255]
        self.begun = False
        self.decoder: codecs.IncrementalDecoder | None = None
        self.after_carriage_return = False

    def _fetch(self) -> bytes:
        """Every line end becomes LF. To look past a CR would hold up a dialogue."""
        while data := self._fetch_utf8():
            rest = data.removeprefix(b"\n") if self.after_carriage_return else data
            self.after_carriage_return = data.endswith(b"\r")
            if rest:
                return rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return b""

    def _fetch_utf8(self) -> bytes:
        data = super()._fetch()
        if not self.begun:
            self.begun = True
            wide_marks = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
            while not self.ended and data in (b"\xef", b"\xef\xbb", b"\xfe", b"\xff"):
                data += super()._fetch()
            if data.startswith(wide_marks):
                self.decoder = codecs.getincrementaldecoder("utf-16")("replace")
            else:
                data = data.removeprefix(codecs.BOM_UTF8) or super()._fetch()
        if self.decoder is None:
            return data
        while not (text := self.decoder.decode(data, self.ended)) and not self.ended:
            data = super()._fetch()
        return text.encode()

    def _word(self) -> bytes:
        self._take_run(self._SPACES)
        if not (word := self._take_run(self._WORD)):
            raise Stop(Fault.END_OF_INPUT)
        return word

    def read_char(self) -> Char:
        return CHARS[byte[0]] if (byte := self._take_one()) else self.end_of_input

    def read_int(self) -> int:
        return self._judge_int(self._word(), _ALL_INTS)

    def read_line(self, allowed: range) -> int:
        if not self._peek():
            raise Stop(Fault.END_OF_INPUT)
        line = self._take_run(self._LINE)
        self._take_one()
        return self._judge_int(line.strip(_SEPARATORS), allowed)

    def read_float(self) -> float:
        if not self._FLOAT.fullmatch(word := self._word()):
            raise _bad_word(word, Fault.NOT_A_FLOAT)
        if math.isinf(number := round_float(float(word))):
            raise _bad_word(word, Fault.INPUT_OUT_OF_RANGE)
        return number

    def _judge_int(self, word: bytes, allowed: range) -> int:
        if not self._INT.fullmatch(word):
            raise _bad_word(word, Fault.NOT_AN_INT)
        if (number := _integer(word)) not in allowed or number not in _ALL_INTS:
            raise _bad_word(word, Fault.INPUT_OUT_OF_RANGE)
        return number


def _bad_word(word: bytes, fault: Fault) -> Stop:
    return Stop(Fault.COMMA_IN_NUMBER if b"," in word else fault, word=shown_input(word))
