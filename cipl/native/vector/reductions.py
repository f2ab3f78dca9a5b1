"""The accumulators of a walk in vector code.

Most keep a value for each lane, and merge the lanes at the end. That is exact for ints, which wrap.
A float sum or product depends on its order, so its terms are collected and then taken one by one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

from cipl.ir.kernel_body import Accumulator
from cipl.ir.model import Instruction
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, integer
from cipl.native.vector.packing import Direction, Packer
from cipl.native.vector.vectors import ALL_LANES, ZEROS, VectorWriter
from cipl.native.writer import OPCODES, llvm_type, number
from cipl.runtime.library import LIKELY

INT = Type.INT


class Setting(NamedTuple):
    out: VectorWriter
    packer: Packer
    initial: Mapping[Value, str]
    """The scalar that each parameter of the body has at the start."""
    room_for: Callable[[Value], str]
    """An address with room for all the terms of an accumulator, and for a vector more."""


class Fold(ABC):
    def __init__(self, setting: Setting, sample: Instruction) -> None:
        self._out = setting.out
        self._setting = setting
        self._sample = sample
        self._type = sample.operands[0].type
        self._initial = setting.initial[sample.operands[0]]
        self._start()

    @abstractmethod
    def _start(self) -> None: ...

    @abstractmethod
    def add(self, mask: str, values: list[str], numbers: str) -> None:
        """`numbers` holds each lane's iteration."""

    @abstractmethod
    def finish(self, done: str) -> str:
        """The accumulator after `done` iterations."""


def fold_for(setting: Setting, folded: Accumulator) -> Fold:
    sample = folded.sample
    accumulator, _, *rest = sample.operands
    if sample.op is Op.INTO_LIST:
        return _Consing(setting, sample)
    if sample.op is Op.INTO_OPEN_LIST:
        return _Appending(setting, sample)
    if folded.is_in_order:
        return _InOrder(setting, sample)
    if sample.op is Op.INTO_SUM and rest != [integer(1)]:
        return _Polynomial(setting, sample)
    is_own_key = rest[1:2] == [accumulator] and accumulator.type is INT
    if sample.op in (Op.INTO_SUM, Op.INTO_PRODUCT) or is_own_key:
        return _Commutative(setting, sample)
    return _Choosing(setting, sample)


class _Commutative(Fold):
    def _start(self) -> None:
        self._how, neutral = {
            Op.INTO_SUM: ("add", "0"),
            Op.INTO_PRODUCT: ("mul", "1"),
            Op.INTO_LEAST: ("smin", self._initial),
            Op.INTO_GREATEST: ("smax", self._initial),
        }[self._sample.op]
        self._lanes = self._out.cell(self._out.ints, self._out.splat(INT, neutral))

    def _join(self, of: str, left: str, right: str) -> str:
        if self._how in ("add", "mul"):
            return self._out.let(f"{self._how} {of} {left}, {right}")
        return self._out.let(f"call {of} @llvm.{self._how}({of} {left}, {of} {right})")

    def add(self, mask: str, values: list[str], numbers: str) -> None:
        out, before = self._out, self._out.get(self._lanes)
        out.set(self._lanes, out.select(INT, mask, self._join(out.ints, before, values[0]), before))

    def finish(self, done: str) -> str:
        merged = self._out.reduce(self._how, self._out.get(self._lanes))
        return self._join("i32", self._initial, merged)


