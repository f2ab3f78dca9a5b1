"""Uncover the tail calls that a spelling hides."""

from __future__ import annotations

from cipl.ir.analyses.constants import Known
from cipl.ir.analyses.def_use import find_definitions, find_phis
from cipl.ir.cfg import lay_out, remove_unreachable
from cipl.ir.editing.copying import copy_instruction, copy_terminator
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Instruction, Phi, Return, substituted
from cipl.ir.operations import COMPARISONS, Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.calls._tail_calls import can_run_earlier, tail_call
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.target import Target

MAX_BLOCKS = 4
"""Between the call and the return."""
MAX_COPIED = 12
"""Blocks, on all the paths after a call."""

_TRUTHS = (integer(0), integer(1))


def sink_calls(function: Function, target: Target) -> bool:
    """Make a call after the tests that follow it, if that makes a tail call of it.

        r = f(!l);                              if (?l > 0) return ?l : f(!l);
        if (?l > 0) return ?l : r;      =>      return f(!l);
        return r;

    That is right when nothing after the call has an effect. Every path still makes the call.
    """
    added = {}
    for block in function.blocks:
        calls = [each for each in block.instructions if each.callee == function.name]
        paths = _paths_after(block, calls[-1]) if calls and block.successors else None
        if paths and _are_better(paths, function.name, target):
            del block.instructions[block.instructions.index(calls[-1]) :]
            block.jump_to(paths[0])
            added[block] = paths
    if added:
        lay_out(function, after=added)
        construct_ssa(function)
        clean_blocks_in(function)
    return bool(added)


def _are_better(paths: list[Block], name: str, target: Target) -> bool:
    """Whether some of the calls are tail calls, and nothing needs the results of the others."""
    homes = [block for block in paths if any(each.callee for each in block.instructions)]
    others = [block for block in homes if not tail_call(block, name, target)]
    return homes != paths[:1] and others != homes and all(map(_ignores_its_call, others))


def _ignores_its_call(block: Block) -> bool:
    last, end = block.instructions[-1], block.terminator
    return bool(last.callee) and isinstance(end, Return) and end.value is not last.result


def _paths_after(block: Block, call: Instruction) -> list[Block] | None:
    """A copy of each path to a return, on which the call waits until its result is needed."""
    later = block.instructions[block.instructions.index(call) + 1 :]
    start: dict[Variable, Value] = {}
    pending = [(Block("sunk"), block, later, start, [call])]
    copies: list[Block] = []
    while pending:
        copy, old, instructions, values, waiting = pending.pop()
        copies.append(copy)
        dependent: set[Value | None] = {each.result for each in waiting}
        for each in map(copy_instruction, instructions):
            if not (each.result and can_run_earlier(each)):
                return None
            each.substitute(values)
            values[each.result] = each.result = Variable(each.result.type, each.result.name)
            if dependent.isdisjoint(each.operands):
                copy.instructions.append(each)
            else:
                waiting = [*waiting, each]
                dependent.add(each.result)
        copy.terminator = end = copy_terminator(old.terminator)
        end.substitute(values)
        if len(copies) > MAX_COPIED:
            return None
        if isinstance(end, Return) or not dependent.isdisjoint(end.operands):
            copy.instructions += map(copy_instruction, waiting)
            waiting = []
        for successor in old.successors:
            copy.redirect(successor, following := Block(successor.label))
            merged = {p.result: substituted(p.incoming[old], values) for p in successor.phis}
            pending.append((following, successor, successor.instructions, values | merged, waiting))
    return copies


def return_truths_directly(function: Function) -> bool:
    """Make a tail call of the one in `return found || f(x)`.

    The source asks whether the call's result is zero, and returns 0 or 1. To return the result
    itself is right when the function gives only 0 and 1, and each of them leads to its own return
    through nothing but arithmetic on constants.
    """
    calls = {
        block: place
        for block in function.blocks
        for place, instruction in enumerate(block.instructions)
        if instruction.callee == function.name
    }
    if function.result is not Type.INT or not _gives_truths(function):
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
