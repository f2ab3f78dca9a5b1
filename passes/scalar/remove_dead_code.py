"""Remove what nothing needs: start from what the program does, and keep all that this uses.

    %a = mul %x, 2              (goes)
    %b = div %x, %y             (stays: it may fault)
    %c = call @collatz, %x      (stays: it may not end)

Branches all stay, and so do loops. `clean_blocks` removes a branch whose arms have become empty.
"""

from __future__ import annotations

from cipl.ir.analyses.effects import Effects
from cipl.ir.model import Function, Instruction, Module, Node, Phi
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.passes.target import Target

_GROWING = frozenset({Op.CONS, Op.PREPEND, Op.JOIN, Op.CALL})


def remove_dead_code(module: Module, target: Target) -> bool:
    effects = Effects(module)
    return sum(remove_dead_code_in(each, effects) for each in module.functions.values()) > 0


def remove_dead_code_in(function: Function, effects: Effects) -> bool:
    unneeded: dict[Value | None, Phi | Instruction] = {}
    pending: list[Node] = []
    closers: dict[Value, list[Variable]] = {}
    for block in function.blocks:
        for phi in block.phis:
            unneeded[phi.result] = phi
        for instruction in block.instructions:
            if instruction.result and effects.of(instruction).is_removable:
                unneeded[instruction.result] = instruction
                if instruction.op is Op.CLOSE_LIST:
                    closers.setdefault(instruction.operands[0], []).append(instruction.result)
            else:
                pending.append(instruction)
        pending.append(block.terminator)
    pending += [unneeded.pop(value) for value in _accumulated(function, unneeded)]

    while pending:
        for operand in pending.pop().operands:
            if isinstance(operand, Variable) and operand in unneeded:
                pending.append(unneeded.pop(operand))
                if operand in closers:  # a list that is opened is closed on every path
                    pending += [unneeded.pop(c) for c in closers[operand] if c in unneeded]

    function.remove_definitions(unneeded)
    return bool(unneeded)


def _accumulated(function: Function, unneeded: dict[Value | None, Phi | Instruction]) -> set[Value]:
    """What may grow in each iteration of a loop. `for (;;) l = 1 : l;` should run out of
    memory rather than spin for ever, even though nothing reads `l`."""
    return {
        value
        for block in function.blocks
        for phi in block.phis
        if not phi.result.type.is_number
        for value in phi.incoming.values()
        if isinstance(node := unneeded.get(value), Instruction)
        and node.op in _GROWING
        and any(isinstance(v, Variable) and v.type is value.type for v in node.operands)
    }
