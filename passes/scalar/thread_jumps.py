"""Send a block straight to where the next one is bound to send it.

    found: jump join                              found: jump yes
    join:  %r = phi found: 1, other: %x     =>
           branch %r, yes, no                     join:  branch %x, yes, no

The block gets its own copy of the join, which then folds. That undoes the 0 or 1 of an inlined
predicate, and of `&&`. A short join that returns is copied too, which uncovers tail calls.
One that has the recursive call in it is not: the arms before it may yet become a conditional move.
"""

from __future__ import annotations

from cipl.ir.analyses.constants import Known
from cipl.ir.cfg import lay_out, ranks
from cipl.ir.editing.copying import can_duplicate, duplicate_for
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Jump, Module, Return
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
        and (block.successors or all(i.callee != function.name for i in block.instructions))
    ]
    if not joins:
        return False
    rank = ranks(function)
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
    if isinstance(join.terminator, Return):
        return duplicate_for(source, join) if isinstance(source.terminator, Jump) else None
    known = Known()
    known.enter(source, join)
    for instruction in join.instructions:
        known.run(instruction)
    if not (target := known.successor(join)):
        return None
    copy = duplicate_for(source, join)
    copy.jump_to(target)
    return copy
