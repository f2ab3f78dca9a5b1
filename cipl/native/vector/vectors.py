"""A writer of LLVM's vector instructions, for any number of lanes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cipl.base.source import Span
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line
from cipl.ir.types import Type
from cipl.native.writer import OPCODES, Writer, llvm_type
from cipl.runtime.library import ELEMENT_ACCESS

ALL_LANES = "splat (i1 true)"
NO_LANES = ZEROS = "zeroinitializer"

_RECIPROCAL = "splat (double 0x3FF0000000001000)"
"""1 + 2^-40"""


class Cell(NamedTuple):
    """A variable in the function's frame. LLVM makes a register of it."""

    type: str
    address: str


class VectorWriter(Writer):
    def __init__(self, header: str, span: Span, width: int) -> None:
        super().__init__(header, span)
        self.set_width(width)
        self._labels = 0
        self.origins: dict[str, Span] = {}
        """The source position of each value."""
        self.label("entry")
        self._frame_end = len(self.lines)

    def set_width(self, width: int) -> None:
        self.width = width
        self.mask = f"<{width} x i1>"
        self.ints = self.vector(Type.INT)
        self.lane_numbers = _ints(range(width))

    def let(self, instruction: str, name: str = "") -> str:
        name = super().let(instruction, name)
        self.origins[name] = self.span
        return name

    @contextmanager
    def beside(self, value: str) -> Iterator[None]:
        """Write at the source position of a value. LLVM merges its computation into a test or a
        shuffle of it, and the merged instructions keep only the position of that."""
        own, self.span = self.span, self.origins.get(value, self.span)
        yield
        self.span = own

    # Control and memory.

    def label(self, name: str) -> None:
        super().label(name)
        self.block = name

    def new_label(self, stem: str) -> str:
        self._labels += 1
        return f"{stem}.{self._labels}"

    def branch(self, condition: str, if_true: str, if_false: str, note: str = "") -> None:
        self.do(f"br i1 {condition}, label %{if_true}, label %{if_false}{note and ', '}{note}")

    def leave(self, typed_result: str) -> None:
        """Return from the middle of the function."""
        self.do(f"ret {typed_result}")
        self.label(self.new_label("never"))

    @contextmanager
    def when(self, condition: str, note: str = "") -> Iterator[None]:
        then, after = self.new_label("then"), self.new_label("after")
        self.branch(condition, then, after, note)
        self.label(then)
        yield
        self.do(f"br label %{after}")
        self.label(after)

    @contextmanager
    def counting(self, start: str, stop: str, stride: int = 1) -> Iterator[str]:
        """A loop over ints from `start` up to just below `stop`."""
        index = self.cell("i32", start)
        test, body, after = map(self.new_label, ("test", "body", "after"))
        self.do(f"br label %{test}")
        self.label(test)
        value = self.get(index)
        self.branch(self.let(f"icmp slt i32 {value}, {stop}"), body, after)
        self.label(body)
        yield value
        self.set(index, self.let(f"add nsw i32 {value}, {stride}"))
        self.do(f"br label %{test}")
        self.label(after)

    def reserve(self, of: str) -> str:
        """Space in the function's frame."""
        address = f"%{self.new_label('frame')}"
        self.lines.insert(self._frame_end, Line(f"  {address} = alloca {of}, align 64", self.span))
        return address

    def cell(self, of: str, initial: str) -> Cell:
        self.set(cell := Cell(of, self.reserve(of)), initial)
        return cell

    def get(self, cell: Cell) -> str:
        return self.let(f"load {cell.type}, ptr {cell.address}")

    def set(self, cell: Cell, value: str) -> None:
        self.do(f"store {cell.type} {value}, ptr {cell.address}")

    def element(self, array: str, index: str) -> str:
        """The address of one of the 32-bit elements of an array."""
        return self.let(f"getelementptr i32, ptr {array}, i32 {index}")

    def load(self, of: Type, address: str, mask: str = ALL_LANES) -> str:
        vector = self.vector(of)
        if mask == ALL_LANES:
            return self.let(f"load {vector}, ptr {address}, align 4, {ELEMENT_ACCESS}")
        arguments = f"ptr align 4 {address}, {self.mask} {mask}, {vector} {ZEROS}"
        return self.let(f"call {vector} @llvm.masked.load({arguments})")

    # Masks.

    def both(self, mask: str, other: str) -> str:
        if ALL_LANES in (mask, other):
            return other if mask == ALL_LANES else mask
        return self.let(f"and {self.mask} {mask}, {other}")

    def either(self, mask: str, other: str) -> str:
        if NO_LANES in (mask, other):
            return other if mask == NO_LANES else mask
        return self.let(f"or {self.mask} {mask}, {other}")

    def others(self, mask: str) -> str:
        return self.let(f"xor {self.mask} {mask}, {ALL_LANES}")

    def first_lanes(self, count: str) -> str:
        return self.let(f"icmp slt {self.ints} {self.lane_numbers}, {self.splat(Type.INT, count)}")

    def bits(self, mask: str) -> str:
        """The mask as an int, whose lowest bit is the first lane."""
        with self.beside(mask):
            narrow = self.let(f"bitcast {self.mask} {mask} to i{self.width}")
        return narrow if self.width == 32 else self.let(f"zext i{self.width} {narrow} to i32")

    def any(self, mask: str) -> str:
        return self.let(f"icmp ne i32 {self.bits(mask)}, 0")

    def count(self, mask: str) -> str:
        return self.let(f"call i32 @llvm.ctpop(i32 {self.bits(mask)})")

    # Numbers.

    def vector(self, of: Type) -> str:
        return f"<{self.width} x {llvm_type(of)}>"

    def splat(self, of: Type, scalar: str) -> str:
        if not scalar.startswith("%"):
            return f"splat ({llvm_type(of)} {scalar})"
        one = self.let(f"insertelement {self.vector(of)} poison, {llvm_type(of)} {scalar}, i64 0")
        return self.shuffle(self.vector(of), one, [0] * self.width)

    def shuffle(self, vector: str, value: str, lanes: range | list[int], more: str = "") -> str:
        """These lanes of `value` followed by `more`."""
        order = f"<{len(lanes)} x i32> {_ints(lanes)}"
        return self.let(f"shufflevector {vector} {value}, {vector} {more or 'poison'}, {order}")

    def numbered_from(self, first: str) -> str:
        return self.let(f"add {self.ints} {self.splat(Type.INT, first)}, {self.lane_numbers}")

    def select(self, of: Type, mask: str, chosen: str, otherwise: str) -> str:
        if mask == ALL_LANES:
            return chosen
        vector = self.vector(of)
        return self.let(f"select {self.mask} {mask}, {vector} {chosen}, {vector} {otherwise}")

    def reduce(self, how: str, ints: str) -> str:
        return self.let(f"call i32 @llvm.vector.reduce.{how}({self.ints} {ints})")

    def sums_before(self, ints: str) -> str:
        """In each lane, the sum of the lanes below it (Hillis and Steele, 1986)."""
        sums = ints
        for distance in (1 << bit for bit in range(self.width.bit_length() - 1)):
            lanes = range(self.width - distance, 2 * self.width - distance)
            sums = self.let(
                f"add {self.ints} {sums}, {self.shuffle(self.ints, ZEROS, lanes, sums)}"
            )
        return self.let(f"sub {self.ints} {sums}, {ints}")

    def as_ints(self, of: Type, value: str) -> str:
        return self.let(f"bitcast {self.vector(of)} {value} to {self.ints}")

    def is_true(self, value: str, of: Type) -> str:
        return self.let(f"{OPCODES[of][Op.NE]} {self.vector(of)} {value}, {ZEROS}")

    def convert(self, value: str, of: Type, to: Type) -> str:
        """As `@float_to_int` does in numbers.ll, where that is the direction."""
        if of is to:
            return value
        floats = self.vector(Type.FLOAT)
        if to is Type.FLOAT:
            return self.let(f"sitofp {self.ints} {value} to {floats}")
        magnitude = self.let(f"call {floats} @llvm.fabs({floats} {value})")
        fits = self.let(f"fcmp olt {floats} {magnitude}, splat (float 2147483648.0)")
        truncated = self.let(f"fptosi {floats} {value} to {self.ints}")
        return self.select(Type.INT, fits, truncated, "splat (i32 -2147483648)")

    def division_faults(self, dividend: str, divisor: str) -> str:
        by_zero = self.let(f"icmp eq {self.ints} {divisor}, {ZEROS}")
        by_minus_one = self.let(f"icmp eq {self.ints} {divisor}, splat (i32 -1)")
        lowest = self.let(f"icmp eq {self.ints} {dividend}, splat (i32 -2147483648)")
        return self.either(by_zero, self.both(by_minus_one, lowest))

    def divide(self, dividend: str, divisor: str) -> str:
        """No CPU divides vectors of ints, but doubles can do it exactly.

        Multiply by a reciprocal that is 2^-40 too large: that outweighs rounding (2^-52), so a
        whole quotient is not truncated to the one below, and is less than any other quotient lacks
        to be whole (2^-31 of itself). A divisor that is fixed during a loop then costs one division
        in all. A lane that faults gives any value.
        """
        doubles = f"<{self.width} x double>"
        x, y = (self.let(f"sitofp {self.ints} {each} to {doubles}") for each in (dividend, divisor))
        product = self.let(f"fmul {doubles} {x}, {self.let(f'fdiv {doubles} {_RECIPROCAL}, {y}')}")
        truncated = self.let(f"fptosi {doubles} {product} to {self.ints}")
        return self.let(f"freeze {self.ints} {truncated}")

    def divide_quickly(self, dividend: str, divisor: str, mask: str) -> str:
        """For a divisor that changes. Floats are quicker, and exact for a dividend
        below 2^23: a quotient that is not whole then lacks more to be so than rounding adds."""
        shifted = self.let(f"add {self.ints} {dividend}, splat (i32 {2**23})")
        is_large = self.let(f"icmp uge {self.ints} {shifted}, splat (i32 {2**24})")
        floats = self.vector(Type.FLOAT)
        x, y = (self.let(f"sitofp {self.ints} {each} to {floats}") for each in (dividend, divisor))
        rounded = self.let(f"fdiv {floats} {x}, {y}")
        truncated = self.let(f"fptosi {floats} {rounded} to {self.ints}")
        quotient = self.cell(self.ints, self.let(f"freeze {self.ints} {truncated}"))
        with self.when(self.any(self.both(mask, is_large))):
            self.set(quotient, self.divide(dividend, divisor))
        return self.get(quotient)


def _ints(values: range | list[int]) -> str:
    return f"<{', '.join(f'i32 {value}' for value in values)}>"
