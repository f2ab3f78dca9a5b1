"""Reuse a result that is already there, and settle the tests that an earlier branch has settled.

    %a = call @length, %l               %a = call @length, %l
    branch (lt %a, %n), short, long     branch (lt %a, %n), short, long
    short:                         =>   short:
        %b = call @length, %l               write 0
        write (ge %b, %n)

Dominator-based value numbering: Briggs, Cooper and Simpson, "Value Numbering" (1997). Something
that may fault or may not end can be reused as well, since its first run did neither. What reads
memory is reused until that memory may have been written. A new list or string is reused only until
more memory may have been taken, because native code would have freed it by then.
"""

from __future__ import annotations

from collections.abc import Hashable

from cipl.ir.analyses.conditions import SWAPPED
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.effects import Effects
from cipl.ir.model import Block, Branch, Function, Instruction, Module, substituted
from cipl.ir.operations import Op, fold
from cipl.ir.scoped import Scoped
from cipl.ir.types import Constant, Type, Value, Variable, integer, zero
from cipl.passes.tac_costs import computed_in_place, folds_into_operand
from cipl.passes.target import Target

# Two values compare in one of four ways, and each comparison is true for a set of them.
_LESS, _EQUAL, _GREATER, _UNORDERED = 1, 2, 4, 8
_ORDERED = _LESS | _EQUAL | _GREATER
_TRUE_WHEN = {
    Op.LT: _LESS,
    Op.LE: _LESS | _EQUAL,
    Op.GT: _GREATER,
    Op.GE: _GREATER | _EQUAL,
    Op.EQ: _EQUAL,
    Op.NE: _LESS | _GREATER | _UNORDERED,
    Op.IS_EMPTY: _EQUAL,
}
_FALSE, _TRUE = integer(0), integer(1)

MAX_WRITES_CROSSED = 100
"""A read further back than this is given up, which keeps the pass linear."""


def number_values(module: Module, target: Target) -> bool:
    effects = Effects(module)
    return sum(number_values_in(f, effects, target) for f in module.functions.values()) > 0


def number_values_in(function: Function, effects: Effects, target: Target) -> bool:
    return _Numbering(function, effects, target).run()


