"""Which blocks lie on every path to which.

Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm" (2001).
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property

from cipl.ir.cfg import predecessors, ranks
from cipl.ir.model import Block, Function


class Dominators:
    """The dominator tree of the reachable blocks."""

    def __init__(self, function: Function) -> None:
        self.rank = ranks(function)
        self.order = list(self.rank)
        self.predecessors = predecessors(function)
        self.parent = self._immediate_dominators()
        self.children: dict[Block, list[Block]] = {block: [] for block in self.order}
        for block in self.order[1:]:
            self.children[self.parent[block]].append(block)

    def _immediate_dominators(self) -> dict[Block, Block]:
        rank = self.rank
        # Deepest first, so that the arms of a long `else if` climb the tree once between them.
        joins = {}
        parents = [0]
        for block in self.order[1:]:
            sources = [rank[source] for source in self.predecessors[block] if source in rank]
            if len(sources) > 1:
                sources.sort(reverse=True)
                joins[len(parents)] = sources
            parents.append(sources[-1])  # it comes earlier, so this is a tree to start from
        changed = True
        while changed:
            changed = False
            for join, sources in joins.items():
                common = sources[0]
                for other in sources:
                    while common != other:
                        if common > other:
                            common = parents[common]
                        else:
                            other = parents[other]
                if parents[join] != common:
                    parents[join] = common
                    changed = True
        return {block: self.order[parents[rank[block]]] for block in self.order[1:]}

    def traverse(self) -> Iterator[tuple[Block, bool]]:
        """Each block twice, depth first: with True on the way down, and False on the way up."""
        pending = [(self.order[0], True)]
        while pending:
            block, entering = visit = pending.pop()
            yield visit
            if entering:
                pending.append((block, False))
                for child in reversed(self.children[block]):
                    pending.append((child, True))

    @cached_property
    def subtree(self) -> dict[Block, range]:
        """Number the blocks in preorder: those that a block dominates are then one range."""
        sizes = dict.fromkeys(self.order, 1)
        for block in self.order[:0:-1]:
            sizes[self.parent[block]] += sizes[block]
        ranges = {self.order[0]: range(len(sizes))}
        for block in self.order:
            start = ranges[block].start + 1
            for child in self.children[block]:
                ranges[child] = range(start, start + sizes[child])
                start += sizes[child]
        return ranges

    def dominates(self, upper: Block, lower: Block) -> bool:
        """A block dominates itself."""
        return self.subtree[lower].start in self.subtree[upper]

    def common(self, blocks: Collection[Block]) -> Block:
        """The lowest block that dominates all of these."""
        top = min(blocks, key=self.rank.__getitem__)
        for block in blocks:
            while not self.dominates(top, block):
                top = self.parent[top]
        return top

    def between(self, upper: Block, lower: Block, limit: int = 40) -> set[Block] | None:
        """The blocks that may run after `upper` has last run and before `lower`, which it
        dominates. None if there are more than `limit`, which keeps the askers linear."""
        found: set[Block] = set()
        pending = [lower]
        while pending:
            for block in self.predecessors[pending.pop()]:
                if block is not upper and block not in found:
                    if len(found) == limit:
                        return None
                    found.add(block)
                    pending.append(block)
        return found

    def frontiers(self) -> dict[Block, list[Block]]:
        """For each block, the joins where its dominance ends."""
        frontiers: dict[Block, list[Block]] = {block: [] for block in self.order}
        for join in self.order[1:]:
            for runner in self.predecessors[join]:
                while runner in frontiers and runner is not self.parent[join]:
                    if frontiers[runner][-1:] == [join]:
                        break
                    frontiers[runner].append(join)
                    runner = self.parent[runner]
        return frontiers
