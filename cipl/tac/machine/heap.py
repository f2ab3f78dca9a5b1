"""The blocks of `mema`, under the addresses that the reference would give them.

A program may print an address, keep it in an int, or index past the end of a block into the next
one, so the heap can find a block by number. It lets go of the blocks that nothing else holds
whenever it has doubled. A block whose address has become a mere number is pinned until `memf`.
"""

from __future__ import annotations

import gc
import weakref
from collections import deque
from typing import Final

from cipl.tac.machine.watch import Watch
from cipl.tac.values import CHARS, HEAP_BASE, HEAP_END, Block, FreedBlock

CELL_BYTES: Final = 8

_BLOCK_WEIGHT: Final = 24
"""What a block costs beside its cells, in cells."""
_FIRST_SWEEP: Final = 1 << 20
_SMALL: Final = 64


class Heap:
    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self.blocks: dict[int, Block] = {}
        self.large: dict[int, int] = {}
        """The size at each base, for blocks whose start is too far to find by counting down."""
        self.pinned: dict[int, Block] = {}
        self.top, self.ceiling = HEAP_BASE, HEAP_END
        # The reference allocates from its largest free stretch, which is the one at the top. A
        # freed block joins the hole before it, and only without one the stretch after it.
        self.hole_ends: set[int] = set()
        self.freed: deque[range] = deque(maxlen=1024)
        """The latest, to tell a use after `memf` from a wild address."""
        self.weight = 0
        self.next_sweep = self.next_full_sweep = _FIRST_SWEEP

    def allocate(self, size: int) -> Block | None:
        if not 0 < size <= HEAP_END - HEAP_BASE:
            return None
        if self.weight > self.next_sweep:
            self._sweep()
        if self.top + size > self.ceiling and not self._move_to_largest_gap(size):
            return None
        base = self.top
        if size > _SMALL:
            self.watch.reserve(size * CELL_BYTES)
            self.large[base] = size
        block = self.blocks[base] = Block(CHARS[:1])
        block *= size
        block.base = base
        self.top += size
        self.weight += size + _BLOCK_WEIGHT
        return block

    def free(self, base: int) -> None:
        """As on the reference, an address that starts no block is ignored."""
        if (block := self.blocks.pop(base, None)) is None:
            return
        end = base + len(block)
        self.large.pop(base, None)
        self.pinned.pop(base, None)
        self.freed.append(range(base, end))
        self.weight -= len(block) + _BLOCK_WEIGHT
        block.clear()
        block.__class__ = FreedBlock
        if end == self.top and base not in self.hole_ends:
            self.top = base
        elif end == self.top or end in self.blocks:
            self.hole_ends.add(end)
        self.hole_ends.discard(base)

    def find(self, address: int) -> Block | None:
        for base in range(address, address - _SMALL, -1):
            if (block := self.blocks.get(base)) is not None:
                return block if address < base + len(block) else None
        for base, size in self.large.items():
            if base <= address < base + size:
                return self.blocks[base]
        return None

    def pin(self, block: Block) -> None:
        if self.blocks.get(block.base) is block:
            self.pinned[block.base] = block

    def _sweep(self) -> None:
        references = list(map(weakref.ref, self.blocks.values()))
        self.blocks.clear()
        if self.weight > self.next_full_sweep:
            gc.collect()  # Reference counts leave cycles behind.
        self.blocks = {block.base: block for weak in references if (block := weak()) is not None}
        survivors = sum(map(len, self.blocks.values())) + _BLOCK_WEIGHT * len(self.blocks)
        if self.weight > self.next_full_sweep:
            self.next_full_sweep = 4 * survivors + 2 * _FIRST_SWEEP
        self.weight, self.next_sweep = survivors, 2 * survivors + _FIRST_SWEEP
        self.large = {base: size for base, size in self.large.items() if base in self.blocks}
        self.hole_ends = {end for end in self.hole_ends if end in self.blocks or end == self.top}

    def _move_to_largest_gap(self, size: int) -> bool:
        """The addresses above are used up: go back to some that have become free."""
        self._sweep()
        bases = sorted(self.blocks)
        ends = [base + len(self.blocks[base]) for base in bases]
        gap = max(map(range, [HEAP_BASE, *ends], [*bases, HEAP_END]), key=len)
        self.top, self.ceiling = gap.start, gap.stop
        self.hole_ends.clear()
        return size <= len(gap)
