"""Find the loops of a region, and how they nest.

A loop is a strongly connected set of blocks, and its headers are those entered from outside.
Without the edges to its headers, what is still strongly connected is an inner loop (Steensgaard,
"Sequentializing Program Dependence Graphs for Irreducible Programs", 1993).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from cipl.tac.flow import Region, reverse_postorder

_MAX_NESTING: Final = 14
"""Python refuses to nest more than 20 loops and `try` statements."""


class Loop:
    def __init__(self, blocks: list[int], headers: list[int], entries: int) -> None:
        self.blocks: dict[int, None] = dict.fromkeys(blocks)
        self.headers: dict[int, None] = dict.fromkeys(headers)
        self.entries = entries
        """How many edges come in from outside."""
        self.inner: dict[int, Loop] = {}
        """The loops directly inside, by each of their blocks."""


def find_loops(region: Region) -> Loop:
    """The whole region, as a loop without headers that holds the real ones."""
    whole = Loop(region.order, [], 0)
    work = [(whole, 1)]
    for outer, nesting in work:
        for blocks in _cycles(region, [at for at in outer.blocks if at not in outer.headers]):
            loop = _loop(region, blocks, flat=nesting == _MAX_NESTING)
            outer.inner |= dict.fromkeys(blocks, loop)
            work.append((loop, nesting + 1))
    return whole


def _loop(region: Region, blocks: list[int], flat: bool) -> Loop:
    """A flat loop also has a header for each jump back, which leaves no loop inside it."""
    members = set(blocks)
    headers, entries = [], 0
    for block in blocks:
        predecessors = region.predecessors[block]
        entering = sum(other not in members for other in predecessors) + (block == region.entry)
        entries += entering
        if entering or (flat and max(predecessors) >= block):
            headers.append(block)
    return Loop(blocks, headers, entries)


def _cycles(region: Region, blocks: list[int]) -> Iterator[list[int]]:
    """Kosaraju's strongly connected components, but for single blocks that do not repeat."""
    unclaimed = set(blocks)
    for first in reverse_postorder(blocks, region.successors, unclaimed):
        if first in unclaimed:
            component = reverse_postorder([first], region.predecessors.__getitem__, unclaimed)
            unclaimed.difference_update(component)
            if len(component) > 1 or first in region.successors(first):
                yield sorted(component)
