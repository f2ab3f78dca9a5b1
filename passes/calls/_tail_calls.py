"""Uncover the tail call in `return found || f(x)`.

The source asks whether the call's result is zero, and returns 0 or 1. If the function gives nothing
but 0 and 1 anyway, that changes nothing.
"""

from __future__ import annotations

from cipl.ir.analyses.constants import Known
from cipl.ir.analyses.def_use import find_definitions, find_phis
from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Function, Instruction, Phi, Return, substituted
from cipl.ir.operations import COMPARISONS, Op
from cipl.ir.types import Constant, Type, Value, integer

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
    definitions = find_definitions(function.blocks) | find_phis(function.blocks)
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
    known = Known({call.result: result} if call.result else {})
    for _ in range(MAX_BLOCKS):
        if not all(map(known.run, instructions)):
            return None
        if isinstance(end := block.terminator, Return):
            return substituted(end.value, known)
        if not (target := known.successor(block)):
            return None
        known.enter(block, target)
        block, instructions = target, target.instructions
    return None
