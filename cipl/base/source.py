"""Source text: decoding it as people save it, and naming places in it."""

from __future__ import annotations

import codecs
import os
import re
import time
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from cipl.base.tuples import NamedTuple

MAX_SOURCE_BYTES = 16 << 20
_BLOCK_BYTES = 1 << 16


class Span(NamedTuple):
    """A stretch of text. Lines and columns count characters from 1; the end is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int

    def to(self, last: Span) -> Span:
        return Span(self.line, self.column, last.end_line, last.end_column)


NOWHERE = Span(0, 0, 0, 0)


class UnreadableSource(Exception):
    """The file is no text that a compiler could read. The message says why."""


class Source:
    """A named text whose lines end in LF."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        # DOS editors end a file with Ctrl-Z.
        text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self.text = text.rstrip("\n\x1a") + "\n" if text.rstrip("\n").endswith("\x1a") else text

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    def span(self, start: int, end: int) -> Span:
        """The span of `text[start:end]`."""
        starts = self._line_starts
        line = bisect_right(starts, start)
        end_line = bisect_right(starts, end, line)
        return Span(line, start - starts[line - 1] + 1, end_line, end - starts[end_line - 1] + 1)

    def excerpt(self, span: Span) -> str:
        starts = self._line_starts
        start = starts[span.line - 1] + span.column - 1
        return self.text[start : starts[span.end_line - 1] + span.end_column - 1]


def decode(data: bytes, zeros_in: str = "") -> str:
    """Read UTF-8, UTF-16 with a byte-order mark, or Windows-1252.

    A zero marks a binary file, unless it stands in a match of the pattern `zeros_in`.
    """
    if len(data) > MAX_SOURCE_BYTES:
        raise UnreadableSource(f"it is larger than the limit of {MAX_SOURCE_BYTES >> 20} MiB")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            text = data.decode("utf-16")
        except UnicodeDecodeError:
            raise UnreadableSource("it is marked as UTF-16, but is damaged") from None
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text and (not zeros_in or "\0" in re.sub(zeros_in, "", text)):
        raise UnreadableSource(
            "it is a binary file, or text in an encoding other than UTF-8, "
            "UTF-16 with a byte-order mark or Windows-1252"
        )
    return text


def read_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for `-`, cut off just past the size limit."""
    try:
        with open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-") as file:
            data = bytearray()
            while (part := file.read(min(MAX_SOURCE_BYTES + 1 - len(data), _BLOCK_BYTES))) != b"":
                if part is None:  # A non-blocking file has nothing yet.
                    time.sleep(0.001)
                data += part or b""
            return bytes(data)
    except OSError as error:
        if path != "-" and os.path.isdir(path):  # Windows only says that permission is denied.
            raise UnreadableSource("it is a folder") from None
        raise UnreadableSource((error.strerror or "it cannot be opened").lower()) from None


def read_source(path: str) -> Source:
    return Source("<stdin>" if path == "-" else path, decode(read_bytes(path)))
