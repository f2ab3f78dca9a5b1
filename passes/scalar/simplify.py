"""Rewrite single instructions into cheaper ones, by identities that hold for every value.

    %a = sub %n, 1;  %b = sub %a, 1                     =>    %b = sub %n, 2
    %q = div %x, %d;  %p = mul %q, %d;  sub %x, %p      =>    rem %x, %d
    %l = cons %x, %rest;  head %l                       =>    %x
    %c = eq %x, 0;  branch %c, yes, no                  =>    branch %x, no, yes

Wrapping ints form a ring, so they may be regrouped freely. Floats may not: `x + 0.0` is not `x`
for -0.0, `x * 0.0` is not 0 for NaN, and `!(x < y)` is not `x >= y`. What a rewrite leaves unused
is for `remove_dead_code`.
"""

from __future__ import annotations

from functools import cached_property

from cipl.ir.analyses.conditions import NEGATED, SWAPPED
from cipl.ir.analyses.def_use import count_uses, find_definitions
from cipl.ir.arithmetic import INT_MIN, wrap
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Branch, Function, Instruction, Module
from cipl.ir.operations import COMPARISONS, Op, fold
from cipl.ir.types import Constant, Type, Value, Variable, integer, zero
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.tac_costs import computed_in_place
from cipl.passes.target import Target

_REFLEXIVE = frozenset({Op.EQ, Op.LE, Op.GE})
_ZERO = integer(0)
_NEUTRAL = {
    (Op.ADD, _ZERO),
    (Op.SUB, _ZERO),
    (Op.MUL, integer(1)),
    (Op.DIV, integer(1)),
    (Op.ADD, Constant(-0.0, Type.FLOAT)),
    (Op.SUB, Constant(0.0, Type.FLOAT)),
    (Op.MUL, Constant(1.0, Type.FLOAT)),
    (Op.DIV, Constant(1.0, Type.FLOAT)),
    (Op.JOIN, zero(Type.STRING)),
}
_GIVES_ZERO = {(Op.MUL, _ZERO), (Op.REM, integer(1))}

_Rewrite = Value | Instruction | None
"""What the result equals, or a better way to compute it."""


def simplify(module: Module, target: Target) -> bool:
    return sum(simplify_in(function, target) for function in module.functions.values()) > 0


def simplify_in(function: Function, target: Target) -> bool:
    changed = _Simplifier(function, target).run()
    if changed and target is Target.TAC:
        propagate_copies_in(function)
    return changed


def _as(op: Op, *operands: Value) -> Instruction:
    return Instruction(op, None, list(operands))


