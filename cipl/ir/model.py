"""Modules, functions, blocks and instructions.

One IR has two forms. A front end assigns variables as often as it likes; in SSA form each is
assigned once, and phis merge them. Every node has `operands` and `substitute`, so most code need
not tell phis, instructions and terminators apart.

These are plain classes, as are those of the syntax tree: `dataclasses` would slow every start.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from enum import Enum
from itertools import chain
from typing import Any, ClassVar

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import NOWHERE, Span
from cipl.base.tuples import NamedTuple
from cipl.ir.operations import Effect, Op, effects_of
from cipl.ir.types import Constant, Type, Value, Variable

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


class Instruction:
    __match_args__ = ("op", "result", "operands")
    __slots__ = ("callee", "global_name", "op", "operands", "result", "span", "stages")

    def __init__(
        self,
        op: Op,
        result: Variable | None,
        operands: list[Value],
        span: Span = NOWHERE,
        global_name: str = "",
        callee: str = "",
        stages: tuple[Stage, ...] = (),
    ) -> None:
        self.op = op
        self.result = result
        self.operands = operands
        self.span = span
        self.global_name = global_name
        """The global of a `load`, `take` or `store`."""
        self.callee = callee
        """The function of a `call`, or the body of a `walk`."""
        self.stages = stages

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


class Phi:
    __slots__ = ("incoming", "result", "span")

    def __init__(
        self, result: Variable, incoming: dict[Block, Value], span: Span = NOWHERE
    ) -> None:
        self.result = result
        self.incoming = incoming
        self.span = span

    @property
    def operands(self) -> list[Value]:
        return list(self.incoming.values())

    def substitute(self, substitution: Substitution) -> None:
        for block, value in self.incoming.items():
            self.incoming[block] = substituted(value, substitution)


class Jump:
    __match_args__ = ("target", "span")
    __slots__ = __match_args__
    result: ClassVar[None] = None

    def __init__(self, target: Block, span: Span = NOWHERE) -> None:
        self.target = target
        self.span = span

    @property
    def operands(self) -> list[Value]:
        return []

    def substitute(self, substitution: Substitution) -> None:
        pass


class Branch:
    __match_args__ = ("condition", "if_true", "if_false", "span")
    __slots__ = __match_args__
    result: ClassVar[None] = None

    def __init__(
        self, condition: Value, if_true: Block, if_false: Block, span: Span = NOWHERE
    ) -> None:
        self.condition = condition
        """An int, true when it is not zero."""
        self.if_true = if_true
        self.if_false = if_false
        self.span = span

    @property
    def operands(self) -> list[Value]:
        return [self.condition]

    def substitute(self, substitution: Substitution) -> None:
        self.condition = substituted(self.condition, substitution)

    def taken(self, condition: Constant) -> Block:
        return self.if_true if condition.value else self.if_false


class Return:
    __match_args__ = ("value", "span")
    __slots__ = __match_args__
    result: ClassVar[None] = None

    def __init__(self, value: Value, span: Span = NOWHERE) -> None:
        self.value = value
        self.span = span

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


class Function:
    def __init__(
        self,
        name: str,
        parameters: list[Variable],
        result: Type,
        span: Span = NOWHERE,
        blocks: list[Block] | None = None,
        is_ssa: bool = False,
    ) -> None:
        self.name = name
        self.parameters = parameters
        self.result = result
        self.span = span
        self.blocks = [] if blocks is None else blocks
        """In the order they are laid out. The first is the entry, and nothing jumps to it."""
        self.is_ssa = is_ssa
        self.known_graph: tuple[object, Any] = None, None
        """Only for `loops_of`: the edges that it last saw, and their dominators."""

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

    def remove_definitions(self, variables: Container[Value | None]) -> None:
        for block in self.blocks if variables else ():
            block.phis = [phi for phi in block.phis if phi.result not in variables]
            block.instructions = [i for i in block.instructions if i.result not in variables]


class Module:
    """Names of globals and functions are distinct. Those the compiler makes up contain a dot."""

    def __init__(
        self,
        globals: dict[str, Type] | None = None,
        functions: dict[str, Function] | None = None,
        entry: str | None = None,
    ) -> None:
        self.globals = {} if globals is None else globals
        """Each starts at its type's zero."""
        self.functions = {} if functions is None else functions
        self.entry = entry
        """It has no parameters, and its int result is the exit status. It may be called too."""
        self.remarks: list[Diagnostic] = []
        """What the passes have to say for `--remarks`."""
