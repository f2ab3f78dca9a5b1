"""Leave a loop at the place where a flag is set that is bound to end it.

    for (; !found && l;)                        for (; l; %l)
        if (?l == k) found = 1;         =>          if (?l == k) { found = 1; break; }
        else %l;

This is jump threading across the back edge. The way from the assignment out of the loop is copied:
the rest of its iteration, and what runs of the next one. That is right when the constants that the
assignment gives show that the next one cannot go around.
"""

from __future__ import annotations

from cipl.ir.analyses.constants import Region, constant_phis, follow
from cipl.ir.analyses.loops import Loop
from cipl.ir.editing.copying import duplicate_region
from cipl.ir.model import Block, Function, Module
from cipl.passes.loops._copying import can_copy, rewrite_loops
from cipl.passes.target import Target

MAX_WAY_OUT = 30
"""Instructions. A loop may have several."""


def thread_flags(module: Module, target: Target) -> bool:
    return rewrite_loops(module, target, _thread)


def _thread(function: Function, loop: Loop) -> list[Block]:
    added: list[Block] = []
    for join in loop.blocks:
        for source in list(join.phis[0].incoming) if join.phis else ():
            sources = [source]
            for part in _way_out(loop, source, join) if source in loop.blocks else ():
                copies = duplicate_region(part.successors, sources)
                added += copies.values()
                sources = [copies[latch] for latch in part.latches]
    return added


def _way_out(loop: Loop, source: Block, join: Block) -> list[Region]:
    constants = constant_phis(join, [source])
    parts = []
    for start in dict.fromkeys([join, loop.header]):
        if not (constants and (part := follow(loop, start, constants))):
            return []
        if join in part.successors.get(source, ()):
            return []  # It would copy the edge that is about to be moved.
        parts.append(part)
        constants = part.carried
    blocks = [block for part in parts for block in part.successors]
    return parts if not parts[-1].latches and can_copy(blocks, MAX_WAY_OUT) else []
