"""Look at a whole program once, to see how far its translation can go.

Most programs use the stack only to pass arguments and results. If its depth within the frame is
known at every instruction, and nothing takes its address, it is *regular*: `param` sets a Python
local, and `call` is a Python call with arguments. Any other program works on the real stack.
"""

from __future__ import annotations

from typing import Final

from cipl.tac.flow import Blocks, Region, argument_count, destination, is_computed
from cipl.tac.machine.state import Machine
from cipl.tac.program import (
    TEMPORARIES,
    AddressOf,
    Instruction,
    Opcode,
    Parameter,
    Register,
    Temporary,
)

_MAX_SLOTS: Final = 4096


class Survey:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.instructions = machine.program.instructions
        self.blocks = Blocks(machine.program, machine.endings)
        self.regions: dict[int, Region] = {}
        self.computes_jumps = any(map(is_computed, self.instructions))
        self.translatable = True
        """Unless it names a temporary past the last, which is a fault or a special register."""
        self.reads_return_address = False
        for instruction in self.instructions:
            for operand in instruction.operands():
                if isinstance(operand, Temporary) and operand.number >= TEMPORARIES:
                    self.translatable = False
                self.reads_return_address |= operand is Register.RETURN_ADDRESS
        self.regular = not (self.computes_jumps or self.reads_return_address) and self._is_regular()

    @property
    def frame_names(self) -> list[str]:
        """The locals that hold `$f` and `$ra`, where those are needed."""
        return [] if self.regular else ["frame", "back"] if self.reads_return_address else ["frame"]

    def region(self, entry: int) -> Region:
        if entry not in self.regions:
            self.regions[entry] = Region(entry, self.blocks)
        return self.regions[entry]

    def result_count(self, position: int) -> int:
        """How many values the `call` at a position leaves, in a regular program."""
        if counts := self.region(destination(self.instructions[position])).result_counts:
            return max(counts)
        # The callee never returns, so any answer is right. This one suits the caller.
        following = self.instructions[position + 1 : position + 2]
        return sum(instruction.opcode is Opcode.POP for instruction in following)

    def _is_regular(self) -> bool:
        activations = [(self.machine.program.start, 0)]
        seen = set(activations)
        for entry, arguments in activations:
            calls: list[Instruction] = []
            if not self._has_known_depths(self.region(entry), arguments, calls):
                return False
            for call in calls:
                if (callee := (destination(call), argument_count(call))) not in seen:
                    if len(self.region(destination(call)).result_counts) > 1:
                        return False
                    seen.add(callee)
                    activations.append(callee)
        return True

    def _has_known_depths(self, region: Region, arguments: int, calls: list[Instruction]) -> bool:
        depths = {region.entry: arguments}
        for block in region.order:
            depth = depths[block]
            for position, instruction in enumerate(region.instructions(block), block):
                if (after := self._depth_after(position, instruction, depth)) is None:
                    return False
                depth = after
                if instruction.opcode is Opcode.CALL:
                    calls.append(instruction)
            for successor in region.successors(block):
                if depths.setdefault(successor, depth) != depth and not self._just_ends(successor):
                    return False
        return True

    def _just_ends(self, block: int) -> bool:
        """Whether only `nop` stands between here and the end, so that any depth will do."""
        return block + 2 > len(self.instructions) and all(
            instruction.opcode is Opcode.NOP for instruction in self.instructions[block:]
        )

    def _depth_after(self, position: int, instruction: Instruction, depth: int) -> int | None:
        visible, after = depth, depth
        match instruction.opcode:
            case Opcode.PUSH | Opcode.PARAM:
                after += 1
            case Opcode.POP:
                visible = after = depth - 1
            case Opcode.CALL:
                visible = depth - argument_count(instruction)
                after = visible + self.result_count(position)
        for operand in self.blocks.operands(position):
            match operand:
                case Parameter(number) if number >= visible:
                    return None
                case AddressOf(Parameter()) | Register.STACK | Register.FRAME:
                    return None
        return after if 0 <= visible <= _MAX_SLOTS else None
