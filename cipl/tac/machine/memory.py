"""The address space: the table, the stack and the heap, and every access through an address."""

from __future__ import annotations

from collections.abc import Callable
from typing import assert_never

from cipl.base.faults import Fault
from cipl.tac.machine.heap import CELL_BYTES, Heap
from cipl.tac.machine.stops import Stop
from cipl.tac.machine.watch import Watch
from cipl.tac.problems import Problem
from cipl.tac.program import Program
from cipl.tac.values import (
    ALL_BITS,
    CHARS,
    HEAP_BASE,
    STACK_BASE,
    Address,
    Block,
    Kind,
    Value,
    bits_of,
    float_from_bits,
    kind_of,
    to_int,
    wrap,
)


class Memory:
    """Methods that can warn take the position of their instruction first."""

    def __init__(self, watch: Watch, warn: Callable[..., None], *, compiled: bool, numbered: bool):
        self.watch = watch
        self.warn = warn
        self.compiled = compiled
        self.numbered = numbered
        """Whether blocks come from the heap. Otherwise they are plain lists, and much cheaper."""
        self.table: list[Value] = []
        self.stack: list[Value] = []
        self.heap = Heap(watch)

    def lay_out(self, program: Program) -> None:
        self.watch.reserve(program.table_size * CELL_BYTES)
        for variable in program.variables.values():
            zero = self.from_bits(variable.kind, 0)
            self.table += variable.initial or [zero] * (variable.length or 1)

    def clear(self) -> None:
        """Drop all data at once, rather than when the cycle collector finds the machine."""
        self.table.clear()
        self.stack.clear()
        self.heap.clear()

    def address(self, number: int, near: Value = 0) -> Address | Block:
        """The address with a number. If it is in the block of `near`, it keeps that one alive."""
        if number < STACK_BASE:
            return Address(number, self.table, number)
        if number < HEAP_BASE:
            return Address(number, self.stack, number - STACK_BASE)
        block = _block_of(near)
        if block is None or not 0 <= number - bits_of(block) <= len(block):
            self.expose(near)
            block = self.heap.find(number)
        if block is None:
            return Address(number, [], 0)
        offset = number - bits_of(block)
        return block if isinstance(block, Block) and not offset else Address(number, block, offset)

    def expose(self, value: Value) -> None:
        """The value is turning into a number, through which its block may yet be reached."""
        if isinstance(block := _block_of(value), Block):
            self.heap.pin(block)

    def from_bits(self, kind: Kind, bits: int) -> Value:
        match kind:
            case Kind.CHAR:
                return CHARS[bits & 255]
            case Kind.INT:
                return wrap(bits)
            case Kind.FLOAT:
                return float_from_bits(bits)
            case Kind.ADDRESS:
                return self.address(bits)
            case _:
                assert_never(kind)

    def assign(self, position: int, old: Value, new: Value, whole: bool = True) -> Value:
        """What a table or stack cell holds after a store: it keeps its type, and takes the bits.

        An instruction that makes a char writes one byte, and not the `whole` cell.
        """
        if type(old) is type(new):
            return new
        expected, found = kind_of(old), kind_of(new)
        if expected is found:
            return new
        self.warn(position, Problem.MIXED_STORE, expected=expected.word, found=found.word)
        self.expose(new)
        kept = bits_of(old) & ~255 if found is Kind.CHAR and not whole else 0
        return self.from_bits(expected, kept | bits_of(new))

    def load(self, position: int, base: Value, index: Value = 0) -> Value:
        if type(base) is list and type(index) is int and 0 <= index < len(base):
            value: Value = base[index]
            return value
        cell = self._locate(position, base, index)
        return cell.cells[cell.offset]

    def store(self, position: int, base: Value, index: Value, value: Value) -> None:
        if type(base) is list and type(index) is int and 0 <= index < len(base):
            base[index] = value
            return
        cell = self._locate(position, base, index)
        if cell.number < HEAP_BASE:
            value = self.assign(position, cell.cells[cell.offset], value)
        cell.cells[cell.offset] = value

    def _locate(self, position: int, base: Value, index: Value) -> Address:
        self.check_address(position, base)
        offset = self._index(position, index)
        if type(base) is list and 0 <= offset < len(base):
            return Address(HEAP_BASE, base, offset)
        number = bits_of(base) + offset & ALL_BITS
        if (cell := self.cell(number, base)) is not None:
            return cell
        if any(number in block for block in self.heap.freed):
            reason = f"{number:#08x} is in a block that `memf` has freed"
        elif not base:
            reason = "the address is null"
        else:
            reason = f"there is no cell at {number:#08x}"
        raise Stop(Problem.BAD_ADDRESS, reason=reason)

    def cell(self, number: int, near: Value = 0) -> Address | None:
        """The cell that has an address, if any."""
        if number < STACK_BASE:
            cells, offset = self.table, number
        elif number < HEAP_BASE:
            cells, offset = self.stack, number - STACK_BASE
        else:
            block = _block_of(near)
            if block is None or not 0 <= number - bits_of(block) < len(block):
                block = self.heap.find(number)
            if block is None:
                return None
            cells, offset = block, number - bits_of(block)
        return Address(number, cells, offset) if offset < len(cells) else None

    def check_address(self, position: int, value: Value) -> None:
        if not isinstance(value, list | Address):
            self.warn(position, Problem.NOT_AN_ADDRESS, found=kind_of(value).word)

    def _index(self, position: int, value: Value) -> int:
        if type(value) is int:
            return value
        self.warn(position, Problem.NOT_AN_INDEX, found=kind_of(value).word)
        return to_int(value)

    def allocate(self, position: int, size: Value) -> Value:
        cells = self._index(position, size)
        if self.numbered:
            if (block := self.heap.allocate(cells)) is not None:
                return block
        elif cells > 0:
            if cells > 1024:
                self.watch.reserve(cells * CELL_BYTES)
            return [CHARS[0]] * cells
        if self.compiled:
            raise Stop(Fault.OUT_OF_MEMORY)
        return self.address(0)

    def free(self, position: int, value: Value) -> None:
        self.check_address(position, value)
        self.heap.free(bits_of(value))


def _block_of(value: Value) -> list[Value] | None:
    if isinstance(value, Address):
        return value.cells if value.number >= HEAP_BASE and value.cells else None
    return value if isinstance(value, list) else None