class _Polynomial(Fold):
    """`h = h * a + x`, as in a hash or Horner's rule. With w lanes, each does `h * a^w + x`, and in
    the end is multiplied by `a` once for each iteration that came after its last."""

    def _start(self) -> None:
        out, factor = self._out, self._sample.operands[2]
        if isinstance(factor, Constant):
            assert isinstance(factor.value, int)
            power = number(factor.value)
        else:
            power = self._setting.initial[factor]
        self._squares = [out.splat(INT, power)]
        for _ in range(out.width.bit_length() - 1):
            self._squares.append(out.splat(INT, power := out.let(f"mul i32 {power}, {power}")))
        # The initial value counts as iteration -1, which lies in the last lane.
        first = f"insertelement {out.ints} {ZEROS}, i32 {self._initial}, i64 {out.width - 1}"
        self._lanes = out.cell(out.ints, out.let(first))

    def add(self, mask: str, values: list[str], numbers: str) -> None:
        out, before = self._out, self._out.get(self._lanes)
        shifted = out.let(f"mul {out.ints} {before}, {self._squares[-1]}")
        after = out.let(f"add {out.ints} {shifted}, {values[0]}")
        out.set(self._lanes, out.select(INT, mask, after, before))

    def finish(self, done: str) -> str:
        out, lanes = self._out, self._out.get(self._lanes)
        last = out.splat(INT, out.let(f"sub i32 {done}, 1"))
        later = out.let(f"sub {out.ints} {last}, {out.lane_numbers}")
        for bit, square in enumerate(self._squares[:-1]):
            is_set = out.is_true(out.let(f"and {out.ints} {later}, splat (i32 {1 << bit})"), INT)
            lanes = out.select(INT, is_set, out.let(f"mul {out.ints} {lanes}, {square}"), lanes)
        return out.reduce("add", lanes)


class _Choosing(Fold):
    """The value of one iteration: the last that gave one, or the one with the best key.

    Each lane remembers which iteration it chose, so that a tie goes as it would in order. That
    tells 0.0 from -0.0 too.
    """

    def _start(self) -> None:
        out, op = self._out, self._sample.op
        self._values = out.cell(out.vector(self._type), ZEROS)
        self._numbers = out.cell(out.ints, "splat (i32 -1)")
        self._keys, self._prefers_last = None, True
        if op is not Op.INTO_LAST:
            *_, best, or_equal = self._sample.operands
            self._key_type, self._prefers_last = best.type, or_equal == integer(1)
            initial = out.splat(best.type, self._setting.initial[best])
            self._keys = out.cell(out.vector(best.type), initial)

    def add(self, mask: str, values: list[str], numbers: str) -> None:
        out = self._out
        if self._keys:
            tests = (Op.LT, Op.LE) if self._sample.op is Op.INTO_LEAST else (Op.GT, Op.GE)
            test, keys = OPCODES[self._key_type][tests[self._prefers_last]], out.get(self._keys)
            mask = out.both(mask, out.let(f"{test} {self._keys.type} {values[1]}, {keys}"))
            out.set(self._keys, out.select(self._key_type, mask, values[1], keys))
        out.set(self._values, out.select(self._type, mask, values[0], out.get(self._values)))
        out.set(self._numbers, out.select(INT, mask, numbers, out.get(self._numbers)))

    def finish(self, done: str) -> str:
        out, numbers = self._out, self._out.get(self._numbers)
        if self._keys:
            of, keys = self._key_type, out.get(self._keys)
            how = "s" if of is INT else "f"
            how += "min" if self._sample.op is Op.INTO_LEAST else "max"
            reduction = f"{llvm_type(of)} @llvm.vector.reduce.{how}({self._keys.type} {keys})"
            best = out.splat(of, out.let(f"call {reduction}"))
            is_best = out.let(f"{OPCODES[of][Op.EQ]} {self._keys.type} {keys}, {best}")
            numbers = out.select(INT, is_best, numbers, "splat (i32 -1)")
        chosen = out.reduce("smax" if self._prefers_last else "umin", numbers)
        lane = out.let(f"and i32 {chosen}, {out.width - 1}")
        value = out.let(f"extractelement {self._values.type} {out.get(self._values)}, i32 {lane}")
        scalar, is_none = llvm_type(self._type), out.let(f"icmp eq i32 {chosen}, -1")
        return out.let(f"select i1 {is_none}, {scalar} {self._initial}, {scalar} {value}")


