"""Send a block straight to where the next one is bound to send it.

    found: jump join                              found: jump yes
    join:  %r = phi found: 1, other: %x     =>
           branch %r, yes, no                     join:  branch %x, yes, no

The block gets its own copy of the join, which then folds. That undoes the 0 or 1 of an inlined
predicate, and of `&&`. A short join that returns is copied too, which uncovers tail calls.
"""

from __future__ import annotations

from cipl.ir.cfg import lay_out, reverse_postorder
from cipl.ir.editing.copying import can_duplicate, duplicate_for
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Branch, Function, Jump, Module, Return, substituted
from cipl.ir.operations import fold
from cipl.ir.types import Constant, Value, Variable
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target

MAX_COPIED = 5


def thread_jumps(module: Module, target: Target) -> bool:
    return sum(map(thread_jumps_in, module.functions.values())) > 0


def thread_jumps_in(function: Function) -> bool:
    joins = [
        block
        for block in function.blocks
        if block.phis
        and not isinstance(block.terminator, Jump)
        and can_duplicate(block, MAX_COPIED)
    ]
    if not joins:
        return False
    rank = {block: place for place, block in enumerate(reverse_postorder(function))}
    # Threading through a loop's header would give the loop a second way in.
    joins = [join for join in joins if all(rank[b] < rank[join] for b in join.phis[0].incoming)]
    copies: dict[Block, list[Block]] = {}
    for join in joins:
        for source in list(join.phis[0].incoming):
            if source in rank and (copy := _thread(source, join)):
                copies.setdefault(source, []).append(copy)
    if not copies:
        return False
    lay_out(function, after=copies)
    construct_ssa(function)
    propagate_copies_in(function)
    clean_blocks_in(function)
    return True


def _thread(source: Block, join: Block) -> Block | None:
    end = join.terminator
    if isinstance(end, Return) and isinstance(source.terminator, Jump):
        return duplicate_for(source, join)
    if isinstance(end, Branch) and (condition := _outcome(source, join, end.condition)):
        copy = duplicate_for(source, join)
        copy.jump_to(end.if_true if condition.value else end.if_false)
        return copy
    return None


def _outcome(source: Block, join: Block, condition: Value) -> Constant | None:
    """The condition on the way from `source`, if it is constant."""
    known: dict[Variable, Value] = {phi.result: phi.incoming[source] for phi in join.phis}
    for instruction in join.instructions:
        operands = [substituted(operand, known) for operand in instruction.operands]
        constants = [operand for operand in operands if isinstance(operand, Constant)]
        result = instruction.result
        if result and len(constants) == len(operands):
            known[result] = fold(instruction.op, constants, result.type) or result
    outcome = substituted(condition, known)
    return outcome if isinstance(outcome, Constant) else None
