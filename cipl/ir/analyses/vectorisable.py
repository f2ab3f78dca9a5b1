"""Which functions can run on many elements at once, and what their vector code costs.

They must be plain arithmetic: with both arms of every branch computed under a mask, what is left
is a run of vector instructions. A division may fault, since the back end finds the first element
that does. A loop is an obstacle to a map or a filter, but not to a walk (see `kernel_body`).

Sizes and costs count vector instructions, roughly.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property

from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.calls import CallGraph
from cipl.ir.analyses.frequencies import ITERATIONS, frequencies
from cipl.ir.cfg import has_cycle
from cipl.ir.model import Block, Function, Instruction, Module, Stage
from cipl.ir.operations import COMPARISONS, CONTRIBUTIONS, Effect, Op
from cipl.ir.types import Type

MAX_SIZE = 2000
"""Of all the vector code of a program. It takes LLVM about a second."""
KERNEL_SIZE = 40
"""What a kernel adds to the code of its functions."""
MAX_INLINED = 100
"""A larger function is called instead, so that vector code grows only as the source does."""

NO_ROOM = "the program has as much vector code as can be compiled quickly"

ON_ELEMENTS = frozenset({Op.COPY, Op.HEAD, Op.TAIL, Op.IS_EMPTY, Op.CHECK_LIST, Op.CONS, Op.APPEND})
"""What a loop may do with lists, besides its arithmetic, and still have a chance."""

_DIVISION_SIZE = 10
_FLOAT_DIVISION_COST = 4
_LANE_WISE = {
    *(Op.COPY, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.REM, Op.NEG, Op.BIT_AND),
    *(Op.INT_TO_FLOAT, Op.FLOAT_TO_INT, Op.LOAD, Op.CALL, Op.DESCEND, Op.SUM_BEFORE),
    *COMPARISONS,
}
_EFFECTS = {
    Op.WRITE: "prints",
    Op.READ: "reads input",
    Op.READ_LINE: "reads input",
    Op.STORE: "changes a global",
}


class Shape(IntEnum):
    """Of a function with all that it calls. Each allows less than the one before."""

    STRAIGHT = 0
    LOOPING = 1
    RECURSIVE = 2
    """Still pure arithmetic, which threads can share though vectors cannot."""
    OTHER = 3


class Facts(NamedTuple):
    shape: Shape = Shape.STRAIGHT
    reason: str = ""
    """Why the shape is not straight, in words."""
    size: int = 0
    """With the callees that are inlined."""
    cost: int = 0
    """Of running every block once, and every callee."""
    may_fault: bool = False


class Vectorisable:
    """It looks at a function when it is first asked about it."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.graph = CallGraph(module)
        self._rank = {name: n for n, group in enumerate(self.graph.components) for name in group}
        self._facts: dict[str, Facts] = {}
        self._paid_for: set[object] = set()
        self._spent = 0

    def of(self, name: str) -> Facts:
        if name not in self._facts:
            unknown = self.graph.reachable_from([name]) - self._facts.keys()
            for rank in sorted({self._rank[each] for each in unknown}):
                group = self.graph.components[rank]
                facts = self.summarise([self.module.functions[each] for each in group])
                self._facts |= dict.fromkeys(group, facts)
        return self._facts[name]

    def obstacle(self, stages: Sequence[Stage]) -> str | None:
        """Why these stages cannot be one vector loop, in words, or None if they can."""
        return next(filter(None, (self.of(stage.function).reason for stage in stages)), None)

    def is_inlined(self, name: str) -> bool:
        return self.of(name).size <= MAX_INLINED

    def size_of(self, block: Block) -> int:
        return 1 + len(block.phis) + sum(map(self._size, block.instructions))

    def cost_of(self, block: Block) -> int:
        return 1 + len(block.phis) + sum(map(self._cost, block.instructions))

    def affords(self, kernel: object, size: int, callees: Iterable[str]) -> bool:
        """Whether the program has room for one more kernel. If so, the room is taken."""
        if kernel in self._paid_for:
            return True
        called = self.graph.reachable_from(callees) - self._paid_for
        apart = {name for name in called if not self.is_inlined(name)}
        size += KERNEL_SIZE + sum(self.of(name).size for name in apart)
        if self._spent + size > MAX_SIZE:
            return False
        self._spent += size
        self._paid_for |= {kernel, *apart}
        return True

    def affords_transform(self, transform: Instruction) -> bool:
        names = transform.callees
        kernel = transform.operands[0].type, *(stage[:2] for stage in transform.stages)
        return self.affords(kernel, sum(map(self._call_size, names)), names)

    def frequent_first(self, instructions: list[Instruction]) -> list[Instruction]:
        """So that the room goes to them. Where all surely fit, the order is left as it is."""
        callees = self.graph.reachable_from(name for each in instructions for name in each.callees)
        most = sum(self.of(name).size for each in instructions for name in each.callees)
        most += sum(self.of(name).size for name in callees) + KERNEL_SIZE * len(instructions)
        return instructions if most <= MAX_SIZE else sorted(instructions, key=self.runs_once)

    def runs_once(self, place: Instruction | Block) -> bool:
        """Whether it stands in no loop or recursion, nor in anything that those call. The header
        of a loop stands for the loop as a whole."""
        return place not in self._repeated

    @cached_property
    def _repeated(self) -> set[Instruction | Block]:
        runs = frequencies(self.module, self.graph)
        headers = (block for block in runs if runs[block] >= ITERATIONS**2)
        return {*headers, *(i for b in runs if runs[b] >= ITERATIONS for i in b.instructions)}

    def _call_size(self, name: str) -> int:
        return self.of(name).size if self.is_inlined(name) else _DIVISION_SIZE

    def _size(self, instruction: Instruction) -> int:
        if instruction.op is Op.CALL:
            return self._call_size(instruction.callee)
        return _DIVISION_SIZE if Effect.FAULTS in instruction.effects else 1

    def _cost(self, instruction: Instruction) -> int:
        if instruction.op is Op.CALL:
            return self.of(instruction.callee).cost
        if instruction.op is Op.DIV and instruction.operands[0].type is Type.FLOAT:
            return _FLOAT_DIVISION_COST
        return self._size(instruction)

    def summarise(self, functions: list[Function]) -> Facts:
        """Of some that call one another, or of one that need not be in the module."""
        own = {function.name: self._own_facts(function) for function in functions}
        names = (name for each in functions for i in each.instructions() for name in i.callees)
        callees = [self.of(name) for name in names if name not in own]
        facts = max([*own.values(), *callees], key=lambda each: each.shape)
        if facts.shape > Shape.LOOPING:
            return facts
        [function] = functions
        faults = (Effect.FAULTS in i.effects or i.op is Op.DESCEND for i in function.instructions())
        return facts._replace(
            size=sum(map(self.size_of, function.blocks)),
            cost=sum(map(self.cost_of, function.blocks)),
            may_fault=any(each.may_fault for each in callees) or any(faults),
        )

    def _own_facts(self, function: Function) -> Facts:
        if obstacle := _obstacle_in(function):
            return Facts(Shape.OTHER, f"`{function.name}` {obstacle}")
        if function.name in self.graph.recursive:
            return Facts(Shape.RECURSIVE, f"`{function.name}` is recursive")
        if has_cycle(function):
            return Facts(Shape.LOOPING, f"`{function.name}` has a loop")
        return Facts()


def effect_of(instructions: Iterable[Instruction]) -> str | None:
    """In words, the first that vector code cannot have."""
    return next((_EFFECTS[each.op] for each in instructions if each.op in _EFFECTS), None)


def is_arithmetic(instruction: Instruction) -> bool:
    values = (*instruction.operands, instruction.result)
    is_numeric = all(value.type.is_number for value in values if value)
    return instruction.op in CONTRIBUTIONS or (instruction.op in _LANE_WISE and is_numeric)


def _obstacle_in(function: Function) -> str | None:
    if effect := effect_of(function.instructions()):
        return effect
    types = {function.result}
    for node in function.nodes():
        if not (isinstance(node, Instruction) and node.op in CONTRIBUTIONS):
            types.update(value.type for value in (*node.operands, node.result) if value)
    if any(of.is_list for of in types):
        return "uses a list"
    if not all(of.is_number for of in types) or not all(
        map(is_arithmetic, function.instructions())
    ):
        return "does more than arithmetic"
    return None
