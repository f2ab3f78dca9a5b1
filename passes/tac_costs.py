"""Where an IR instruction is not one TAC instruction, so that sharing or moving it can cost."""

from __future__ import annotations

from cipl.ir.model import Function, Instruction
from cipl.ir.operations import COMPARISONS, Op
from cipl.ir.types import Value, Variable

_TESTS = COMPARISONS | {Op.IS_EMPTY}


def folds_into_operand(instruction: Instruction) -> bool:
    """A global number is an operand, and much of a test is its branch, but only side by side."""
    if instruction.op is Op.LOAD and instruction.result:
        return instruction.result.type.is_number
    return instruction.op in _TESTS


def computed_in_place(function: Function) -> set[Value]:
    """The results that go straight to a global or to a phi. To keep one elsewhere takes a move."""
    values = [i.operands[0] for i in function.instructions() if i.op is Op.STORE]
    values += [v for block in function.blocks for phi in block.phis for v in phi.incoming.values()]
    return {value for value in values if isinstance(value, Variable)}
