"""Let each branch test what `brz` and `brnz` can test by themselves.

    c = is_empty l;  branch c, a, b    =>    branch l, b, a
    c = ne x, 0;     branch c, a, b    =>    branch x, a, b
    c = ne x, y;     branch c, a, b    =>    c = eq x, y;  branch c, b, a

Comparing floats gives a float in TAC, so a comparison that only branches use keeps that type.
Afterwards a condition may have any type, which the IR's verifier would not accept.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import count_uses, find_definitions
from cipl.ir.model import Block, Branch, Function, Instruction
from cipl.ir.operations import COMPARISONS, Op
from cipl.ir.types import Constant, Type, Value, Variable


def simplify_conditions(function: Function) -> None:
    uses, definitions = count_uses(function.blocks), find_definitions(function.blocks)
    bypassed: set[Instruction] = set()

    def definition_of(condition: Value, block: Block) -> Instruction | None:
        if function.is_ssa:
            return definitions.get(condition)
        # Operands may be assigned again, so look no further than the instruction just before.
        last = next((i for i in reversed(block.instructions) if i not in bypassed), None)
        return last if last and last.result is condition and uses[condition] == 1 else None

    deciding: dict[Instruction, list[Branch]] = {}
    for block in function.blocks:
        if not isinstance(branch := block.terminator, Branch):
            continue
        while (test := definition_of(branch.condition, block)) and (value := _tested(test)):
            uses[branch.condition] -= 1
            if uses[branch.condition]:
                uses[value] += 1
            else:
                bypassed.add(test)
            branch.condition = value
            if test.op is not Op.NE:
                _swap_arms(branch)
        if test and test.op in COMPARISONS:
            deciding.setdefault(test, []).append(branch)

    for comparison, branches in deciding.items():
        if comparison.result and uses[comparison.result] == len(branches):
            _fit_to_branches(comparison, branches)
    for block in function.blocks:
        block.instructions = [i for i in block.instructions if i not in bypassed]


def _tested(instruction: Instruction) -> Value | None:
    """The value, if the instruction does no more than compare one with zero."""
    if instruction.op is Op.IS_EMPTY:
        return instruction.operands[0]
    if instruction.op in (Op.EQ, Op.NE):
        for value, other in (instruction.operands, instruction.operands[::-1]):
            if isinstance(other, Constant) and other.value == 0:
                return value
    return None


def _fit_to_branches(comparison: Instruction, branches: list[Branch]) -> None:
    if comparison.operands[0].type is Type.FLOAT:
        comparison.result = Variable(Type.FLOAT)
        for branch in branches:
            branch.condition = comparison.result
    if comparison.op is Op.NE:
        comparison.op = Op.EQ
        for branch in branches:
            _swap_arms(branch)


def _swap_arms(branch: Branch) -> None:
    branch.if_true, branch.if_false = branch.if_false, branch.if_true