class _Numbering:
    def __init__(self, function: Function, effects: Effects, target: Target) -> None:
        self._function = function
        self._effects = effects
        self._target = target
        self._dominators = Dominators(function)
        self._replaced: dict[Variable, Value] = {}
        self._leaders: dict[Variable, Value] = {}
        """For a result that is better computed again, the earlier value that it equals."""
        self._tests: dict[Value, Instruction] = {}
        self._available: Scoped[Hashable, tuple[Value, int]] = Scoped()
        """Each with the number of `_writes` before it."""
        self._outcomes: Scoped[tuple[Value, Value], int] = Scoped()
        self._writes: list[int] = []
        """What may have been written on the way down to the current instruction."""
        self._block_writes: dict[Block, int] = {}
        self._heap = effects.spare_bit if target is Target.NATIVE else 0
        """What allocates counts as writing this, and what gives new memory as reading it."""
        self._everything = effects.of_function[function.name].writes
        if any(map(effects.gives_new, function.instructions())):
            self._everything |= self._heap
        self._unshared = computed_in_place(function) if target is Target.TAC else set()
        self._changed = False

    def run(self) -> bool:
        marks = []
        for block, entering in self._dominators.traverse():
            if entering:
                marks.append(len(self._writes))
                self._available.enter()
                self._outcomes.enter()
                self._visit(block)
            else:
                del self._writes[marks.pop() :]
                self._available.leave()
                self._outcomes.leave()
        for block in self._function.blocks if self._replaced else ():
            for phi in block.phis:
                phi.substitute(self._replaced)
        return self._changed

    def _visit(self, block: Block) -> None:
        sources = self._dominators.predecessors[block]
        if len(sources) > 1:
            self._note_writes_before(block)
        elif sources and isinstance(end := sources[0].terminator, Branch):
            self._learn_from(end, block)
        # Native code takes over a list from a global that the same block goes on to assign.
        assigned = {i.global_name: i for i in block.instructions if i.global_name and not i.result}
        kept = [i for i in block.instructions if self._keeps(i, assigned)]
        self._changed |= len(kept) < len(block.instructions)
        block.instructions = kept
        end = block.terminator
        end.substitute(self._replaced)
        if isinstance(end, Branch) and isinstance(end.condition, Variable):
            answer = self._answer(*self._question(end.condition))
            if answer:
                end.condition = answer
                self._changed = True

    def _note_writes_before(self, join: Block) -> None:
        if self._everything:
            between = self._dominators.between(self._dominators.parent[join], join)
            written = self._everything if between is None else 0
            for block in between or ():
                written |= self._written_in(block)
            if written:
                self._writes.append(written)

    def _written_in(self, block: Block) -> int:
        if block not in self._block_writes:
            self._block_writes[block] = 0
            for instruction in block.instructions:
                self._block_writes[block] |= self._written_by(instruction)
        return self._block_writes[block]

    def _written_by(self, instruction: Instruction) -> int:
        heap = self._everything & self._heap if self._effects.allocates(instruction) else 0
        return self._effects.of(instruction).writes | heap

    def _keeps(self, instruction: Instruction, assigned: dict[str, Instruction]) -> bool:
        if self._replaced:
            instruction.substitute(self._replaced)
        summary = self._effects.of(instruction)
        if summary.writes:
            self._writes.append(self._written_by(instruction))
            self._remember_write(instruction)
            if assigned.get(instruction.global_name) is instruction:
                del assigned[instruction.global_name]
            return True
        result, earlier = instruction.result, None
        if summary.is_repeatable:
            key = self._key(instruction.op, instruction.operands, instruction)
            reads = summary.reads | (self._heap if self._effects.gives_new(instruction) else 0)
            earlier = self._constant(instruction) or self._look_up(key, reads)
        if not earlier:
            if written := self._written_by(instruction):
                self._writes.append(written)
            is_shared = result not in self._unshared or instruction.named or instruction.stages
            if summary.is_repeatable and is_shared:
                self._available.learn(key, (result or _TRUE, len(self._writes)))
            return True
        if not result:
            return False
        if isinstance(earlier, Variable) and self._is_better_repeated(instruction, assigned):
            self._leaders[result] = substituted(earlier, self._leaders)
            return True
        self._replaced[result] = earlier
        return False

    def _is_better_repeated(
        self, instruction: Instruction, assigned: dict[str, Instruction]
    ) -> bool:
        if self._target is Target.TAC:
            return folds_into_operand(instruction)
        store = assigned.get(instruction.global_name)
        return store is not None and not store.operands[0].type.is_number

    def _key(self, op: Op, operands: list[Value], instruction: Instruction) -> Hashable:
        if self._leaders:
            operands = [substituted(operand, self._leaders) for operand in operands]
        if SWAPPED.get(op) is op:
            return op, frozenset(operands)
        stages = [(stage.kind, stage.function) for stage in instruction.stages]
        return op, instruction.named, *operands, *stages

    def _look_up(self, key: Hashable, reads: int) -> Value | None:
        if not (entry := self._available.get(key)):
            return None
        value, time = entry
        if reads and (
            len(self._writes) - time > MAX_WRITES_CROSSED
            or any(reads & written for written in self._writes[time:])
        ):
            return None
        return value

    def _remember_write(self, write: Instruction) -> None:
        """Reading it back gives what was written."""
        match write:
            case Instruction(Op.STORE, _, [value]):
                self._available.learn(self._key(Op.LOAD, [], write), (value, len(self._writes)))
            case Instruction(Op.SET, _, [array, value, *indexes]):
                key = self._key(Op.GET, [array, *indexes], write)
                self._available.learn(key, (value, len(self._writes)))

    def _constant(self, instruction: Instruction) -> Constant | None:
        if not (result := instruction.result):
            return None
        constants = [operand for operand in instruction.operands if isinstance(operand, Constant)]
        if len(constants) == len(instruction.operands):
            return fold(instruction.op, constants, result.type)
        if instruction.op not in _TRUE_WHEN:
            return None
        self._tests[result] = instruction
        return self._answer(*self._question(result))

    def _question(self, condition: Value) -> tuple[Value, Value, int]:
        """The two values that a condition compares, and the outcomes for which it is true."""
        test = self._tests.get(condition)
        operands = test.operands if test else [condition]
        left = operands[0]
        right = operands[1] if len(operands) == 2 else zero(left.type)
        true_when = _TRUE_WHEN[test.op if test else Op.NE]
        return substituted(left, self._leaders), substituted(right, self._leaders), true_when

    def _possible(self, left: Value, right: Value) -> int:
        anything = _ORDERED | _UNORDERED if left.type is Type.FLOAT else _ORDERED
        return self._outcomes.get((left, right), anything)

    def _answer(self, left: Value, right: Value, true_when: int) -> Constant | None:
        possible = self._possible(left, right)
        if not possible & true_when:
            return _FALSE
        return None if possible & ~true_when else _TRUE

    def _learn_from(self, branch: Branch, taken: Block) -> None:
        if branch.if_true is branch.if_false or isinstance(branch.condition, Constant):
            return
        left, right, true_when = self._question(branch.condition)
        possible = self._possible(left, right)
        possible &= true_when if taken is branch.if_true else ~true_when
        mirrored = possible & (_EQUAL | _UNORDERED)
        mirrored |= (_GREATER if possible & _LESS else 0) | (_LESS if possible & _GREATER else 0)
        self._outcomes.learn((left, right), possible)
        self._outcomes.learn((right, left), mirrored)