class _InOrder(Fold):
    def _start(self) -> None:
        self._terms = self._setting.room_for(self._sample.operands[0])
        self._end = self._out.cell("ptr", self._terms)

    def add(self, mask: str, values: list[str], numbers: str) -> None:
        out, bits = self._out, self._out.as_ints(Type.FLOAT, values[0])
        end = self._setting.packer.store(out, bits, mask, out.get(self._end), Direction.UP)
        out.set(self._end, end)

    def finish(self, done: str) -> str:
        terms = f"ptr {self._terms}, ptr {self._out.get(self._end)}"
        multiplies = f"i1 {int(self._sample.op is Op.INTO_PRODUCT)}"
        return self._out.let(
            f"call float @fold_in_order(float {self._initial}, {terms}, {multiplies})"
        )


class _Building(Fold):
    """Stores a vector in the list's chunk where that has room, and else calls the runtime."""

    _ADD_EACH: str

    def _start(self) -> None:
        out = self._out
        chunk, place = (out.let(f"extractvalue %list {self._initial}, {part}") for part in (0, 1))
        self._chunk, self._place = out.cell("ptr", chunk), out.cell("ptr", place)
        self._spilled = out.reserve(out.ints)
        self._limit = out.cell("ptr", self._limit_of(chunk))

    @abstractmethod
    def _limit_of(self, chunk: str) -> str:
        """The last place that still has room for a vector."""

    @abstractmethod
    def _has_room(self, place: str, limit: str) -> str: ...

    @abstractmethod
    def _store(self, bits: str, mask: str, chunk: str, place: str) -> str:
        """Gives the next place."""

    def add(self, mask: str, values: list[str], numbers: str) -> None:
        out, bits = self._out, self._out.as_ints(self._type.element, values[0])
        chunk, place = out.get(self._chunk), out.get(self._place)
        roomy, full, after = map(out.new_label, ("roomy", "full", "built"))
        out.branch(self._has_room(place, out.get(self._limit)), roomy, full, LIKELY)
        out.label(roomy)
        out.set(self._place, self._store(bits, mask, chunk, place))
        out.do(f"br label %{after}")
        out.label(full)
        with out.when("true" if mask == ALL_LANES else out.any(mask)):
            kept = self._setting.packer.store_aside(out, bits, mask, self._spilled)
            arguments = f"ptr {self._spilled}, ptr {kept}, ptr {chunk}, ptr {place}, i32 %site"
            longer = out.let(f"call %list {self._ADD_EACH}({arguments})")
            out.set(self._chunk, new_chunk := out.let(f"extractvalue %list {longer}, 0"))
            out.set(self._place, out.let(f"extractvalue %list {longer}, 1"))
            out.set(self._limit, self._limit_of(new_chunk))
        out.do(f"br label %{after}")
        out.label(after)

    def finish(self, done: str) -> str:
        out = self._out
        return out.let(f"call %list @pair(ptr {out.get(self._chunk)}, ptr {out.get(self._place)})")


class _Consing(_Building):
    _ADD_EACH = "@cons_each"

    def _limit_of(self, chunk: str) -> str:
        """A chunk that other lists share has no room."""
        out = self._out
        is_ours = out.let(f"call i1 @is_exclusive(ptr {chunk})")
        lowest = out.element(out.let(f"call ptr @bottom(ptr {chunk})"), str(out.width))
        return out.let(f"select i1 {is_ours}, ptr {lowest}, ptr {chunk}")

    def _has_room(self, place: str, limit: str) -> str:
        return self._out.let(f"icmp uge ptr {place}, {limit}")

    def _store(self, bits: str, mask: str, chunk: str, place: str) -> str:
        lower = self._setting.packer.store(self._out, bits, mask, place, Direction.TURNED)
        self._out.do(f"call void @use_from(ptr {chunk}, ptr {lower})")
        return lower


class _Appending(_Building):
    _ADD_EACH = "@append_each"

    def _limit_of(self, chunk: str) -> str:
        return self._out.element(chunk, str(-self._out.width))

    def _has_room(self, place: str, limit: str) -> str:
        return self._out.let(f"icmp ule ptr {place}, {limit}")

    def _store(self, bits: str, mask: str, chunk: str, place: str) -> str:
        return self._setting.packer.store(self._out, bits, mask, place, Direction.UP)
