"""A TAC program as the reader leaves it: names resolved, and literals turned into values."""

from __future__ import annotations

from enum import Enum, StrEnum, auto
from typing import Final, TypeAlias

from cipl.base.source import Source, Span
from cipl.base.tuples import NamedTuple
from cipl.tac.values import Char, Kind

TEMPORARIES: Final = 1024
"""How many a frame has. On the reference, the next two numbers are `$s` and `$f`."""


class Opcode(StrEnum):
    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    MINUS = auto()
    AND = auto()
    OR = auto()
    NOT = auto()
    SEQ = auto()
    SLT = auto()
    SLEQ = auto()

    MOD = auto()
    BAND = auto()
    BOR = auto()
    BXOR = auto()
    BNOT = auto()
    SHL = auto()
    SHR = auto()

    CHTOINT = auto()
    CHTOFL = auto()
    INTTOCH = auto()
    INTTOFL = auto()
    FLTOCH = auto()
    FLTOINT = auto()

    MOV = auto()
    PUSH = auto()
    PARAM = auto()
    POP = auto()
    MEMA = auto()
    MEMF = auto()

    BRZ = auto()
    BRNZ = auto()
    JUMP = auto()
    CALL = auto()
    RETURN = auto()

    PRINT = auto()
    PRINTLN = auto()
    SCANC = auto()
    SCANI = auto()
    SCANF = auto()
    RAND = auto()
    NOP = auto()


JUMPS: Final = frozenset({Opcode.BRZ, Opcode.BRNZ, Opcode.JUMP})

Scalar: TypeAlias = int | float | Char


class Temporary(NamedTuple):
    number: int


class Parameter(NamedTuple):
    number: int


class Variable(NamedTuple):
    """A symbol of the table. As an operand, an array stands for its first element."""

    name: str
    address: int
    kind: Kind
    length: int = 0
    """0 unless it is an array."""
    initial: tuple[Scalar, ...] = ()
    """Empty when every cell starts as zero."""


class Label(NamedTuple):
    name: str
    position: int
    """An index into the instructions, or their count for a label at the end."""


class Constant(NamedTuple):
    value: Scalar


class Register(Enum):
    STACK = "$s"
    FRAME = "$f"
    COUNTER = "$pc"
    RETURN_ADDRESS = "$ra"


class Element(NamedTuple):
    """`base[offset]`, or `*base` when there is no offset."""

    base: Operand
    offset: Operand | None = None


class AddressOf(NamedTuple):
    place: Variable | Parameter


Place: TypeAlias = Temporary | Parameter | Variable | Element
Operand: TypeAlias = Place | Label | Constant | Register | AddressOf


class Instruction(NamedTuple):
    opcode: Opcode
    target: Place | None
    sources: tuple[Operand, ...]
    """For a jump or a call, the destination comes first."""
    line: int
    column: int
    end_column: int

    @property
    def span(self) -> Span:
        return Span(self.line, self.column, self.line, self.end_column)

    def operands(self) -> list[Operand]:
        """Every operand, with the parts of an `Element` in its stead."""
        found: list[Operand] = []
        for operand in self.sources if self.target is None else (self.target, *self.sources):
            if isinstance(operand, Element):
                found += [part for part in operand if part is not None]
            else:
                found.append(operand)
        return found


class Program(NamedTuple):
    source: Source
    variables: dict[str, Variable]
    labels: dict[str, Label]
    instructions: list[Instruction]
    table_size: int
    """The table's cells, and so the address of the first instruction."""

    @property
    def start(self) -> int:
        return self.labels["main"].position if "main" in self.labels else 0

    def text(self, position: int) -> str:
        return self.source.excerpt(self.instructions[position].span)
