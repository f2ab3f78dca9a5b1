"""Basic blocks, and the regions that they form. A block is known by its first position."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from typing import Final

from cipl.base.tuples import NamedTuple
from cipl.tac.endings import Ending
from cipl.tac.program import (
    JUMPS,
    Constant,
    Instruction,
    Label,
    Opcode,
    Operand,
    Program,
    Temporary,
)

_TRANSFERS: Final = JUMPS | {Opcode.CALL}
_ENDS_BLOCK: Final = JUMPS | {Opcode.RETURN}


class Block(NamedTuple):
    positions: range
    """Empty for the block past the last instruction. A `call` does not end a block."""
    successors: tuple[int, ...]
    """After a branch: first the destination, then the next block."""


def destination(instruction: Instruction) -> int:
    label = instruction.sources[0]
    assert isinstance(label, Label)
    return label.position


def argument_count(call: Instruction) -> int:
    count = call.sources[1]
    assert isinstance(count, Constant) and isinstance(count.value, int)
    return count.value


def is_computed(instruction: Instruction) -> bool:
    """Whether it is a jump or a call whose destination is known only when it runs."""
    return instruction.opcode in _TRANSFERS and not isinstance(instruction.sources[0], Label)


def is_computed_jump(instruction: Instruction) -> bool:
    return instruction.opcode in JUMPS and is_computed(instruction)


def successors_of(instruction: Instruction, position: int) -> tuple[int, ...]:
    """Where it is known to go on within its call. For a branch, the destination comes first."""
    onward = () if instruction.opcode in (Opcode.JUMP, Opcode.RETURN) else (position + 1,)
    is_known_jump = instruction.opcode in JUMPS and not is_computed(instruction)
    return (destination(instruction), *onward) if is_known_jump else onward


class Blocks(dict[int, Block]):
    def __init__(self, program: Program, endings: dict[int, Ending]) -> None:
        self.instructions = instructions = program.instructions
        self.endings = endings
        leaders = {len(instructions)}
        for position, instruction in enumerate(instructions):
            if instruction.opcode in _TRANSFERS and not is_computed(instruction):
                leaders.add(destination(instruction))
            if instruction.opcode in _ENDS_BLOCK or position in endings:
                leaders.add(position + 1)
        self.leaders = sorted(leaders)
        self[len(instructions)] = Block(range(len(instructions), len(instructions)), ())

    def __missing__(self, start: int) -> Block:
        """A block can start anywhere, since a computed jump can land anywhere."""
        stop = self.leaders[bisect_right(self.leaders, start)]
        last = stop - 1
        successors = () if last in self.endings else successors_of(self.instructions[last], last)
        return self.setdefault(start, Block(range(start, stop), successors))

    def operands(self, position: int) -> list[Operand]:
        ending = self.endings.get(position)
        return ending.operands if ending else self.instructions[position].operands()

    @cached_property
    def temporaries(self) -> list[Temporary]:
        """All that the program names. Any of them may be read after a computed jump."""
        operands = (each for at in range(len(self.instructions)) for each in self.operands(at))
        return sorted({operand for operand in operands if isinstance(operand, Temporary)})


def reverse_postorder(
    roots: Iterable[int],
    successors: Callable[[int], Sequence[int]],
    within: Container[int] | None = None,
) -> list[int]:
    order, seen = [], set()
    path = [(-1, iter(roots))]
    while path:
        block, children = path[-1]
        for child in children:
            if child not in seen and (within is None or child in within):
                seen.add(child)
                path.append((child, iter(successors(child))))
                break
        else:
            order.append(block)
            path.pop()
    return order[-2::-1]


class Sweeps:
    """A work list that goes through the blocks in one order, and then again while any are left."""

    def __init__(self, order: list[int], first: Iterable[int]) -> None:
        self.order = order
        self.ranks = {block: rank for rank, block in enumerate(order)}
        self.queued = set(first)
        self.due = sorted(self.ranks[block] for block in self.queued)
        self.now = -1

    def add(self, block: int) -> None:
        if block not in self.queued:
            self.queued.add(block)
            wait = (self.ranks[block] - self.now - 1) % len(self.order)
            heappush(self.due, self.now + 1 + wait)

    def __iter__(self) -> Iterator[int]:
        while self.due:
            self.now = heappop(self.due)
            block = self.order[self.now % len(self.order)]
            self.queued.remove(block)
            yield block


class Region:
    """All that one activation can execute from an entry on."""

    def __init__(self, entry: int, blocks: Blocks) -> None:
        self.entry = entry
        self.blocks = blocks
        self.order = reverse_postorder([entry], self.successors)

    def successors(self, block: int) -> tuple[int, ...]:
        return self.blocks[block].successors

    def instructions(self, block: int) -> list[Instruction]:
        positions = self.blocks[block].positions
        return self.blocks.instructions[positions.start : positions.stop]

    @cached_property
    def predecessors(self) -> dict[int, list[int]]:
        predecessors: dict[int, list[int]] = {block: [] for block in self.order}
        for block in self.order:
            for successor in self.successors(block):
                predecessors[successor].append(block)
        return predecessors

    @cached_property
    def is_leaf(self) -> bool:
        call = Opcode.CALL
        return all(each.opcode is not call for at in self.order for each in self.instructions(at))

    @cached_property
    def result_counts(self) -> set[int]:
        """How many values each `return` pushes."""
        lasts = (last for block in self.order for last in self.instructions(block)[-1:])
        return {len(last.sources) for last in lasts if last.opcode is Opcode.RETURN}

    @cached_property
    def live_in(self) -> dict[int, int]:
        """For each block, a bit for each temporary whose value on entry may be read."""
        live, written = {}, {}
        for block in self.order:
            live[block], written[block] = self._reads_and_writes(block)
        work = Sweeps(self.order[::-1], self.order)
        for block in work:
            for predecessor in self.predecessors[block]:
                if news := live[block] & ~written[predecessor] & ~live[predecessor]:
                    live[predecessor] |= news
                    work.add(predecessor)
        return live

    def live_out(self, block: int) -> int:
        live = 0
        for successor in self.successors(block):
            live |= self.live_in[successor]
        return live

    def live_at_entry(self) -> list[int]:
        live = self.live_in[self.entry]
        return [number for number in range(live.bit_length()) if live >> number & 1]

    def _reads_and_writes(self, block: int) -> tuple[int, int]:
        reads = writes = 0
        for position, instruction in enumerate(self.instructions(block), block):
            operands, target = self.blocks.operands(position), instruction.target
            overwrites = 0
            if position in self.blocks.endings:
                pass
            elif is_computed_jump(instruction):
                operands = [*self.blocks.temporaries]
            elif isinstance(target, Temporary) and instruction.opcode is not Opcode.CHTOINT:
                operands, overwrites = operands[1:], 1 << target.number
            for operand in operands:
                if isinstance(operand, Temporary):
                    reads |= 1 << operand.number & ~writes
            writes |= overwrites
        return reads, writes
