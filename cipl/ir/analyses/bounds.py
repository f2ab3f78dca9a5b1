"""Prove bounds on ints at a point of an SSA function, from branches, checks and induction.

After Bodík, Gupta and Sarkar, "ABCD: Eliminating Array Bounds Checks on Demand" (2000): a question
is followed backwards through facts and definitions until it is plainly true. Unlike there, ints
wrap, so `x + 1` is known to be above `x` only once `x` is proved to be below the largest int.

Every claim has the form `side * (value - bound) <= slack`, in whole numbers that do not wrap.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.conditions import NEGATED
from cipl.ir.analyses.def_use import find_definitions, find_homes, find_phis
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.arithmetic import INT_MAX, INT_MIN
from cipl.ir.model import Block, Branch, Function, Instruction, Phi
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, integer

_UPPER, _LOWER = 1, -1
_EXTREME = {_UPPER: INT_MAX, _LOWER: -INT_MIN}
_ZERO = integer(0)

# A search that is cut short only keeps a check.
_MAX_CLAIMS = 200
_MAX_DEPTH = 12
_MAX_FACTS = 32

# `left op right` as `side * (left - right) <= slack`, when it is true and when it is false.
_IF_TRUE = {
    Op.LT: [(_UPPER, -1)],
    Op.LE: [(_UPPER, 0)],
    Op.GT: [(_LOWER, -1)],
    Op.GE: [(_LOWER, 0)],
    Op.EQ: [(_UPPER, 0), (_LOWER, 0)],
    Op.NE: [],
}
_IF_FALSE = {op: _IF_TRUE[negated] for op, negated in NEGATED.items()}


class Point(NamedTuple):
    """Just before an instruction of a block, or else on the block's edge to a successor."""

    block: Block
    position: int
    successor: Block | None = None


class _Claim(NamedTuple):
    value: Value
    side: int
    bound: Value
    slack: int

    def mirrored(self) -> _Claim:
        return _Claim(self.bound, -self.side, self.value, self.slack)


class _Fact(NamedTuple):
    """A claim that holds wherever a point dominates."""

    claim: _Claim
    block: Block
    time: tuple[int, int]
    outer: _Fact | None
    """The nearest one about the same side of the same value that holds here too."""


