"""Whether LLVM can replace a loop by a formula, as it does a sum of the numbers up to n.

That takes a count of the iterations, and variables that are polynomials in it. No kernel can
compete with a formula, so such a loop must stay in scalar code.
"""

from __future__ import annotations

from collections.abc import Collection

from cipl.ir.analyses.conditions import comparison
from cipl.ir.analyses.def_use import Definitions, find_definitions
from cipl.ir.analyses.induction import Induction
from cipl.ir.analyses.loops import Loop
from cipl.ir.model import Branch
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value

_POLYNOMIAL = frozenset({Op.ADD, Op.SUB, Op.MUL, Op.NEG, Op.COPY})


def has_closed_form(loop: Loop, unbounded: Collection[Value]) -> bool:
    """LLVM knows nothing of the `unbounded` values, so a count up to and with one may never end."""
    branches = [end for block in loop.blocks if isinstance(end := block.terminator, Branch)]
    if len(branches) != 1 or len(loop.latches) != 1:
        return False
    definitions = find_definitions(loop.blocks)
    latch = loop.latches[0]
    following: dict[Value, Value] = {p.result: p.incoming[latch] for p in loop.header.phis}
    changing = set(following)
    for result, instruction in definitions.items():
        changing.update([result] if changing.intersection(instruction.operands) else [])

    [test] = branches
    op, *sides = comparison(test.condition, test.if_true in loop.blocks, definitions)
    limits = [side for side in sides if side not in changing]
    if not limits or not any(map(Induction(loop).moves_steadily, sides)):
        return False
    if op in (Op.LE, Op.GE) and limits[0] in unbounded:
        return False
    return _are_polynomials(following, definitions, changing)


def _are_polynomials(
    following: dict[Value, Value], definitions: Definitions, changing: set[Value]
) -> bool:
    """A variable is one if each iteration adds polynomials to it, or assigns it one."""
    unknown = set(changing)

    def adds_to(variable: Value, value: Value) -> bool:
        while value is not variable:
            if not (change := definitions.get(value)) or change.op not in (Op.ADD, Op.SUB):
                return False
            rest = [each for each in change.operands if each in unknown]
            if len(rest) != 1 or (change.op is Op.SUB and rest[0] is not change.operands[0]):
                return False
            [value] = rest
        return True

    for _ in following:
        for result, instruction in definitions.items():
            if instruction.op in _POLYNOMIAL and unknown.isdisjoint(instruction.operands):
                unknown.discard(result)
        for variable, value in following.items():
            if variable.type is Type.INT and (value not in unknown or adds_to(variable, value)):
                unknown.discard(variable)
    return unknown.isdisjoint(following)
