"""The blocks of `mema`, under the addresses that the reference would give them.

A program may print an address, keep it in an int, or index past the end of a block into the next
one, so the heap can find a block by number. It keeps the latest blocks alive, and older ones last
as long as something points to them. One whose address has become a mere number is pinned.
"""

from __future__ import annotations

import gc
import weakref
from collections import deque
from operator import attrgetter
from typing import Final

from cipl.tac.machine.watch import Watch
from cipl.tac.values import CHARS, HEAP_BASE, HEAP_END, Block, FreedBlock

CELL_BYTES: Final = 8

_BLOCK_WEIGHT: Final = 24
"""What a block costs beside its cells, in cells."""
_YOUNG_WEIGHT: Final = 1 << 20
_SMALL: Final = 64
_EMPTY_CELLS: Final = tuple(CHARS[:1] * size for size in range(_SMALL + 1))


class Heap:
    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self.young: dict[int, Block] = {}
        self.old: dict[int, weakref.ref[Block]] = {}
        self.large: dict[int, int] = {}
        """The size at each base, for blocks whose start is too far to find by counting down."""
        self.pinned: dict[int, Block] = {}
        self.top, self.ceiling = HEAP_BASE, HEAP_END
        # The reference allocates from its largest free stretch, which is the one at the top. A
        # freed block joins the hole before it, and only without one the stretch after it.
        self.hole_ends: set[int] = set()
        self.freed: deque[range] = deque(maxlen=1024)
        """The latest, to tell a use after `memf` from a wild address."""
        self.young_weight = self.old_weight = 0
        self.next_sweep = 2 * _YOUNG_WEIGHT

    def allocate(self, size: int) -> Block | None:
        if self.young_weight > _YOUNG_WEIGHT:
            self._let_go()
        if size <= 0 or (self.top + size > self.ceiling and not self._move_to_largest_gap(size)):
            return None
        base = self.top
        if size <= _SMALL:
            block = Block(_EMPTY_CELLS[size])
        else:
            self.watch.reserve(size * CELL_BYTES)
            self.large[base] = size
            block = Block(_EMPTY_CELLS[1])
            block *= size
        block.base = base
        self.young[base] = block
        self.top = base + size
        self.young_weight += size + _BLOCK_WEIGHT
        return block

    def free(self, base: int) -> None:
        """As on the reference, an address that starts no block is ignored."""
        if (block := self._block_at(base)) is None:
            return
        end = base + len(block)
        if self.young.pop(base, None):
            self.young_weight -= len(block) + _BLOCK_WEIGHT
        for index in (self.old, self.large, self.pinned):
            index.pop(base, None)
        self.freed.append(range(base, end))
        block.clear()
        block.__class__ = FreedBlock
        if end == self.top and base not in self.hole_ends:
            self.top = base
        elif end == self.top or self._block_at(end):
            self.hole_ends.add(end)
        self.hole_ends.discard(base)

    def _block_at(self, base: int) -> Block | None:
        if (block := self.young.get(base)) is None and base in self.old:
            return self.old[base]()
        return block

    def find(self, address: int) -> Block | None:
        for base in range(address, address - _SMALL, -1):
            if (block := self._block_at(base)) is not None:
                return block if address < base + len(block) else None
        for base, size in self.large.items():
            if base <= address < base + size:
                return self._block_at(base)
        return None

    def blocks(self) -> list[Block]:
        old = (block for reference in self.old.values() if (block := reference()) is not None)
        return [*old, *self.young.values()]

    def pin(self, block: Block) -> None:
        if block.base not in self.pinned and self._block_at(block.base) is block:
            self.pinned[block.base] = block

    def clear(self) -> None:
        for index in (self.old, self.young, self.pinned):
            index.clear()

    def _let_go(self) -> None:
        """Hold the young blocks only weakly from now on."""
        self.old.update(zip(self.young, map(weakref.ref, self.young.values()), strict=True))
        self.young.clear()
        self.old_weight += self.young_weight
        self.young_weight = 0
        if self.old_weight > self.next_sweep:
            self._sweep()

    def _sweep(self) -> None:
        """Forget the blocks that have gone. Sweeps get rarer as the heap grows."""
        gc.collect()  # Reference counts leave cycles behind.
        for base in [base for base, reference in self.old.items() if reference() is None]:
            del self.old[base]
        self.large = {base: size for base, size in self.large.items() if base in self.old}
        self.hole_ends = {end for end in self.hole_ends if end in self.old or end == self.top}
        self.old_weight = sum(self.large.values()) + _BLOCK_WEIGHT * len(self.old)
        self.next_sweep = 4 * self.old_weight + 2 * _YOUNG_WEIGHT

    def _move_to_largest_gap(self, size: int) -> bool:
        """The addresses above are used up: go back to some that have become free."""
        if size > HEAP_END - HEAP_BASE:
            return False
        self._let_go()
        self._sweep()
        blocks = sorted(self.blocks(), key=attrgetter("base"))
        starts = [HEAP_BASE, *(block.base + len(block) for block in blocks)]
        gap = max(map(range, starts, [*(block.base for block in blocks), HEAP_END]), key=len)
        self.top, self.ceiling = gap.start, gap.stop
        self.hole_ends.clear()
        return size <= len(gap)
