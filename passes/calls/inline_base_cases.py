"""Test for a recursion's base case before the call, and run it there.

    f(n - 1)    =>    if (n - 1 == 0) base case, else f(n - 1)

In a recursion that branches, half of the calls or more end at once, and saving and restoring
registers is most of what they do. This is partial inlining.

A path that turns out to need the call starts afresh there. That is right when each block that may
lead to the call is a *test*: it can be repeated, calls nothing, takes no memory and closes no loop.
A test may fault, since the call would have met the same fault first. Any other block is copied only
if no call of the function can follow it.
"""

from __future__ import annotations

from cipl.ir.analyses.calls import branches, own_calls
from cipl.ir.analyses.effects import Effects
from cipl.ir.cfg import leading_to, predecessors, ranks, remove_unreachable
from cipl.ir.editing.copying import copy_function, inline_calls, size
from cipl.ir.model import Block, Function, Instruction, Module, Return
from cipl.ir.operations import Op
from cipl.ir.types import Variable
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.target import Target

MAX_GROWTH = 200
"""Instructions, for one function."""


def inline_base_cases(module: Module, target: Target) -> bool:
    candidates = list(filter(branches, module.functions.values()))
    if not candidates:
        return False
    effects = Effects(module)
    return sum(_inline(function, effects) for function in candidates) > 0


def _inline(function: Function, effects: Effects) -> bool:
    calls = own_calls(function)
    shallow = _base_cases(function, effects)
    if not shallow or len(own_calls(shallow)) != 1 or size(shallow) * len(calls) > MAX_GROWTH:
        return False
    inline_calls(function, dict.fromkeys(calls, shallow))
    for old, new in zip(calls, own_calls(function), strict=True):
        new.span = old.span  # It is the same call, and not one that the first makes.
    clean_blocks_in(function)
    return True


def _base_cases(function: Function, effects: Effects) -> Function | None:
    """A function that runs the base cases, and leaves all else to the original."""
    copy = copy_function(function)
    rank = ranks(copy)
    sources = predecessors(copy)

    def is_test(block: Block) -> bool:
        return all(rank[successor] > rank[block] for successor in block.successors) and all(
            effects.of(each).is_repeatable and not each.callees and not effects.allocates(each)
            for each in block.instructions
        )

    calling = (b for b in rank if any(each.callee == copy.name for each in b.instructions))
    recursing = leading_to(calling, sources)
    returning = (block for block in rank if isinstance(block.terminator, Return))
    kept = leading_to(returning, sources, {block for block in recursing if not is_test(block)})
    if copy.entry not in kept:
        return None
    deeper, result = Block("deeper"), Variable(copy.result)
    deeper.instructions = [Instruction(Op.CALL, result, [*copy.parameters], callee=copy.name)]
    deeper.terminator = Return(result, copy.span)
    for block in kept & recursing:
        for successor in set(block.successors) & recursing - kept:
            successor.forget_predecessor(block)
            block.redirect(successor, deeper)
    copy.blocks.append(deeper)
    remove_unreachable(copy)
    clean_blocks_in(copy)
    return copy
