"""Where each instruction comes from: its routine, and its place in the text that the user wrote."""

from __future__ import annotations

from bisect import bisect_right

from cipl.base.source import NOWHERE, Span
from cipl.tac.listing import Listing
from cipl.tac.program import Label, Opcode, Program


class Origins:
    def __init__(self, program: Program, listing: Listing | None = None) -> None:
        self._instructions = program.instructions
        self._listing = listing
        self.entries = {program.start: "main" if "main" in program.labels else "<start>"}
        """The name of the routine that starts at each position. TAC has no other mark of a
        routine than a call of its label."""
        for instruction in program.instructions:
            if instruction.opcode is Opcode.CALL and type(to := instruction.sources[0]) is Label:
                self.entries[to.position] = to.name
        for label, function in listing.functions.items() if listing else ():
            self.entries[program.labels[label].position] = function
        self._starts = sorted(self.entries)

    def routine(self, position: int) -> str:
        """The nearest that starts at or before a position."""
        return self.entries[self._starts[max(bisect_right(self._starts, position) - 1, 0)]]

    def span(self, position: int) -> Span:
        """In the TAC, or in the source of a listing. There a support routine is `NOWHERE`."""
        instruction = self._instructions[position]
        if self._listing is None:
            return instruction.span
        return self._listing.spans.get(instruction.line, NOWHERE)
