"""The instructions at which compiled code ends a program: its faults and its exits.

A listing has tables of both. In a saved file a fault is known by its comment, and an exit is the
plain jump that it is on the reference.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from cipl.base.tuples import NamedTuple
from cipl.tac.listing import END, Listing, Trap, noted_trap
from cipl.tac.program import Opcode, Operand, Program
from cipl.tac.syntax import LineParser, Mistake


class Ending(NamedTuple):
    operands: list[Operand]
    """What it reads: the blanks of the trap, or else the exit status."""
    trap: Trap | None = None


def find_endings(program: Program, listing: Listing | None = None) -> dict[int, Ending]:
    """By position."""
    parser = LineParser("utf-8")
    parser.meanings |= program.variables

    def operands(texts: Iterable[str]) -> list[Operand]:
        parser.start(words := list(texts), 0)
        return [parser.simple() for _ in words]

    endings = {}
    if listing:
        for position, instruction in enumerate(program.instructions):
            if trap := listing.traps.get(instruction.line):
                endings[position] = Ending(operands(trap.blanks.values()), trap)
            elif status := listing.exits.get(instruction.line):
                endings[position] = Ending(operands([status]))
    elif end := program.labels.get(END):
        for position, instruction in enumerate(program.instructions):
            if instruction.opcode is Opcode.JUMP and instruction.sources[0] == end:
                comment = program.source.lines[instruction.line - 1][instruction.end_column - 1 :]
                if trap := noted_trap(comment.strip()):
                    with suppress(Mistake):  # Somebody has edited it into a mere comment.
                        endings[position] = Ending(operands(trap.blanks.values()), trap)
    return endings
