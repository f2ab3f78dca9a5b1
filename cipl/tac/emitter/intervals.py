"""Where each variable is live, as stretches of the function laid out in a line.

Every node has an even position, at which it reads; it writes at the odd one that follows. A range
is the sorted positions at which its variable comes to life and dies, in turn.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from cipl.ir.analyses.liveness import Batch, LiveBits
from cipl.ir.model import Block, Function, Instruction, Node
from cipl.ir.types import Variable

Range = list[int]

_CROWD = 32
"""Fewer variables cost little to interrupt, and exact ranges let more of them share a place."""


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


class Web:
    """Variables that share one place, and the range in which any of them is live."""

    __slots__ = ("live", "members", "place")

    def __init__(self, variable: Variable, live: Range) -> None:
        self.members = [variable]
        self.live = live
        self.place = ""


def _bridge_gaps(batch: Batch) -> None:
    """Call a crowd live all through a block that only interrupts it, such as an early return.

    That is safe, and spares each member a break in its range at each such block.
    """
    for before, live in list(batch.live_out.items()):
        block = before + 1
        crowd = live & batch.live_in.get(block + 1, 0) & ~batch.live_in.get(block, 0)
        crowd &= ~batch.assigned.get(block, 0)
        if crowd.bit_count() > _CROWD:
            batch.live_in[block] |= crowd
            batch.live_out[block] |= crowd


def _changes(batch: Batch) -> Iterator[tuple[Variable, int]]:
    """Each variable that is live on just one side of the start of a block, with that block."""
    for block in sorted({*batch.live_in, *(block + 1 for block in batch.live_out)}):
        changed = batch.live_in.get(block, 0) ^ batch.live_out.get(block - 1, 0)
        for variable in batch.members(changed):
            yield variable, block


class Ranges:
    def __init__(self, function: Function) -> None:
        self.of: dict[Variable, Range] = defaultdict(list)
        self.position: dict[Instruction, int] = {}
        borders = LiveBits(function)
        self._bits = borders.bits
        for batch in borders.batches:
            _bridge_gaps(batch)

        starts = [0]
        for index, block in enumerate(function.blocks):
            starts.append(starts[-1] + 2 * (len(block.instructions) + 2))
            self._scan(block, index, starts[-2])
        for batch in borders.batches:
            for variable, index in _changes(batch):
                self.of[variable].append(starts[index])
        for live in self.of.values():
            live.sort()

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
