"""Where each variable is live, as stretches of the function laid out in a line.

Every node has an even position, at which it reads; it writes at the odd one that follows. A range
is the sorted positions at which its variable comes to life and dies, in turn.

Liveness is solved on bit sets, for a batch of variables at a time. A batch visits only the blocks
where one of its variables is live, so neither a long function nor a crowded one is slow.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from cipl.ir.model import Block, Function, Instruction, Node, Phi
from cipl.ir.types import Variable

Range = list[int]

_BATCH_SIZE = 1024
_CROWD = 32


def stretches(live: Range) -> Iterator[tuple[int, int]]:
    return zip(live[::2], live[1::2], strict=True)


def overlap(large: Range, small: Range) -> bool:
    for start, end in stretches(small):
        index = bisect_right(large, start)
        if index % 2 or (index < len(large) and large[index] < end):
            return True
    return False


def absorb(large: Range, small: Range) -> None:
    """Add to `large` a range that does not overlap it."""
    for start, end in stretches(small):
        index = bisect_right(large, start)
        large[index:index] = start, end


class _Batch:
    """Its sets are ints with a bit for each variable, keyed by the index of a block."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.assigned: dict[int, int] = defaultdict(int)
        self.live_in: dict[int, int] = defaultdict(int)
        self.live_out: dict[int, int] = defaultdict(int)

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

    def bridge_gaps(self) -> None:
        """Call a crowd live all through a block that only interrupts it, such as an early return.

        That is safe, and spares each member a break in its range at each such block.
        """
        for before, live in list(self.live_out.items()):
            block = before + 1
            crowd = live & self.live_in.get(block + 1, 0) & ~self.live_in.get(block, 0)
            crowd &= ~self.assigned.get(block, 0)
            if crowd.bit_count() > _CROWD:
                self.live_in[block] |= crowd
                self.live_out[block] |= crowd

    def changes(self) -> Iterator[tuple[Variable, int]]:
        """Each variable that is live on just one side of the start of a block, with that block."""
        for block in sorted({*self.live_in, *(block + 1 for block in self.live_out)}):
            changed = self.live_in.get(block, 0) ^ self.live_out.get(block - 1, 0)
            while changed:
                index = changed.bit_length() - 1
                changed ^= 1 << index
                yield self.variables[index], block


class Ranges:
    def __init__(self, function: Function) -> None:
        self.of: dict[Variable, Range] = defaultdict(list)
        self.position: dict[Instruction, int] = {}
        self._batches: list[_Batch] = []
        self._bits: dict[Variable, tuple[_Batch, int]] = {}
        self._find_live_at_borders(function.blocks)

        starts = [0]
        for index, block in enumerate(function.blocks):
            starts.append(starts[-1] + 2 * (len(block.instructions) + 2))
            self._scan(block, index, starts[-2])
        for batch in self._batches:
            for variable, index in batch.changes():
                self.of[variable].append(starts[index])
        for live in self.of.values():
            live.sort()

    def _bit_of(self, variable: Variable) -> tuple[_Batch, int]:
        if variable not in self._bits:
            if len(self._bits) % _BATCH_SIZE == 0:
                self._batches.append(_Batch())
            batch = self._batches[-1]
            self._bits[variable] = batch, 1 << len(batch.variables)
            batch.variables.append(variable)
        return self._bits[variable]

    def _find_live_at_borders(self, blocks: list[Block]) -> None:
        indexes = {block: index for index, block in enumerate(blocks)}
        predecessors: list[list[int]] = [[] for _ in blocks]
        for index, block in enumerate(blocks):
            for successor in block.successors:
                predecessors[indexes[successor]].append(index)
            assigned = set()
            for node in block.nodes():
                if isinstance(node, Phi):
                    for source, value in node.incoming.items():
                        if isinstance(value, Variable):
                            batch, bit = self._bit_of(value)
                            batch.live_out[indexes[source]] |= bit
                else:
                    for value in node.operands:
                        if isinstance(value, Variable) and value not in assigned:
                            batch, bit = self._bit_of(value)
                            batch.live_in[index] |= bit
                assigned.add(node.result)
        for index, block in enumerate(blocks):
            for node in block.nodes():
                if node.result in self._bits:
                    batch, bit = self._bits[node.result]
                    batch.assigned[index] |= bit
        for batch in self._batches:
            batch.solve(predecessors)
            batch.bridge_gaps()

    def _scan(self, block: Block, index: int, start: int) -> None:
        """Go up the block, noting the births and deaths inside it."""
        alive: dict[Variable, bool] = {}

        def is_alive(variable: Variable) -> bool:
            if variable in alive or variable not in self._bits:
                return alive.get(variable, False)
            batch, bit = self._bits[variable]
            return bool(batch.live_out.get(index, 0) & bit)

        def assign(variable: Variable, position: int) -> None:
            self.of[variable] += (position,) if is_alive(variable) else (position, position + 1)
            alive[variable] = False

        def read(node: Node, position: int) -> None:
            for value in node.operands:
                if isinstance(value, Variable) and not is_alive(value):
                    self.of[value].append(position + 1)
                    alive[value] = True

        position = start + 2 * (len(block.instructions) + 1)
        read(block.terminator, position)
        for instruction in reversed(block.instructions):
            position = self.position[instruction] = position - 2
            if instruction.result:
                assign(instruction.result, position + 1)
            read(instruction, position)
        for phi in block.phis:
            assign(phi.result, start)
