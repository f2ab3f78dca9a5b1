"""Translate code without loops or effects so that it runs on a whole vector of values.

    branch c, then, else              then.mask = mask & c;  else.mask = mask & ~c
    x = phi then: a, else: b    =>    x = select else.mask, b, a

Every block runs for every lane, and a mask says for which lanes it counts (if-conversion: Allen
and others, 1983). Costly code is jumped over when no lane needs it. Nothing here may trap, so the
lanes in which scalar code would have faulted are noted in a mask of their own.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple, assert_never

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.vectorisable import Vectorisable
from cipl.ir.cfg import loop_headers, reverse_postorder
from cipl.ir.kernel_body import Accumulator, contributed, stops
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Module, Return
from cipl.ir.operations import COMPARISONS, CONTRIBUTIONS, Effect, Op
from cipl.ir.text.printer import Line
from cipl.ir.types import Type, Value, Variable
from cipl.native.vector.vectors import NO_LANES, ZEROS, VectorWriter
from cipl.native.writer import OPCODES, global_name, llvm_type, number
from cipl.runtime.layout import CONSTANTS
from cipl.runtime.library import GLOBAL_ACCESS

WORTH_SKIPPING = 40
"""The cost of code that gets a test for whether any lane needs it. A wrong guess by the CPU's
branch predictor costs about as much."""

_Masks = dict[tuple[Block, Block | None], str]
"""The lanes on each edge, and under None those in the block itself."""


class LaneFunctions:
    """The vector forms of the functions that kernels call, each written once for each width."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.vectorisable = Vectorisable(module)
        self._wanted: dict[tuple[str, int], None] = {}

    def call(
        self, out: VectorWriter, name: str, arguments: list[str], mask: str
    ) -> tuple[str, str]:
        """The result, and the lanes of `mask` that fault."""
        self._wanted[name, out.width] = None
        function = self.module.functions[name]
        typed = _typed(out, function.parameters, arguments, mask)
        pair = f"{{ {out.vector(function.result)}, {out.mask} }}"
        returned = out.let(f"call {pair} @lanes.{out.width}.{name}({typed})")
        result, faults = (out.let(f"extractvalue {pair} {returned}, {part}") for part in (0, 1))
        return result, faults if self.vectorisable.of(name).may_fault else NO_LANES

    def definitions(self) -> list[Line]:
        lines: list[Line] = []
        written: set[tuple[str, int]] = set()
        while pending := [each for each in self._wanted if each not in written]:
            written.update(pending)
            for name, width in pending:
                lines += self._define(self.module.functions[name], width)
        return lines

    def _define(self, function: Function, width: int) -> list[Line]:
        types = VectorWriter("", function.span, width)
        names = [f"%argument.{index}" for index in range(len(function.parameters))]
        vector = types.vector(function.result)
        pair = f"{{ {vector}, {types.mask} }}"
        attributes = "#0 alwaysinline" if self.vectorisable.is_inlined(function.name) else "#1"
        parameters = _typed(types, function.parameters, names, "%mask")
        header = f"{pair} @lanes.{width}.{function.name}({parameters}) {attributes}"
        out = VectorWriter(header, function.span, width)
        flow = Flow(out, function, self, dict(zip(function.parameters, names, strict=True)))
        flow.run(function.entry, "%mask", function.blocks)
        result = flow.choose([(mask, end.value) for end, mask in flow.returns()])
        half = out.let(f"insertvalue {pair} poison, {vector} {result}, 0")
        whole = out.let(f"insertvalue {pair} {half}, {out.mask} {flow.faults}, 1")
        out.do(f"ret {pair} {whole}")
        return out.end()


def _typed(out: VectorWriter, parameters: list[Variable], values: list[str], mask: str) -> str:
    typed = [f"{out.vector(p.type)} {value}" for p, value in zip(parameters, values, strict=True)]
    return ", ".join([*typed, f"{out.mask} {mask}"])


def _changing(function: Function) -> set[Value | None]:
    """The variables of its loops, and what is computed from them."""
    found: set[Value | None] = {p.result for block in loop_headers(function) for p in block.phis}
    for block in reverse_postorder(function) if found else ():
        found.update(node.result for node in block.nodes() if found.intersection(node.operands))
    return found


