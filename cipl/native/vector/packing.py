"""Store the lanes that a mask keeps, with no gaps between them and no branch on the data.

Every store may overwrite a whole vector's slots, whatever it keeps.
"""

from __future__ import annotations

from enum import Enum, auto

from cipl.base.source import NOWHERE
from cipl.ir.text.printer import Line, quote
from cipl.native.vector.vectors import ALL_LANES, VectorWriter
from cipl.native.vector.widths import PACKED_LANES, Packing
from cipl.runtime.library import ELEMENT_ACCESS

_ROW = PACKED_LANES[Packing.PERMUTE]


class Direction(Enum):
    UP = auto()  # from the address on, as an array grows
    DOWN = auto()  # just below the address, in the same order
    TURNED = auto()  # just below the address, the first lane highest, as `cons` would put them


class Packer:
    def __init__(self, packing: Packing) -> None:
        self._packing = packing
        self._tables: dict[Direction, None] = {}
        self._widths: dict[int, None] = {}

    def store(self, out: VectorWriter, ints: str, mask: str, place: str, way: Direction) -> str:
        """Gives the address at which the next lanes belong."""
        if mask == ALL_LANES:
            if way is Direction.TURNED:
                ints = out.shuffle(out.ints, ints, range(out.width)[::-1])
            return _put(out, f"{out.ints} {ints}", out.width, str(out.width), place, way)
        bits, size = out.bits(mask), min(PACKED_LANES.get(self._packing, 1), out.width)
        starts = range(0, out.width, size)
        for start in starts[::-1] if way is Direction.DOWN else starts:
            own = out.let(f"and i32 {out.let(f'lshr i32 {bits}, {start}')}, {2**size - 1}")
            if size == 1:
                packed, count = (
                    f"i32 {out.let(f'extractelement {out.ints} {ints}, i32 {start}')}",
                    own,
                )
            else:
                with out.beside(ints):
                    register = out.shuffle(out.ints, ints, range(start, start + size))
                    packed = f"<{size} x i32> {self._pack(out, register, own, size, way)}"
                count = out.let(f"call i32 @llvm.ctpop(i32 {own})")
            place = _put(out, packed, size, count, place, way)
        return place

    def store_aside(self, out: VectorWriter, ints: str, mask: str, place: str) -> str:
        """`store` upwards, by a call where its code would be long."""
        if self._packing is not Packing.STORE or mask == ALL_LANES:
            return self.store(out, ints, mask, place, Direction.UP)
        self._widths[out.width] = None
        arguments = f"{out.ints} {ints}, i32 {out.bits(mask)}, ptr {place}"
        return out.let(f"call ptr @pack.{out.width}({arguments})")

    def _pack(self, out: VectorWriter, register: str, bits: str, size: int, way: Direction) -> str:
        ints, flags = f"<{size} x i32>", f"<{size} x i1>"
        if size == _ROW:
            self._tables[way] = None
            row = out.let(f"getelementptr [{size} x i8], ptr {_table_name(way)}, i32 {bits}")
            narrow = out.let(f"load <{size} x i8>, ptr {row}, align {size}")
            order = out.let(f"zext <{size} x i8> {narrow} to {ints}")
            return out.let(f"call {ints} @llvm.x86.avx2.permd({ints} {register}, {ints} {order})")
        mask = out.let(f"bitcast i{size} {out.let(f'trunc i32 {bits} to i{size}')} to {flags}")
        # Merging into the register itself, since zeroing waits for an older result on AMD's CPUs.
        arguments = f"{ints} {register}, {flags} {mask}, {ints} {register}"
        packed = out.let(f"call {ints} @llvm.experimental.vector.compress({arguments})")
        if way is not Direction.DOWN:
            return packed if way is Direction.UP else out.shuffle(ints, packed, range(size)[::-1])
        assert size == out.width
        rotation = out.numbered_from(out.let(f"call i32 @llvm.ctpop(i32 {bits})"))
        arguments = f"{ints} {packed}, {ints} {rotation}"
        return out.let(f"call {ints} @llvm.x86.avx512.permvar.si.512({arguments})")

    def definitions(self) -> list[Line]:
        of = f"[{_ROW << _ROW} x i8]"
        return [line for width in self._widths for line in self._function(width)] + [
            Line(f"{_table_name(way)} = private constant {of} c{quote(_orders(way))}, align 64")
            for way in self._tables
        ]

    def _function(self, width: int) -> list[Line]:
        header = f"ptr @pack.{width}(<{width} x i32> %values, i32 %bits, ptr %place) #1"
        out = VectorWriter(header, NOWHERE, width)
        with out.when(out.let("icmp eq i32 %bits, 0")):
            out.leave("ptr %place")
        with out.when(out.let(f"icmp eq i32 %bits, {2**width - 1}")):
            out.leave(f"ptr {self.store(out, '%values', ALL_LANES, '%place', Direction.UP)}")
        mask = out.let(f"bitcast i{width} {out.let(f'trunc i32 %bits to i{width}')} to {out.mask}")
        out.do(f"ret ptr {self.store(out, '%values', mask, '%place', Direction.UP)}")
        return out.end()


def _put(out: VectorWriter, typed: str, size: int, count: str, place: str, way: Direction) -> str:
    slots = place if way is Direction.UP else out.element(place, str(-size))
    out.do(f"store {typed}, ptr {slots}, align 4, {ELEMENT_ACCESS}")
    return out.element(place, count if way is Direction.UP else out.let(f"sub i32 0, {count}"))


def _table_name(way: Direction) -> str:
    return f"@permutations.{way.name.lower()}"


def _orders(way: Direction) -> bytes:
    """For each mask, the order of lanes that puts those with a set bit where they belong."""
    rows = [b""]
    for lane in range(_ROW):
        rows += [row + bytes([lane]) for row in rows]
    if way is Direction.UP:
        return b"".join(row.ljust(_ROW, b"\0") for row in rows)
    return b"".join(row[:: 1 if way is Direction.DOWN else -1].rjust(_ROW, b"\0") for row in rows)
