"""How often each block runs in one run of the program.

Outside loops and recursions the figure is a bound, which is right for every input. Inside them it
is a guess, which only serves to put blocks in order.
"""

from __future__ import annotations

from itertools import accumulate

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.loops import find_loops
from cipl.ir.model import Block, Function, Module

ITERATIONS = 1000.0
"""What a loop, a recursion or a map is taken to repeat. A lower frequency is thus a bound."""
_HIGHEST = 1e100


def frequencies(module: Module, graph: CallGraph) -> dict[Block, float]:
    calls = dict.fromkeys(module.functions, 0.0)
    if module.entry:
        calls[module.entry] = 1
    result = {}
    for component in reversed(graph.components):
        entries = sum(calls[name] for name in component)
        if component[0] in graph.recursive:
            entries *= ITERATIONS
        for name in component:
            for block, depth in loop_depths(module.functions[name]).items():
                result[block] = runs = min(entries * ITERATIONS ** min(depth, 9), _HIGHEST)
                for instruction in block.instructions:
                    for callee in instruction.callees:
                        calls[callee] += runs if instruction.callee else runs * ITERATIONS
    return result


def loop_depths(function: Function) -> dict[Block, int]:
    dominators = Dominators(function)
    depths, rank = dict.fromkeys(dominators.order, 0), dominators.rank
    known: set[tuple[Block, Block]] = set()
    for loop in find_loops(dominators):
        known.update((latch, loop.header) for latch in loop.latches)
        for block in loop.blocks:
            depths[block] += 1
    # Any other cycle lies between the ends of the edges that go back.
    changes = [0] * (len(rank) + 1)
    for block in rank:
        for successor in block.successors:
            if rank[successor] <= rank[block] and (block, successor) not in known:
                changes[rank[successor]] += 1
                changes[rank[block] + 1] -= 1
    return {
        block: depths[block] + more for block, more in zip(rank, accumulate(changes), strict=False)
    }
