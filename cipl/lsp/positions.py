"""Between our spans and the protocol's ranges.

We count characters from 1. An editor counts from 0, in the code units that it agreed on: UTF-16
unless it offered something else. pygls's own conversion is not used, because it also breaks lines
at form feeds and the like, where no editor does.
"""

from __future__ import annotations

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from lsprotocol.types import Position, Range
from pygls.workspace import PositionCodec

from cipl.base.source import Span


class Positions:
    def __init__(self, text: str, codec: PositionCodec) -> None:
        """`text` is as the editor sent it."""
        self._lines = re.split(r"\r\n|\r|\n", text)
        self._codec = codec
        self._hidden = int(text.startswith("\ufeff"))
        """A byte-order mark has a place in the editor's first line, but not in ours."""
        self._offsets: dict[int, list[int]] = {}

    def range_of(self, span: Span) -> Range:
        """`NOWHERE` becomes the start of the file."""
        start = self._position(span.line, span.column)
        return Range(start, self._position(span.end_line, span.end_column))

    def place_of(self, position: Position) -> Span:
        """The empty span before the character that holds a position."""
        line = min(position.line, len(self._lines) - 1)
        column = bisect_right(self._offsets_in(line), position.character)
        column = max(column - self._hidden_in(line), 1)
        return Span(position.line + 1, column, position.line + 1, column)

    def stretches_of(self, span: Span) -> Iterator[tuple[int, int, int]]:
        """A span cut at the line ends, as a line, a start and an end in the editor's terms."""
        for line in range(span.line, span.end_line + 1):
            start = self._offset(line - 1, span.column if line == span.line else 1)
            end = self._offset(line - 1, span.end_column if line == span.end_line else sys.maxsize)
            if start < end:
                yield line - 1, start, end

    def _position(self, line: int, column: int) -> Position:
        """A place beyond the last line becomes the end of the file."""
        if line > len(self._lines):
            line, column = len(self._lines), sys.maxsize
        index = max(line - 1, 0)
        return Position(index, self._offset(index, column))

    def _offset(self, index: int, column: int) -> int:
        offsets = self._offsets_in(index)
        return offsets[min(max(column - 1, 0) + self._hidden_in(index), len(offsets) - 1)]

    def _hidden_in(self, index: int) -> int:
        return 0 if index else self._hidden

    def _offsets_in(self, index: int) -> Sequence[int]:
        """The code unit at which each character of a line starts, and then the line's end."""
        text = self._lines[index]
        if text.isascii():
            return range(len(text) + 1)
        if index not in self._offsets:
            self._offsets[index] = [0, *accumulate(map(self._codec.client_num_units, text))]
        return self._offsets[index]
