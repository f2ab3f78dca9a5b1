"""What a branch says about the values that it compares."""

from __future__ import annotations

from cipl.ir.analyses.def_use import Definitions
from cipl.ir.operations import Op
from cipl.ir.types import Value, integer

SWAPPED = {
    **{op: op for op in (Op.ADD, Op.MUL, Op.BIT_AND, Op.EQ, Op.NE)},
    **{Op.LT: Op.GT, Op.GT: Op.LT, Op.LE: Op.GE, Op.GE: Op.LE},
}
"""What gives the same result when the operands change places."""
NEGATED = {Op.LT: Op.GE, Op.GE: Op.LT, Op.LE: Op.GT, Op.GT: Op.LE, Op.EQ: Op.NE, Op.NE: Op.EQ}
"""What gives the opposite result, unless an operand is NaN."""


def comparison(condition: Value, holds: bool, definitions: Definitions) -> tuple[Op, Value, Value]:
    """What is true of two ints when a condition holds, or when it does not."""
    while test := definitions.get(condition):
        if test.op in (Op.EQ, Op.NE) and test.operands[1] == integer(0):
            condition, holds = test.operands[0], holds == (test.op is Op.NE)
        elif test.op in NEGATED:
            return test.op if holds else NEGATED[test.op], test.operands[0], test.operands[1]
        else:
            break
    return Op.NE if holds else Op.EQ, condition, integer(0)
