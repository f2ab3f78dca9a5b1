"""Uncover the tail call in `return found || f(x)`.

The source asks whether the call's result is zero, and returns 0 or 1. If the function gives nothing
but 0 and 1 anyway, that changes nothing.
"""

from __future__ import annotations

from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Branch, Function, Instruction, Phi, Return, substituted
from cipl.ir.operations import COMPARISONS, Op, fold
from cipl.ir.types import Constant, Type, Value, Variable, integer

MAX_BLOCKS = 4
"""Between the call and the return."""

_TRUTHS = (integer(0), integer(1))


def return_truths_directly(function: Function) -> bool:
    calls = {
        block: place
        for block in function.blocks
        for place, instruction in enumerate(block.instructions)
        if instruction.callee == function.name
    }
    if not calls or function.result is not Type.INT or not _gives_truths(function):
        return False
    changed = False
    for block, place in calls.items():
        call = block.instructions[place]
        is_last = place + 1 == len(block.instructions) and isinstance(block.terminator, Return)
        if (
            call.result
            and not is_last
            and all(_returned(block, place, each) == each for each in _TRUTHS)
        ):
            for successor in block.successors:
                successor.forget_predecessor(block)
            del block.instructions[place + 1 :]
            block.terminator = Return(call.result, block.terminator.span)
            changed = True
    if changed:
        remove_unreachable(function)
    return changed


def _gives_truths(function: Function) -> bool:
    definitions: dict[Value | None, object] = {node.result: node for node in function.nodes()}
    pending = [b.terminator.value for b in function.blocks if isinstance(b.terminator, Return)]
    seen = set(_TRUTHS) | set[Value]()
    while pending:
        if (value := pending.pop()) in seen:
            continue
        seen.add(value)
        match definitions.get(value):
            case Phi() as phi:
                pending += phi.operands
            case Instruction(op, callee=callee) if (
                op in COMPARISONS or op is Op.IS_EMPTY or callee == function.name
            ):
                pass
            case _:
                return False
    return True


def _returned(block: Block, place: int, result: Constant) -> Value | None:
    """What the function returns once the call at this place has given a constant, if all that
    follows is arithmetic on constants."""
    call, *instructions = block.instructions[place:]
    known: dict[Variable, Value] = {call.result: result} if call.result else {}
    for _ in range(MAX_BLOCKS):
        for each in instructions:
            operands = [substituted(operand, known) for operand in each.operands]
            constants = [operand for operand in operands if isinstance(operand, Constant)]
            if not each.result or len(constants) < len(operands):
                return None
            if not (value := fold(each.op, constants, each.result.type)):
                return None
            known[each.result] = value
        if isinstance(end := block.terminator, Return):
            return substituted(end.value, known)
        target = block.successors[0]
        if isinstance(end, Branch):
            if not isinstance(condition := substituted(end.condition, known), Constant):
                return None
            target = end.if_true if condition.value else end.if_false
        known |= {phi.result: substituted(phi.incoming[block], known) for phi in target.phis}
        block, instructions = target, target.instructions
    return None
