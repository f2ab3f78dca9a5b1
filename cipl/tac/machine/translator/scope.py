"""The Python locals of a frame, and what is known of them while a block is being written.

`$3` is the local `t3`. In a regular program the frame's stack cells are `s0`, `s1` and so on.
An int that may have overflowed is wrapped only when something needs its true value, so
`x * 3 + y + 1` wraps once.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import assert_never

from cipl.base.tuples import NamedTuple
from cipl.tac.machine.state import Machine
from cipl.tac.machine.translator.formulas import ANY_INT, Bounds, Term, wrapping
from cipl.tac.program import (
    AddressOf,
    Constant,
    Element,
    Label,
    Operand,
    Parameter,
    Register,
    Temporary,
    Variable,
)
from cipl.tac.values import STACK_BASE, Char, Kind, kind_of

_KINDS = {kind.value: kind for kind in Kind}


class Line(NamedTuple):
    text: str
    position: int
    """The instruction that is to blame if this line stops the program."""


class Facts(NamedTuple):
    """What holds where a block begins."""

    kinds: int
    """Four bits for each local: its `Kind`, or none. So `&` gives what two paths agree on."""
    depth: int
    """The cells of the frame, in a regular program."""


def _shift(local: Temporary | Parameter) -> int:
    return 8 * local.number + 4 * isinstance(local, Parameter)


def pack_kinds(locals: Iterable[tuple[Temporary | Parameter, Kind | None]]) -> int:
    return sum(kind << _shift(local) for local, kind in locals if kind)


def local_name(local: Temporary | Parameter) -> str:
    return f"t{local.number}" if isinstance(local, Temporary) else f"s{local.number}"


class Scope:
    def __init__(self, machine: Machine, facts: Facts, regular: bool) -> None:
        self.machine = machine
        self.regular = regular
        self.kinds, self.depth = facts
        self.bounds: dict[int, Bounds] = {}
        """Of the temporaries that this block has set to an int."""
        self.lines: list[Line] = []
        self.position = 0
        self.observable = False
        """Whether the current instruction may do more than change locals."""

    def emit(self, *texts: str) -> None:
        self.lines += [Line(text, self.position) for text in texts]

    def emit_effect(self, *texts: str) -> None:
        self.observable = True
        self.emit(*texts)

    def is_local(self, operand: Operand) -> bool:
        return isinstance(operand, Temporary) or (self.regular and isinstance(operand, Parameter))

    def kind(self, operand: Operand) -> Kind | None:
        match operand:
            case Temporary() | Parameter():
                return _KINDS.get(self.kinds >> _shift(operand) & 15)
            case Constant(value):
                return kind_of(value)
            case Variable(address=cell):
                return kind_of(self.machine.memory.table[cell])
            case Label() | Register() | AddressOf():
                return Kind.ADDRESS
            case Element():
                return None
            case _:
                assert_never(operand)

    def learn(self, operand: Operand, kind: Kind | None, bounds: Bounds = ANY_INT) -> None:
        """Note what a local now holds."""
        if isinstance(operand, Temporary | Parameter) and self.is_local(operand):
            shift = _shift(operand)
            self.kinds = self.kinds & ~(15 << shift) | (kind or 0) << shift
        if isinstance(operand, Temporary):
            self.bounds[operand.number] = bounds

    def wrap(self, number: int) -> None:
        if not (bounds := self.bounds.get(number, ANY_INT)).fit:
            self.emit(*wrapping(f"t{number}", bounds))
            self.bounds[number] = ANY_INT

    def place(self, operand: Operand) -> str:
        """The left side of an assignment."""
        if isinstance(operand, Variable):
            return f"table[{operand.address}]"
        if isinstance(operand, Parameter) and not self.regular:
            return _on_stack(operand)
        assert isinstance(operand, Temporary | Parameter)
        return local_name(operand)

    def read(self, operand: Operand, wrapped: bool = True) -> Term:
        kind, table_size = self.kind(operand), self.machine.program.table_size
        match operand:
            case Temporary(number):
                if wrapped:
                    self.wrap(number)
                return Term(local_name(operand), kind, self.bounds.get(number, ANY_INT))
            case Constant(int(number)):
                return Term(str(number), kind, Bounds(number, number))
            case Constant(float(number)):
                text = repr(number)
                return Term(text.replace("inf", "1e999") if math.isinf(number) else text, kind)
            case Constant(Char(code=code)):
                return Term(f"chars[{code & 255}]", kind)
            case Parameter(number) if not self.regular:
                self.emit_effect(
                    f"try: {local_name(operand)} = {_on_stack(operand)}",
                    f"except IndexError: raise Stop(Problem.NO_SUCH_PARAMETER, number={number})",
                )
                return Term(local_name(operand), None)
            case Parameter() | Variable():
                return Term(self.place(operand), kind)
            case AddressOf(Variable(address=cell)):
                return Term(f"fixed[{cell}]", kind)
            case AddressOf(Parameter(number) as parameter):
                self.read(parameter)
                return Term(f"address(frame + {STACK_BASE + number})", kind)
            case Label(position=position):
                return Term(f"fixed[{table_size + position}]", kind)
            case Register.COUNTER:
                return Term(f"fixed[{table_size + self.position}]", kind)
            case Register.RETURN_ADDRESS:
                return Term("fixed[back]", kind)
            case Register.FRAME:
                return Term("address(frame)", kind)
        assert operand is Register.STACK
        self.emit("top = address(max(len(stack) - 1, 0))")
        return Term("top", kind)

    def write(self, target: Operand, value: Term, whole: bool = True) -> None:
        """Store a value, whose text is evaluated once. Only a temporary takes on its type."""
        if isinstance(target, Temporary):
            self.emit(f"{local_name(target)} = {value.text}")
            self.learn(target, value.kind, value.bounds)
        elif value.kind and value.kind is self.kind(target):
            self.emit(f"{self.place(target)} = {value.text}")
        else:
            self.emit(f"value = {value.text}")
            old = self.read(target).text
            self.emit_effect(
                f"{self.place(target)} = value if value.__class__ is {old}.__class__ "
                f"else assign({self.position}, {old}, value, {whole})"
            )


def _on_stack(parameter: Parameter) -> str:
    return f"stack[frame + {parameter.number}]" if parameter.number else "stack[frame]"
