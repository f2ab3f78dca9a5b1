import math

import pytest

from cipl.ir.operations import Op, fold
from cipl.ir.types import Constant, Type

LOWEST = -(2**31)


def constant(value):
    return Constant(value, Type.INT if isinstance(value, int) else Type.FLOAT)


@pytest.mark.parametrize(
    ("op", "operands", "expected"),
    [
        (Op.ADD, [2**31 - 1, 1], LOWEST),
        (Op.MUL, [65536, 65536], 0),
        (Op.NEG, [LOWEST], LOWEST),
        (Op.DIV, [-7, 2], -3),
        (Op.REM, [-7, 3], -1),
        (Op.ADD, [16777216.0, 1.0], 16777216.0),
        (Op.MUL, [2.0**127, -2.0], -math.inf),
        (Op.DIV, [1.0, -0.0], -math.inf),
        (Op.DIV, [0.0, 0.0], math.nan),
        (Op.NEG, [0.0], -0.0),
        (Op.NE, [math.nan, math.nan], 1),
        (Op.GE, [math.nan, 1.0], 0),
        (Op.INT_TO_FLOAT, [16777217], 16777216.0),
        (Op.FLOAT_TO_INT, [-2.5], -2),
        (Op.FLOAT_TO_INT, [2.0**31], LOWEST),
        (Op.FLOAT_TO_INT, [math.nan], LOWEST),
    ],
)
def test_folding_follows_the_contract(op, operands, expected):
    assert fold(op, [*map(constant, operands)], constant(expected).type) == constant(expected)


@pytest.mark.parametrize("op", [Op.DIV, Op.REM])
@pytest.mark.parametrize("operands", [[1, 0], [LOWEST, -1]])
def test_a_fault_is_never_folded(op, operands):
    assert fold(op, [*map(constant, operands)], Type.INT) is None
