"""Leave a loop at the place where a flag is set that ends it, or that stays set.

    for (; !found && l;)                        for (; l; %l)
        if (?l == k) found = 1;         =>          if (?l == k) { found = 1; break; }
        else %l;

This is jump threading across the back edge. What runs after the assignment is copied, without the
branches that the flag decides: the rest of its iteration, and then the next one. That is right when
the next one cannot go around. It is also right when every iteration keeps the flag as it is, and
the copy is then a second loop.
"""

from __future__ import annotations

from cipl.ir.analyses.constants import constant_phis, follow, steady_constants
from cipl.ir.analyses.loops import Loop
from cipl.ir.editing.copying import duplicate_region, enter_copy
from cipl.ir.model import Block, Function, Module
from cipl.passes.loops._copying import can_copy, rewrite_loops
from cipl.passes.target import Target

MAX_REST = 20
"""Instructions, from the assignment to the end of its iteration. A loop may have several."""
MAX_STATES = 3


def thread_flags(module: Module, target: Target) -> bool:
    return rewrite_loops(module, target, _thread, behind=True)


def _thread(function: Function, loop: Loop) -> list[Block]:
    added: list[Block] = []
    headers: dict[object, Block] = {}
    """Of the copy for each state of the flags."""
    edges = [(b, join) for join in loop.blocks for phi in join.phis[:1] for b in phi.incoming]
    for source, join in edges:
        if source not in loop.blocks or not (flags := constant_phis(join, [source])):
            continue
        rest = None if join is loop.header else follow(loop, join, flags)
        if join is not loop.header:
            flags = rest.carried if rest and can_copy(rest.successors, MAX_REST) else {}
        flags = steady_constants(loop, flags)
        later = follow(loop, loop.header, flags) if flags else None
        if not (later and later.decides_a_branch and can_copy(later.successors)):
            continue
        if (state := frozenset(flags.items())) not in headers:
            if len(headers) == MAX_STATES:
                continue
            added += (copies := duplicate_region(later.successors, [], goes_around=True)).values()
            headers[state] = copies[loop.header]
        sources = [source]
        if rest:
            added += (copies := duplicate_region(rest.successors, sources)).values()
            sources = [copies[latch] for latch in rest.latches]
        for each in sources:
            enter_copy(each, loop.header, headers[state])
    return added
