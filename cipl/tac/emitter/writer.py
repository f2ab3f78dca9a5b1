"""Spell the code out, under a comment for each source line, and note the facts of each line."""

from __future__ import annotations

from cipl.base.source import NOWHERE, Source, Span
from cipl.tac.emitter.code import Line, Piece
from cipl.tac.emitter.spelling import Namespace, comment
from cipl.tac.listing import Listing

_NOTE_COLUMN = 28


class Writer:
    def __init__(self, source: Source, namespace: Namespace) -> None:
        self._source, self._namespace = source, namespace
        self._rows: list[str | Line] = []
        self._labels: dict[Piece, str] = {}
        self._quoted_lines: dict[int, str] = {}
        self._current_line = 0

    def add(self, *rows: str | Line) -> None:
        """A string is a finished line of the text."""
        self._rows += rows

    def function(self, label: str, span: Span, parameters: list[str], pieces: list[Piece]) -> None:
        self.add("")
        self._current_line = 0
        self._quote(span.line, indent="")
        legend = ", ".join(f"#{index} = {name}" for index, name in enumerate(parameters) if name)
        self.add(_with_note(f"{label}:", legend))
        destinations = {line.destination for piece in pieces for line in piece.lines}
        for piece in pieces:
            if piece in destinations:
                self._labels[piece] = self._namespace.claim(f"{label}_{piece.hint}")
                self.add(f"{self._labels[piece]}:")
            for line in piece.lines:
                # The jump that closes a statement is not worth quoting that statement again.
                closes = line.opcode == "jump" and line.status is None
                if not (closes and line.span.line in self._quoted_lines):
                    self._quote(line.span.line, indent="    ")
                self._rows.append(line)

    def _quote(self, number: int, indent: str) -> None:
        if number != self._current_line and 0 < number <= len(self._source.lines):
            self._current_line = number
            if number not in self._quoted_lines:
                text = self._source.lines[number - 1].strip()
                self._quoted_lines[number] = comment(f"{number}: {text}")
            self._rows.append(indent + self._quoted_lines[number])

    def listing(self, heading: list[str], end_of_input: int) -> Listing:
        """`heading` is the text before the code, which is known last."""
        listing = Listing("", {}, {}, {}, {}, end_of_input)
        texts = list(heading)
        for number, row in enumerate(self._rows, len(heading) + 1):
            if isinstance(row, str):
                texts.append(row)
                continue
            operands = row.operands
            if row.destination:
                operands = (self._labels[row.destination], *operands)
            texts.append(_with_note(f"    {row.opcode} {', '.join(operands)}".rstrip(), row.note))
            if row.span != NOWHERE:
                listing.spans[number] = row.span
            if row.trap:
                listing.traps[number] = row.trap
            if row.status is not None:
                listing.exits[number] = row.status
            if row.line_read is not None:
                listing.line_reads[number] = row.line_read
        return listing._replace(text="\n".join(texts) + "\n")


def _with_note(text: str, note: str) -> str:
    return f"{text:<{_NOTE_COLUMN - 1}} {comment(note)}" if note else text