class Ranges:
    def __init__(self, function: Function, dominators: Dominators) -> None:
        self._dominators = dominators
        self._definitions = find_definitions(function.blocks) | find_phis(function.blocks)
        self._homes = find_homes(function.blocks)
        self._facts: dict[tuple[Value, int], list[_Fact]] = {}
        self._assumed: dict[tuple[Value, int, Value], int] = {}
        self._claims = 0
        for block, entering in dominators.traverse():
            if entering:
                self._read(block)

    def is_index(self, index: Value, size: Value, point: Point) -> bool:
        """Whether `0 <= index < size`, for a size that is never negative."""
        below = [_Claim(index, _UPPER, size, -1)]
        if offset := _plus_constant(self._definitions.get(size)):
            # Had it wrapped, it would be negative, or else larger than the true sum.
            below.append(_Claim(index, _UPPER, offset[0], offset[1] - 1))
        return self._ask(_Claim(index, _LOWER, _ZERO, 0), point) and any(
            self._ask(claim, point) for claim in below
        )

    def can_add(self, value: Value, amount: int, point: Point) -> bool:
        """Whether `value + amount` does not wrap."""
        side = _UPPER if amount > 0 else _LOWER
        return self._ask(_Claim(value, side, _ZERO, _EXTREME[side] - abs(amount)), point)

    def _read(self, block: Block) -> None:
        sources = self._dominators.predecessors[block]
        if len(sources) == 1:
            for claim in self._on_edge(sources[0], block):
                self._record(claim, block, -1)
        for position, instruction in enumerate(block.instructions):
            for claim in _once_passed(instruction):
                self._record(claim, block, position)

    def _on_edge(self, source: Block, target: Block) -> Iterator[_Claim]:
        end = source.terminator
        if not isinstance(end, Branch) or end.if_true is end.if_false:
            return
        test = self._definitions.get(end.condition)
        if isinstance(test, Instruction) and test.op in _IF_TRUE:
            left, right = test.operands
            if left.type is Type.INT:
                for side, slack in (_IF_TRUE if target is end.if_true else _IF_FALSE)[test.op]:
                    yield (claim := _Claim(left, side, right, slack))
                    yield claim.mirrored()

    def _record(self, claim: _Claim, block: Block, position: int) -> None:
        if isinstance(claim.value, Variable):
            facts = self._facts.setdefault((claim.value, claim.side), [])
            outer = facts[-1] if facts else None
            while outer and not self._dominators.dominates(outer.block, block):
                outer = outer.outer
            time = self._dominators.subtree[block].start, position
            facts.append(_Fact(claim, block, time, outer))

    def _known(self, value: Value, side: int, point: Point) -> Iterator[_Claim]:
        if point.successor:
            for claim in self._on_edge(point.block, point.successor):
                if claim.value is value and claim.side == side:
                    yield claim
        facts = self._facts.get((value, side), [])
        time = self._dominators.subtree[point.block].start, point.position
        earlier = bisect_left(facts, time, key=lambda fact: fact.time)
        fact = facts[earlier - 1] if earlier else None
        for _ in range(_MAX_FACTS):
            if not fact:
                return
            if self._dominators.dominates(fact.block, point.block):
                yield fact.claim
            fact = fact.outer

    def _ask(self, claim: _Claim, point: Point) -> bool:
        self._claims = 0
        return self._holds(claim, point, 0)

    def _holds(self, claim: _Claim, point: Point, depth: int) -> bool:
        value, side, bound, slack = claim
        if isinstance(bound, Constant):
            bound, slack = _ZERO, slack + side * _number(bound)
            if isinstance(value, Constant):
                return side * _number(value) <= slack
            if slack >= _EXTREME[side]:
                return True
        elif isinstance(value, Constant):
            return self._holds(claim.mirrored(), point, depth)
        elif value is bound:
            return slack >= 0
        if self._assumed.get((value, side, bound), slack + 1) <= slack:
            return True
        self._claims += 1
        if self._claims > _MAX_CLAIMS or depth > _MAX_DEPTH:
            return False
        return any(
            self._holds(_Claim(fact.bound, side, bound, slack - fact.slack), point, depth + 1)
            for fact in self._known(value, side, point)
        ) or self._by_definition(_Claim(value, side, bound, slack), point, depth + 1)

    def _by_definition(self, claim: _Claim, point: Point, depth: int) -> bool:
        value, side, bound, slack = claim

        def holds(*parts: tuple[Value, int, Value, int]) -> bool:
            return all(self._holds(_Claim(*part), point, depth) for part in parts)

        node = self._definitions.get(value)
        if isinstance(node, Phi):
            return self._by_induction(claim, node, depth)
        if offset := _plus_constant(node):
            base, amount = offset
            # A sum that wraps lands further from the side that it was heading for.
            is_safe = side * amount >= 0 or holds(
                (base, -side, _ZERO, _EXTREME[-side] - abs(amount))
            )
            return is_safe and holds((base, side, bound, slack - side * amount))
        match node:
            case Instruction(Op.COPY, _, [original]):
                return holds((original, side, bound, slack))
            case Instruction(Op.ADD, _, [left, right]) if side == _LOWER:
                small = [(part, _UPPER, _ZERO, INT_MAX // 2) for part in (left, right)]
                return holds((right, _LOWER, _ZERO, 0), *small, (left, side, bound, slack))
            case Instruction(Op.REM, _, [dividend, _]) if side == _LOWER:
                return holds((dividend, _LOWER, _ZERO, 0), (_ZERO, side, bound, slack))
            case Instruction(Op.REM, _, [_, divisor]):
                return holds((divisor, _LOWER, _ZERO, 0), (divisor, side, bound, slack + 1))
        return False

    def _by_induction(self, claim: _Claim, phi: Phi, depth: int) -> bool:
        """It holds on every way in, given that it held for the phi's earlier values."""
        home = self._homes[phi.result]
        key = claim.value, claim.side, claim.bound
        bound_home = self._homes.get(claim.bound, self._dominators.order[0])
        is_fixed = bound_home is not home and self._dominators.dominates(bound_home, home)
        if key in self._assumed or not is_fixed or len(phi.incoming) > _MAX_FACTS:
            return False
        self._assumed[key] = claim.slack
        proved = all(
            self._holds(
                claim._replace(value=value), Point(source, len(source.instructions), home), depth
            )
            for source, value in phi.incoming.items()
        )
        del self._assumed[key]
        return proved


def _plus_constant(node: Phi | Instruction | None) -> tuple[Value, int] | None:
    """The base and the amount of an int that is another one plus a constant."""
    match node:
        case Instruction(Op.ADD, _, [base, Constant(int(amount))] | [Constant(int(amount)), base]):
            return base, amount
        case Instruction(Op.SUB, _, [base, Constant(int(amount))]):
            return base, -amount
    return None


def _once_passed(instruction: Instruction) -> Iterator[_Claim]:
    match instruction:
        case Instruction(Op.CHECK_INDEX, _, [index, size]):
            yield _Claim(index, _LOWER, _ZERO, 0)
            yield (below := _Claim(index, _UPPER, size, -1))
            yield below.mirrored()
        case Instruction(Op.NEW_ARRAY, _, sizes):
            yield from (_Claim(size, _LOWER, _ZERO, 0) for size in sizes)
        case Instruction(Op.EXTENT, Variable() as extent):
            yield _Claim(extent, _LOWER, _ZERO, 0)


def _number(constant: Constant) -> int:
    assert isinstance(constant.value, int)
    return constant.value