class _Simplifier:
    def __init__(self, function: Function, target: Target) -> None:
        self._function = function
        self._target = target
        self._definitions = find_definitions(function.blocks)
        self._replaced: dict[Variable, Value] = {}
        self._uses = count_uses(function.blocks)
        """Never fewer than there are."""
        self._merged = computed_in_place(function) if target is Target.TAC else set()
        self._changed = False

    def run(self) -> bool:
        for block in reverse_postorder(self._function):
            block.instructions = [i for i in block.instructions if self._keeps(i)]
            block.terminator.substitute(self._replaced)
            if isinstance(block.terminator, Branch):
                self._simplify_branch(block.terminator)
        for block in self._function.blocks if self._replaced else ():
            for phi in block.phis:
                phi.substitute(self._replaced)
        return self._changed

    def _keeps(self, instruction: Instruction) -> bool:
        if self._replaced:
            instruction.substitute(self._replaced)
        if not (result := instruction.result):
            made = next(map(self._definitions.get, instruction.operands), None)
            is_needless = instruction.op is Op.CHECK_LIST and bool(made and made.op is Op.CONS)
            self._changed |= is_needless
            return not is_needless
        while rewrite := self._rewrite(instruction, result):
            self._changed = True
            if isinstance(rewrite, Variable) and result in self._merged:
                rewrite = _as(Op.COPY, rewrite)  # `propagate_copies` knows whether it should stay
            if not isinstance(rewrite, Instruction):
                self._replaced[result] = rewrite
                self._uses[rewrite] += self._uses[result]
                return False
            for operand in rewrite.operands:
                if isinstance(operand, Variable) and operand not in instruction.operands:
                    self._uses[operand] += 1
            instruction.op, instruction.operands = rewrite.op, rewrite.operands
        return True

    @cached_property
    def _kept_whole(self) -> set[Value]:
        """Natively, the lists that are built whatever is read off them here.

        Taking the rest of one from before its `cons` would keep that rest in use, and so make the
        `cons` fork. A recursion's argument is the exception: it may become a `push`.
        """
        if self._target is Target.TAC:
            return set()
        kept: set[Value] = set()
        with_kept_rest: set[Value] = set()
        for block in reversed(reverse_postorder(self._function)):
            for node in reversed(block.nodes()):
                match node:
                    case Instruction(Op.TAIL, result, [whole]) if result in kept:
                        with_kept_rest.add(whole)
                    case Instruction(Op.HEAD | Op.IS_EMPTY | Op.CHECK_LIST | Op.TAIL):
                        pass
                    case Instruction(Op.CONS, result) if not (
                        result in kept or result in with_kept_rest
                    ):
                        pass
                    case Instruction(Op.CALL) if node.callee == self._function.name:
                        pass
                    case _:
                        kept.update(value for value in node.operands if value.type.is_list)
        return kept

    def _used_once(self, value: Value) -> Instruction | None:
        return self._definitions.get(value) if self._uses[value] == 1 else None

    def _foldable(self, value: Value) -> Instruction | None:
        """A definition worth reaching through. If it stays, TAC may need a move to keep both."""
        return (self._used_once if self._target is Target.TAC else self._definitions.get)(value)

    def _rewrite(self, instruction: Instruction, result: Variable) -> _Rewrite:
        op, operands = instruction.op, instruction.operands
        if instruction.named or not 0 < len(operands) <= 2:
            return None
        first, last = operands[0], operands[-1]
        if isinstance(first, Constant):
            if isinstance(last, Constant):
                if instruction.stages:
                    return zero(result.type)
                return fold(op, [first, last][: len(operands)], result.type)
            if op in SWAPPED:
                return _as(SWAPPED[op], last, first)
        if len(operands) == 1:
            return self._unary(op, first)
        if isinstance(last, Constant):
            return self._with_constant(op, first, last)
        return self._of_ints(op, first, last) if first.type is Type.INT else None

    def _unary(self, op: Op, operand: Value) -> _Rewrite:
        if not (inner := self._definitions.get(operand)):
            return None
        match op, inner.op:
            case (Op.NEG, Op.NEG) | (Op.HEAD, Op.CONS):
                return inner.operands[0]
            case Op.TAIL, Op.CONS if operand not in self._kept_whole:
                return inner.operands[1]
            case Op.IS_EMPTY, Op.CONS | Op.NEW_ARRAY:
                return _ZERO
        return None

    def _with_constant(self, op: Op, left: Value, right: Constant) -> _Rewrite:
        if (op, right) in _NEUTRAL:
            return left
        if (op, right) in _GIVES_ZERO:
            return _ZERO
        if op in (Op.EQ, Op.NE) and right.value == 0:
            return self._against_zero(op, left)
        if not isinstance(right.value, int) or not (inner := self._foldable(left)):
            return None
        match op, inner:
            case Op.MUL, Instruction(Op.MUL, _, [base, Constant(int(factor))]):
                return _as(Op.MUL, base, integer(wrap(factor * right.value)))
            case Op.ADD | Op.SUB, Instruction(Op.ADD | Op.SUB, _, [base, Constant(int(amount))]):
                total = wrap(_signed(inner.op, amount) + _signed(op, right.value))
                if INT_MIN < total < 0:
                    return _as(Op.SUB, base, integer(-total))
                return _as(Op.ADD, base, integer(total))
        return None

    def _against_zero(self, op: Op, value: Value) -> _Rewrite:
        if not (inner := self._definitions.get(value)):
            return None
        if op is Op.NE and (inner.op in COMPARISONS or inner.op is Op.IS_EMPTY):
            return value
        if not self._foldable(value):
            return None
        if inner.op in (Op.EQ, Op.NE) or (
            inner.op in COMPARISONS and inner.operands[0].type is not Type.FLOAT
        ):
            return _as(NEGATED[inner.op], *inner.operands)
        return None

    def _of_ints(self, op: Op, left: Value, right: Value) -> _Rewrite:
        if left is right and (op in COMPARISONS or op is Op.SUB):
            return integer(int(op in _REFLEXIVE))
        if op in (Op.EQ, Op.NE):
            rest = self._remainder(left, right) or self._remainder(right, left)
            return rest and _as(op, rest, _ZERO)
        return self._remainder(left, right) if op is Op.SUB else None

    def _remainder(self, dividend: Value, product: Value) -> Variable | None:
        """If `product` is `dividend / d * d` and serves nothing else, make the division a `rem`.

        It faults on the same operands, and stays where it is.
        """
        multiplication = self._used_once(product)
        if not multiplication or multiplication.op is not Op.MUL:
            return None
        for quotient, divisor in (multiplication.operands, multiplication.operands[::-1]):
            division = self._used_once(quotient)
            if division and division.op is Op.DIV and division.operands == [dividend, divisor]:
                division.op = Op.REM
                return division.result
        return None

    def _simplify_branch(self, branch: Branch) -> None:
        while True:
            match self._definitions.get(branch.condition):
                case Instruction(Op.EQ | Op.NE as op, _, [value, Constant(0, Type.INT)]):
                    branch.condition = value
                    self._uses[value] += 1
                    if op is Op.EQ:
                        branch.if_true, branch.if_false = branch.if_false, branch.if_true
                    self._changed = True
                case _:
                    return


def _signed(op: Op, amount: int) -> int:
    return amount if op is Op.ADD else -amount
