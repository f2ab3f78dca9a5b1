"""TAC on its way to being text: lines whose operands are spelt, in pieces not yet joined."""

from __future__ import annotations

from cipl.base.source import NOWHERE, Span
from cipl.base.tuples import NamedTuple
from cipl.tac.listing import Trap


class Line(NamedTuple):
    opcode: str
    operands: tuple[str, ...] = ()
    span: Span = NOWHERE
    note: str = ""
    destination: Piece | None = None
    """Of a branch or a jump. Its label goes before the operands."""
    trap: Trap | None = None
    status: str | None = None
    """The operand that holds the exit status, on a line that ends the program."""
    line_read: range | None = None


class Piece:
    """Lines that are entered only at the top. They may branch off to rarely run pieces.

    Afterwards control goes to `target`, or to `otherwise` if there is a `condition` and it is
    zero. Without a target, the last line returns or ends the program.
    """

    __slots__ = ("condition", "hint", "lines", "otherwise", "span", "target")

    def __init__(self, hint: str) -> None:
        self.hint = hint
        self.lines: list[Line] = []
        self.condition = ""
        self.target: Piece | None = None
        self.otherwise: Piece | None = None
        self.span = NOWHERE

    def successors(self) -> list[Piece]:
        exits = [self.target, self.otherwise, *(line.destination for line in self.lines)]
        return [piece for piece in exits if piece]
