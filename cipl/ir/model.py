"""Modules, functions, blocks and instructions.

One IR has two forms. A front end assigns variables as often as it likes; in SSA form each is
assigned once, and phis merge them. Every node has `operands` and `substitute`, so most code need
not tell phis, instructions and terminators apart.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import chain
from typing import ClassVar, NamedTuple

from cipl.diagnostics import Diagnostic
from cipl.ir.operations import Effect, Op, effects_of
from cipl.ir.types import Type, Value, Variable
from cipl.source import NOWHERE, Span

Substitution = Mapping[Variable, Value]


def substituted(value: Value, substitution: Substitution) -> Value:
    return substitution.get(value, value) if isinstance(value, Variable) else value


class StageKind(Enum):
    MAP = "map"
    FILTER = "filter"


class Stage(NamedTuple):
    """One map or filter of a `transform`.

    The element converts to the parameter's type. A filter keeps it, unconverted, when the result
    is not zero.
    """

    kind: StageKind
    function: str
    span: Span = NOWHERE


@dataclass(slots=True, eq=False, repr=False)
class Instruction:
    op: Op
    result: Variable | None
    operands: list[Value]
    span: Span = NOWHERE
    global_name: str = ""
    """The global of a `load`, `take` or `store`."""
    callee: str = ""
    """The function of a `call`, or the step of a `walk`."""
    stages: tuple[Stage, ...] = ()

    @property
    def named(self) -> str:
        """The `@name` of the text form, whether it is a global or a callee."""
        return self.global_name or self.callee

    @property
    def effects(self) -> Effect:
        return effects_of(self.op, self.operands)

    @property
    def callees(self) -> list[str]:
        return [self.callee] if self.callee else [stage.function for stage in self.stages]

    def substitute(self, substitution: Substitution) -> None:
        for index, operand in enumerate(self.operands):
            if isinstance(operand, Variable) and operand in substitution:
                self.operands[index] = substitution[operand]


@dataclass(slots=True, eq=False, repr=False)
class Phi:
    result: Variable
    incoming: dict[Block, Value]
    span: Span = NOWHERE

    @property
    def operands(self) -> list[Value]:
        return list(self.incoming.values())

    def substitute(self, substitution: Substitution) -> None:
        for block, value in self.incoming.items():
            self.incoming[block] = substituted(value, substitution)


@dataclass(slots=True, eq=False, repr=False)
class Jump:
    target: Block
    span: Span = NOWHERE
    result: ClassVar[None] = None

    @property
    def operands(self) -> list[Value]:
        return []

    def substitute(self, substitution: Substitution) -> None:
        pass


@dataclass(slots=True, eq=False, repr=False)
class Branch:
    condition: Value
    """An int, true when it is not zero."""
    if_true: Block
    if_false: Block
    span: Span = NOWHERE
    result: ClassVar[None] = None

    @property
    def operands(self) -> list[Value]:
        return [self.condition]

    def substitute(self, substitution: Substitution) -> None:
        self.condition = substituted(self.condition, substitution)


@dataclass(slots=True, eq=False, repr=False)
class Return:
    value: Value
    span: Span = NOWHERE
    result: ClassVar[None] = None

    @property
    def operands(self) -> list[Value]:
        return [self.value]

    def substitute(self, substitution: Substitution) -> None:
        self.value = substituted(self.value, substitution)


Terminator = Jump | Branch | Return
Node = Phi | Instruction | Terminator


class Block:
    """Known by identity; its label is only a hint. Whoever makes one gives it a terminator."""

    __slots__ = ("instructions", "label", "phis", "terminator")
    terminator: Terminator

    def __init__(self, label: str) -> None:
        self.label = label
        self.phis: list[Phi] = []
        self.instructions: list[Instruction] = []

    def nodes(self) -> list[Node]:
        return [*self.phis, *self.instructions, self.terminator]

    @property
    def successors(self) -> tuple[Block, ...]:
        """Each once, even when both arms of a branch go there."""
        end = self.terminator
        if isinstance(end, Jump):
            return (end.target,)
        if isinstance(end, Return):
            return ()
        return (end.if_true,) if end.if_true is end.if_false else (end.if_true, end.if_false)

    def jump_to(self, target: Block) -> None:
        """End with a jump. The successors that this loses forget this block in their phis."""
        for successor in self.successors:
            if successor is not target:
                successor.forget_predecessor(self)
        self.terminator = Jump(target, self.terminator.span)

    def redirect(self, old: Block, new: Block) -> None:
        """Go to `new` instead of `old`. The phis of both are left to the caller."""
        match self.terminator:
            case Jump() as jump if jump.target is old:
                jump.target = new
            case Branch() as branch:
                if branch.if_true is old:
                    branch.if_true = new
                if branch.if_false is old:
                    branch.if_false = new

    def forget_predecessor(self, predecessor: Block) -> None:
        for phi in self.phis:
            del phi.incoming[predecessor]

    def rename_predecessor(self, old: Block, new: Block) -> None:
        for phi in self.phis:
            phi.incoming[new] = phi.incoming.pop(old)


@dataclass(slots=True, eq=False, repr=False)
class Function:
    name: str
    parameters: list[Variable]
    result: Type
    span: Span = NOWHERE
    blocks: list[Block] = field(default_factory=list)
    """In the order they are laid out. The first is the entry, and nothing jumps to it."""
    is_ssa: bool = False

    @property
    def entry(self) -> Block:
        return self.blocks[0]

    def instructions(self) -> Iterator[Instruction]:
        return chain.from_iterable([block.instructions for block in self.blocks])

    def nodes(self) -> Iterator[Node]:
        for block in self.blocks:
            yield from block.nodes()

    def substitute(self, substitution: Substitution) -> None:
        """Replace every use of the given variables."""
        if substitution:
            for node in self.nodes():
                node.substitute(substitution)


@dataclass(slots=True, eq=False, repr=False)
class Module:
    """Names of globals and functions are distinct. Those the compiler makes up contain a dot."""

    globals: dict[str, Type] = field(default_factory=dict)
    """Each starts at its type's zero."""
    functions: dict[str, Function] = field(default_factory=dict)
    entry: str | None = None
    """A function without parameters whose int result is the exit status. It may be called too."""
    remarks: list[Diagnostic] = field(default_factory=list)
    """What the passes have to say for `--remarks`."""
