"""Which variables may still be read, at the borders of each block. It works on both forms.

The equations are solved on bit sets, for a batch of variables at a time. A batch visits only the
blocks where one of its variables is live, so neither a long function nor a crowded one is slow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush

from cipl.base.tuples import NamedTuple
from cipl.ir.model import Block, Function, Phi
from cipl.ir.types import Variable

VariableSet = dict[Variable, None]
"""A set in a repeatable order."""

_BATCH_SIZE = 1024
"""Operations on ints of so many bits cost little more than on small ones."""


class Liveness(NamedTuple):
    live_in: dict[Block, VariableSet]
    """Without the results of the block's own phis."""
    live_out: dict[Block, VariableSet]
    """With what the successors' phis take from the block."""


def liveness(function: Function, wanted: Callable[[Variable], bool] = bool) -> Liveness:
    blocks = function.blocks
    answer = Liveness({block: {} for block in blocks}, {block: {} for block in blocks})
    for batch in LiveBits(function, wanted).batches:
        for sets, bit_sets in zip(answer, (batch.live_in, batch.live_out), strict=True):
            for index, bits in bit_sets.items():
                sets[blocks[index]] |= dict.fromkeys(batch.members(bits))
    return answer


class Batch:
    """Its sets are ints with a bit for each variable, keyed by the index of a block."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.assigned: dict[int, int] = defaultdict(int)
        self.live_in: dict[int, int] = defaultdict(int)
        self.live_out: dict[int, int] = defaultdict(int)

    def members(self, bits: int) -> Iterator[Variable]:
        while bits:
            lowest = bits & -bits
            bits ^= lowest
            yield self.variables[lowest.bit_length() - 1]

    def solve(self, predecessors: list[list[int]]) -> None:
        waiting = {*self.live_in, *self.live_out}
        last_first = [-block for block in waiting]
        heapify(last_first)
        while last_first:
            waiting.remove(block := -heappop(last_first))
            self.live_in[block] |= self.live_out[block] & ~self.assigned.get(block, 0)
            live = self.live_in[block]
            for source in predecessors[block]:
                if live & ~self.live_out.get(source, 0):
                    self.live_out[source] |= live
                    if source not in waiting:
                        waiting.add(source)
                        heappush(last_first, -source)


class LiveBits:
    """The same facts as `liveness` gives, for a caller that cannot afford a set for each block."""

    def __init__(self, function: Function, wanted: Callable[[Variable], bool] = bool) -> None:
        self.batches: list[Batch] = []
        self.bits: dict[Variable, tuple[Batch, int]] = {}
        """Of each variable that is live at some border."""
        indexes = {block: index for index, block in enumerate(function.blocks)}
        predecessors: list[list[int]] = [[] for _ in indexes]
        for block, index in indexes.items():
            for successor in block.successors:
                predecessors[indexes[successor]].append(index)
            self._note_uses(block, indexes, wanted)
        for block, index in indexes.items():
            for node in block.nodes():
                if node.result in self.bits:
                    batch, bit = self.bits[node.result]
                    batch.assigned[index] |= bit
        for batch in self.batches:
            batch.solve(predecessors)

    def _note_uses(
        self, block: Block, indexes: dict[Block, int], wanted: Callable[[Variable], bool]
    ) -> None:
        assigned = set()
        for node in block.nodes():
            if isinstance(node, Phi):
                for source, value in node.incoming.items():
                    if isinstance(value, Variable) and wanted(value):
                        batch, bit = self._bit_of(value)
                        batch.live_out[indexes[source]] |= bit
            else:
                for value in node.operands:
                    if isinstance(value, Variable) and value not in assigned and wanted(value):
                        batch, bit = self._bit_of(value)
                        batch.live_in[indexes[block]] |= bit
            assigned.add(node.result)

    def _bit_of(self, variable: Variable) -> tuple[Batch, int]:
        if variable not in self.bits:
            if len(self.bits) % _BATCH_SIZE == 0:
                self.batches.append(Batch())
            batch = self.batches[-1]
            self.bits[variable] = batch, 1 << len(batch.variables)
            batch.variables.append(variable)
        return self.bits[variable]
