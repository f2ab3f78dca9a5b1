"""What the passes that copy a loop's iterations share.

A copy assigns the same variables as the original, and `rewrite_loops` then repairs SSA form. So a
copy does just what the original would have done, provided that each branch which it leaves out is
one that constants decide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from cipl.ir.analyses.effects import Effects
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.cfg import lay_out
from cipl.ir.editing.copying import can_duplicate
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Module
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.scalar.number_values import number_values_in
from cipl.passes.scalar.propagate_constants import propagate_constants_in
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.scalar.simplify import simplify_in
from cipl.passes.target import Target

MAX_COPIED = 80
"""Instructions, for one loop. Beside more work than that, a test or a counter costs little."""
MAX_GROWTH = 500
"""Once a pass has copied so many instructions of a program, it stops."""
MAX_SEEN = 200
"""A loop with more instructions is not looked at, which keeps these passes linear."""

Rewrite = Callable[[Function, Loop], list[Block]]
"""Gives the blocks that it has added. They are laid out in front of the loop, or `behind` it."""


def rewrite_loops(
    module: Module, target: Target, rewrite: Rewrite, *, behind: bool = False
) -> bool:
    """Rewrite loops that do not touch one another, inner ones first."""
    changed, growth = [], 0
    for function in module.functions.values():
        added: dict[Block, list[Block]] = {}
        touched: set[Block] = set()
        for loop in loops_of(function):
            is_free = growth < MAX_GROWTH and touched.isdisjoint(loop.blocks)
            if is_free and is_small(loop) and (blocks := rewrite(function, loop)):
                beside = max(loop.blocks, key=function.blocks.index) if behind else loop.header
                added[beside] = blocks
                growth += _size(blocks)
                touched.update(loop.blocks, loop.entries, (after for _, after in loop.exits()))
        if added:
            lay_out(function, before={} if behind else added, after=added if behind else {})
            construct_ssa(function)
            propagate_constants_in(function)
            propagate_copies_in(function)
            clean_blocks_in(function)
            simplify_in(function, target)
            changed.append(function)
    if changed:
        effects = Effects(module)
        for function in changed:
            number_values_in(function, effects, target)
            clean_blocks_in(function)
    return bool(changed)


def is_small(loop: Loop) -> bool:
    return _size(loop.blocks) + len(loop.header.phis) <= MAX_SEEN


def can_copy(blocks: Iterable[Block], limit: int = MAX_COPIED) -> bool:
    blocks = list(blocks)
    return _size(blocks) <= limit and all(can_duplicate(block, limit) for block in blocks)


def _size(blocks: Iterable[Block]) -> int:
    return sum(len(block.instructions) + 1 for block in blocks)
