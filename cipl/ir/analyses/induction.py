"""Induction variables: those that move by the same amount in every iteration.

    loop: %i = phi entry: 0, loop: %k       %i is %i + 0
          %j = add %i, 3                    %j is %i + 3
          %k = sub %j, 1                    %k is %i + 2, so the stride of %i is 2

A list moves too, by one for each `tail`. The variables are the phis of a loop's header, or the
parameters of a recursion. Sums wrap, as the program's do.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.loops import Loop
from cipl.ir.model import Block, Instruction
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, integer

_ONE = integer(1)
MAX_AMOUNT = 2**30
"""Below this, the sum of two amounts is an int."""


class Offset(NamedTuple):
    """A value as `base + amount * unit`, or as that many tails of `base`."""

    base: Variable
    amount: int
    unit: Value = _ONE


Offsets = dict[Value, Offset]


def find_offsets(
    blocks: Iterable[Block], variables: Iterable[Variable], units: Container[Value] = ()
) -> Offsets:
    """The values that are one of the variables plus a constant, or plus or minus one of `units`.

    The blocks are those of one iteration or call, in reverse postorder. The units are invariant.
    """
    found: Offsets = {variable: Offset(variable, 0) for variable in variables}
    for block in blocks:
        for phi in block.phis:
            if offset := common_offset(found, phi.operands):
                found.setdefault(phi.result, offset)
        for instruction in block.instructions:
            if instruction.result and (offset := _offset_of(instruction, found, units)):
                found[instruction.result] = offset
    return found


def common_offset(offsets: Offsets, values: Iterable[Value]) -> Offset | None:
    ways = {offsets.get(value) for value in values}
    return ways.pop() if len(ways) == 1 else None


def stride(offsets: Offsets, variable: Variable, next_values: Iterable[Value]) -> int | None:
    """The constant by which a variable moves, if it is the same for each of its next values."""
    offset = common_offset(offsets, next_values)
    return offset.amount if offset and offset.base is variable and offset.unit == _ONE else None


class Induction:
    """The induction variables of a loop."""

    def __init__(self, loop: Loop) -> None:
        self.offsets = find_offsets(loop.blocks, [phi.result for phi in loop.header.phis])
        self.strides: dict[Value, int] = {}
        for phi in loop.header.phis:
            next_values = [phi.incoming[latch] for latch in loop.latches]
            if amount := stride(self.offsets, phi.result, next_values):
                self.strides[phi.result] = amount

    def moves_steadily(self, value: Value) -> bool:
        """Whether it is an induction variable, or one plus a constant."""
        return value in self.offsets and self.offsets[value].base in self.strides


def _offset_of(instruction: Instruction, found: Offsets, units: Container[Value]) -> Offset | None:
    op, operands = instruction.op, instruction.operands
    if op is Op.TAIL or op is Op.DESCEND:
        operands = [operands[0], _ONE]
    elif op not in (Op.ADD, Op.SUB) or operands[0].type is not Type.INT:
        return None
    if op is Op.ADD and operands[1] in found:
        operands = operands[::-1]
    if not (offset := found.get(operands[0])):
        return None
    sign, added = -1 if op is Op.SUB else 1, operands[1]
    if isinstance(added, Constant) and isinstance(added.value, int) and offset.unit == _ONE:
        amount = offset.amount + sign * added.value
        return offset._replace(amount=amount) if abs(amount) < MAX_AMOUNT else None
    return Offset(offset.base, sign, added) if added in units and not offset.amount else None