class Contribution(NamedTuple):
    """What a vector of iterations gives to an accumulator."""

    mask: str
    values: list[str]


class _Skip(NamedTuple):
    """A jump, still open, over the blocks that one block dominates."""

    blocks: range
    """As `Dominators.subtree` numbers them."""
    cost: int
    source: str
    target: str
    faults: str
    """This and the rest are as they were before the jump."""
    values: dict[Variable, str]
    masks: _Masks


class Flow:
    """One pass of a vector through some blocks of a function. It follows no back edge."""

    def __init__(
        self,
        out: VectorWriter,
        function: Function,
        functions: LaneFunctions,
        values: dict[Variable, str],
    ) -> None:
        self._out = out
        self._functions = functions
        self._dominators = Dominators(function)
        self._values = values
        self._changing = _changing(function)
        self._masks: _Masks = {}
        self.faults = NO_LANES

    def run(self, start: Block | None, mask: str, blocks: Collection[Block]) -> None:
        """`start` gets the lanes of `mask`, and its phis have their values already. The other
        blocks get the lanes that earlier ones send them, in this run or the one before."""
        subtree = self._dominators.subtree
        order = sorted(blocks, key=lambda block: subtree[block].start)
        costs = self._costs(order)
        skips: list[_Skip] = []
        for block in order:
            while skips and subtree[block].start not in skips[-1].blocks:
                self._end_skip(skips.pop())
            lanes = mask if block is start else self.arriving(block)
            # A long `else if` gets a test now and then, not one for each arm.
            ceiling = skips[-1].cost - WORTH_SKIPPING // 2 if skips else costs[block]
            is_arm = block is not start and len(self._dominators.predecessors[block]) == 1
            if is_arm and WORTH_SKIPPING <= costs[block] <= ceiling:
                skips.append(self._start_skip(subtree[block], costs[block], lanes))
            if block is not start:
                self._values |= self.phis_of(block)
            self._translate(block, lanes)
        while skips:
            self._end_skip(skips.pop())

    def arriving(self, block: Block) -> str:
        mask = NO_LANES
        for _, lanes in self._edges_into(block):
            mask = self._out.either(mask, lanes)
        return mask

    def phis_of(self, block: Block) -> dict[Variable, str]:
        edges = self._edges_into(block)
        return {
            phi.result: self.choose([(lanes, phi.incoming[source]) for source, lanes in edges])
            for phi in block.phis
        }

    def reaches(self, block: Block) -> bool:
        return bool(self._edges_into(block))

    def stopping(self) -> str:
        """In a body, the lanes that stop or fault."""
        mask = self.faults
        for (block, target), lanes in self._masks.items():
            if target is None and stops(block):
                mask = self._out.either(mask, lanes)
        return mask

    def contribution_to(self, accumulator: Accumulator) -> Contribution:
        sites = [
            (self._masks[b, None], i) for b, i in accumulator.sites if (b, None) in self._masks
        ]
        mask = NO_LANES
        for lanes, _ in sites:
            mask = self._out.either(mask, lanes)
        choices = [[(lanes, value) for value in contributed(site)] for lanes, site in sites]
        return Contribution(mask, [self.choose(each) for each in zip(*choices, strict=True)])

    def returns(self) -> list[tuple[Return, str]]:
        return [
            (block.terminator, lanes)
            for (block, target), lanes in self._masks.items()
            if target is None and isinstance(block.terminator, Return)
        ]

    def value(self, value: Value) -> str:
        if isinstance(value, Variable):
            return self._values[value]
        assert isinstance(value.value, int | float)
        return self._out.splat(value.type, number(value.value))

    def choose(self, choices: Sequence[tuple[str, Value]]) -> str:
        """In each lane, the value whose mask is set."""
        *others, (_, last) = choices
        chosen = self.value(last)
        for mask, value in others:
            chosen = self._out.select(value.type, mask, self.value(value), chosen)
        return chosen

    def _edges_into(self, block: Block) -> list[tuple[Block, str]]:
        sources = self._dominators.predecessors[block]
        return [
            (each, self._masks[each, block]) for each in sources if (each, block) in self._masks
        ]

    def _costs(self, order: list[Block]) -> dict[Block, int]:
        """Of each block with those that it dominates."""
        costs = {block: self._functions.vectorisable.cost_of(block) for block in order}
        for block in reversed(order):
            if (parent := self._dominators.parent.get(block)) in costs:
                costs[parent] += costs[block]
        return costs

    def _start_skip(self, blocks: range, cost: int, mask: str) -> _Skip:
        out = self._out
        needed, after = out.new_label("needed"), out.new_label("skipped")
        out.branch(out.any(mask), needed, after)
        before = self.faults, dict(self._values), dict(self._masks)
        skip = _Skip(blocks, cost, out.block, after, *before)
        out.label(needed)
        return skip

    def _end_skip(self, skip: _Skip) -> None:
        out, last = self._out, self._out.block
        out.do(f"br label %{skip.target}")
        out.label(skip.target)

        def merged(of: str, value: str, before: str | None) -> str:
            if value == before:
                return value
            return out.let(f"phi {of} [ {value}, %{last} ], [ {before or ZEROS}, %{skip.source} ]")

        for each, value in self._values.items():
            self._values[each] = merged(out.vector(each.type), value, skip.values.get(each))
        for edge, lanes in self._masks.items():
            self._masks[edge] = merged(out.mask, lanes, skip.masks.get(edge))
        self.faults = merged(out.mask, self.faults, skip.faults)

    def _translate(self, block: Block, mask: str) -> None:
        out = self._out
        self._masks[block, None] = mask
        for instruction in block.instructions:
            if instruction.op not in CONTRIBUTIONS:
                assert instruction.result
                out.span = instruction.span
                self._values[instruction.result] = self._compute(instruction, mask)
        out.span = block.terminator.span
        match end := block.terminator:
            case Branch(condition, if_true, if_false) if if_true is not if_false:
                holds = out.is_true(self.value(condition), Type.INT)
                self._masks[block, if_true] = out.both(mask, holds)
                self._masks[block, if_false] = out.both(mask, out.others(holds))
            case Jump(target) | Branch(_, target):
                self._masks[block, target] = mask
            case Return():
                pass
            case _:
                assert_never(end)

    def _note_faults(self, faults: str, mask: str) -> None:
        self.faults = self._out.either(self.faults, self._out.both(mask, faults))

    def _compute(self, instruction: Instruction, mask: str) -> str:
        out, op = self._out, instruction.op
        assert instruction.result
        result, operands = instruction.result.type, list(map(self.value, instruction.operands))
        match op:
            case Op.COPY | Op.INT_TO_FLOAT | Op.FLOAT_TO_INT:
                return out.convert(operands[0], instruction.operands[0].type, result)
            case Op.NEG if result is Type.FLOAT:
                return out.let(f"fneg {out.vector(result)} {operands[0]}")
            case Op.NEG:
                return out.let(f"sub {out.ints} {ZEROS}, {operands[0]}")
            case Op.LOAD:
                place = f"ptr {global_name(instruction.global_name)}, {GLOBAL_ACCESS}"
                return out.splat(result, out.let(f"load {llvm_type(result)}, {place}"))
            case Op.CALL:
                value, faults = self._functions.call(out, instruction.callee, operands, mask)
                self.faults = out.either(self.faults, faults)
                return value
            case Op.DESCEND:
                deeper = out.let(f"add {out.ints} {operands[0]}, splat (i32 1)")
                deepest = f"splat (i32 {CONSTANTS['DEEPEST_LOOP']})"
                self._note_faults(out.let(f"icmp eq {out.ints} {deeper}, {deepest}"), mask)
                return deeper
            case Op.SUM_BEFORE:
                return out.let(f"add {out.ints} {operands[0]}, {out.sums_before(operands[1])}")
        left, right = operands
        if Effect.FAULTS in instruction.effects:
            self._note_faults(out.division_faults(left, right), mask)
            if instruction.operands[1] in self._changing:
                quotient = out.divide_quickly(left, right, mask)
            else:
                quotient = out.divide(left, right)
            if op is Op.DIV:
                return quotient
            return out.let(
                f"sub {out.ints} {left}, {out.let(f'mul {out.ints} {quotient}, {right}')}"
            )
        of = instruction.operands[0].type
        value = out.let(f"{OPCODES[of][op]} {out.vector(of)} {left}, {right}")
        return out.let(f"zext {out.mask} {value} to {out.ints}") if op in COMPARISONS else value
