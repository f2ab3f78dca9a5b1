"""The four types of TAC as Python values, and C's conversions between them.

    int      int, always within 32 bits
    float    float, always a binary32 value
    char     Char
    address  a list when it points at the start of a heap block, else an Address

A heap block is thus its own address. `mov $1, $0[1]` is one Python subscript, and Python's
reference counts know when nothing points to a block any more.
"""

from __future__ import annotations

import math
import struct
from enum import IntEnum
from typing import Any, Final, TypeAlias, assert_never

INT_MIN: Final = -(2**31)
INT_MAX: Final = 2**31 - 1
ALL_BITS: Final = 2**32 - 1

STACK_BASE: Final = 0x55555555
"""Addresses start with the table, then the code. The stack starts here."""
HEAP_BASE: Final = 0xAAAAAAAA
HEAP_END: Final = 0xFFFFFFFF


class Kind(IntEnum):
    """The type of a value. Each has a bit of its own, so that many pack into one int."""

    CHAR = 1
    INT = 2
    FLOAT = 4
    ADDRESS = 8

    @property
    def word(self) -> str:
        return self.name.lower()


class Char:
    """A signed byte. All 256 are in `CHARS`, so equal ones are identical."""

    __slots__ = ("byte", "code")

    def __init__(self, unsigned: int) -> None:
        self.byte = bytes([unsigned])
        self.code = (unsigned ^ 128) - 128

    def __bool__(self) -> bool:
        return self.code != 0


CHARS: Final = tuple(Char(unsigned) for unsigned in range(256))


class Address:
    """The address `number`, which names `cells[offset]` if there is such a cell.

    Like a block it takes a subscript, and raises when an access needs a closer look.
    """

    __slots__ = ("cells", "number", "offset")

    def __init__(self, number: int, cells: list[Value], offset: int) -> None:
        self.number = number
        self.cells = cells
        self.offset = offset

    def __bool__(self) -> bool:
        return self.number != 0

    def __getitem__(self, index: int) -> Value:
        return self.cells[self.offset + index]

    def __setitem__(self, index: int, value: Value) -> None:
        index += self.offset
        if type(self.cells[index]) is not type(value):
            raise TypeError
        self.cells[index] = value


class Block(list[Any]):
    """A heap block with the address that the reference would give it."""

    __slots__ = ("__weakref__", "base")
    base: int


class FreedBlock(Block):
    """What `memf` turns a block into: it has no cells, but its address is still not zero."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return True


Value: TypeAlias = int | float | Char | Address | list[Any]

KINDS: Final = {
    Char: Kind.CHAR,
    int: Kind.INT,
    float: Kind.FLOAT,
    Address: Kind.ADDRESS,
    list: Kind.ADDRESS,
    Block: Kind.ADDRESS,
    FreedBlock: Kind.ADDRESS,
}

_BINARY32: Final = struct.Struct("<f")


def kind_of(value: Value) -> Kind:
    return KINDS[type(value)]


def wrap(number: int) -> int:
    return (number - INT_MIN & ALL_BITS) + INT_MIN


def round_float(number: float) -> float:
    try:
        rounded: float = _BINARY32.unpack(_BINARY32.pack(number))[0]
    except OverflowError:
        return math.copysign(math.inf, number)
    return rounded


def float_from_bits(bits: int) -> float:
    number: float = _BINARY32.unpack(bits.to_bytes(4, "little"))[0]
    return number


def bits_of(value: Value) -> int:
    """The 32 bits of a value, unsigned. Those of an address are its number."""
    match value:
        case int():
            return value & ALL_BITS
        case Address():
            return value.number
        case Block():
            return value.base
        case Char():
            return value.byte[0]
        case float():
            return int.from_bytes(_BINARY32.pack(value), "little")
        case list():
            # Compiled programs use plain lists: they compare addresses, but never show one.
            return HEAP_BASE + (id(value) >> 4) % (HEAP_END - HEAP_BASE)
        case _:
            assert_never(value)


def to_int(value: Value) -> int:
    match value:
        case int():
            return value
        case Char():
            return value.code
        case float():
            return int(value) if INT_MIN <= value <= INT_MAX else INT_MIN
        case Address() | list():
            return wrap(bits_of(value))
        case _:
            assert_never(value)


def to_char(value: Value) -> Char:
    return CHARS[to_int(value) & 255]


def to_float(value: Value) -> float:
    match value:
        case float():
            return value
        case int() | Char():
            return round_float(to_int(value))
        case Address() | list():
            return round_float(bits_of(value))
        case _:
            assert_never(value)


def printed(value: Value, signed_nan: bool = True) -> bytes:
    """What `print` writes."""
    match value:
        case int():
            return b"%d" % value
        case Char():
            return value.byte
        case float():
            if signed_nan and math.isnan(value) and math.copysign(1, value) < 0:
                return b"-nan"
            return b"%g" % value
        case Address() | list():
            return b"0x%06x" % bits_of(value)
        case _:
            assert_never(value)


def shown(value: Value) -> str:
    """A value for people, in a form that tells its type."""
    match value:
        case Char(byte=b"\n"):
            return r"'\n'"
        case Char(code=code):
            plain = 32 <= code < 127 and chr(code) not in "'\\"
            return f"'{chr(code)}'" if plain else f"'\\{code & 255}'"
        case float():
            texts = (f"{value:.{digits}g}" for digits in range(6, 10))
            text = next((text for text in texts if round_float(float(text)) == value), "nan")
            return text + ".0" if text.lstrip("-").isdigit() else text
    return printed(value).decode()
