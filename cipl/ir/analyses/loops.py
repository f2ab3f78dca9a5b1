"""Natural loops: a header, and the blocks that lead back to it without leaving its dominance."""

from __future__ import annotations

from collections.abc import Iterator

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.cfg import has_cycle
from cipl.ir.model import Block, Function, Jump, Phi
from cipl.ir.types import Variable

MAX_HEIGHT = 6
"""Loops with this many levels inside them are not reported. Their own time hardly counts, and
each block is then in few loops, which keeps the loop passes linear."""


class Loop:
    def __init__(
        self, header: Block, latches: list[Block], blocks: set[Block], dominators: Dominators
    ) -> None:
        self.dominators = dominators
        self.header = header
        self.latches = latches
        """The blocks that go back to the header."""
        self.entries = [block for block in dominators.predecessors[header] if block not in blocks]
        self.blocks = dict.fromkeys(sorted(blocks, key=dominators.rank.__getitem__))
        """In reverse postorder, with those of the inner loops."""

    def exits(self) -> Iterator[tuple[Block, Block]]:
        """The edges that leave it."""
        for block in self.blocks:
            for successor in block.successors:
                if successor not in self.blocks:
                    yield block, successor

    def on_every_way_to(self, ends: list[Block]) -> list[Block]:
        """The blocks that run on each path from the header to one of these, in their order."""
        chain = [self.dominators.common(ends)]
        while chain[-1] is not self.header:
            chain.append(self.dominators.parent[chain[-1]])
        return chain[::-1]

    def preheader(self) -> Block:
        """The one block from which the loop is entered, and nothing else is.

        If it has to be made, the caller gives it a place in the function's layout.
        """
        if len(self.entries) == 1 and isinstance(self.entries[0].terminator, Jump):
            return self.entries[0]
        preheader = Block("preheader")
        preheader.terminator = Jump(self.header, self.entries[0].terminator.span)
        for entry in self.entries:
            entry.redirect(self.header, preheader)
        for phi in self.header.phis:
            incoming = {entry: phi.incoming.pop(entry) for entry in self.entries}
            phi.incoming[preheader] = first = Variable(phi.result.type, phi.result.name)
            preheader.phis.append(Phi(first, incoming, phi.span))
        self.entries = [preheader]
        return preheader


def loops_of(function: Function) -> list[Loop]:
    """Most passes leave most graphs as they are, so the dominators are kept until edges change."""
    edges = [(block, block.successors) for block in function.blocks]
    if function.known_graph[0] != edges:
        function.known_graph = edges, has_cycle(function) and Dominators(function)
    return find_loops(dominators) if (dominators := function.known_graph[1]) else []


def find_loops(dominators: Dominators) -> list[Loop]:
    """Inner loops come before the loops around them."""
    loops = []
    depths = dict.fromkeys(dominators.order, 0)
    rank = dominators.rank
    for header in reversed(dominators.order):
        latches = [
            block
            for block in dominators.predecessors[header]
            if rank[block] >= rank[header] and dominators.dominates(header, block)
        ]
        if not latches:
            continue
        blocks = {header}
        pending = list(latches)
        while pending and depths[pending[-1]] < MAX_HEIGHT:
            if (block := pending.pop()) not in blocks:
                blocks.add(block)
                pending += dominators.predecessors[block]
        for block in blocks:
            depths[block] += MAX_HEIGHT if pending else 1
        if not pending:
            loops.append(Loop(header, latches, blocks, dominators))
    return loops
