"""Use the original wherever a copy of it is used.

    %b = copy %a
    %c = phi entry: %b, loop: %c    =>    write %a
    write %c

A phi that merges only one value, besides its own, is a copy too.

One kind of copy stays: `previous = x` where phis merge both variables. Leaving SSA would bring that
move back on some edge, and often a second one with it.
"""

from __future__ import annotations

from cipl.ir.model import Function, Module, Phi
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.passes.target import Target


def propagate_copies(module: Module, target: Target) -> bool:
    return sum(map(propagate_copies_in, module.functions.values())) > 0


def propagate_copies_in(function: Function) -> bool:
    originals: dict[Variable, Value] = {}
    phis = []
    copy = Op.COPY
    for block in function.blocks:
        phis += block.phis
        for instruction in block.instructions:
            if instruction.op is copy and instruction.result:
                originals[instruction.result] = instruction.operands[0]
    if originals and phis:
        for variable in _real_moves(phis, originals):
            del originals[variable]
    _find_trivial(phis, originals)
    if not originals:
        return False
    function.remove_definitions(originals)
    for variable in originals:
        original = _original(variable, originals)
        if isinstance(original, Variable) and not original.name:
            original.name = variable.name
    function.substitute(originals)
    return True


def _real_moves(phis: list[Phi], copies: dict[Variable, Value]) -> list[Variable]:
    operands = {v for phi in phis for v in phi.incoming.values() if isinstance(v, Variable)}
    merged = operands | {phi.result for phi in phis}
    return [
        copy
        for copy, source in copies.items()
        if copy in operands
        and copy.type.is_number
        and isinstance(source, Variable)
        and source in merged
        and source.name.partition(".")[0] not in ("", copy.name.partition(".")[0])
    ]


def _original(value: Value, originals: dict[Variable, Value]) -> Value:
    """Follow a chain of copies, and make each of its links point at the end."""
    chain = []
    while isinstance(value, Variable) and value in originals:
        chain.append(value)
        value = originals[value]
    for link in chain:
        originals[link] = value
    return value


def _find_trivial(phis: list[Phi], originals: dict[Variable, Value]) -> None:
    # A phi stays as long as two of its operands differ, so only those two need watching.
    watchers: dict[Value, list[Phi]] = {}
    pending = phis[::-1]
    while pending:
        phi = pending.pop()
        if phi.result in originals:
            continue
        distinct: list[Value] = []
        for operand in phi.incoming.values():
            value = _original(operand, originals)
            if value is not phi.result and value not in distinct:
                distinct.append(value)
                if len(distinct) == 2:
                    break
        if len(distinct) == 1:
            originals[phi.result] = distinct[0]
            pending += watchers.pop(phi.result, [])
        else:
            for value in distinct:
                if isinstance(value, Variable):
                    watchers.setdefault(value, []).append(phi)
