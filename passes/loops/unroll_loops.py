"""Replace a loop of a few iterations by that many copies of its body.

    for (i = 1; i <= 2; i = i + 1)      =>      s = s + f(n - 1);
        s = s + f(n - i);                       s = s + f(n - 2);

It is right when the constants that the loop starts with show that the last copy cannot go around.
A loop that calls another function stays, so that `inline` still sees one call that is frequent.
"""

from __future__ import annotations

from functools import partial

from cipl.ir.analyses.constants import Region, constant_phis, follow
from cipl.ir.analyses.loops import Loop
from cipl.ir.editing.copying import duplicate_region
from cipl.ir.model import Block, Function, Module
from cipl.passes.loops._copying import can_copy, rewrite_loops
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

MAX_ITERATIONS = 8


def unroll_loops(module: Module, target: Target) -> bool:
    return rewrite_loops(module, target, partial(_unroll, module))


def _unroll(module: Module, function: Function, loop: Loop) -> list[Block]:
    callees = {name for block in loop.blocks for i in block.instructions for name in i.callees}
    if callees - {function.name} or not (iterations := _all_iterations(loop)):
        return []
    remark(module, loop.header.terminator.span, Topic.LOOP, "unrolled")
    added: list[Block] = []
    sources = loop.entries
    for iteration in iterations:
        copies = duplicate_region(iteration.successors, sources)
        added += copies.values()
        sources = [copies[latch] for latch in iteration.latches]
    return added


def _all_iterations(loop: Loop) -> list[Region] | None:
    """The last one may be no more than the test that fails."""
    iterations: list[Region] = []
    constants = constant_phis(loop.header, loop.entries)
    while constants and len(iterations) <= MAX_ITERATIONS:
        iteration = follow(loop, loop.header, constants)
        if not (iteration and iteration.decides_a_branch):
            break
        iterations.append(iteration)
        if not can_copy(block for each in iterations for block in each.successors):
            break
        if not iteration.latches:
            return iterations
        constants = iteration.carried
    return None
