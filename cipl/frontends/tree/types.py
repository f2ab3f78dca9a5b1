"""The types of the source. A language uses those that it has words for."""

from enum import Enum
from typing import NamedTuple


class Scalar(Enum):
    INT = "int"
    FLOAT = "float"
    BYTE = "byte"
    BOOLEAN = "boolean"
    STRING = "string"
    NULL = "null"
    """Of the literal that fits every array."""
    NIL = "NIL"
    """Of the literal that fits every list."""
    VOID = "void"
    """The result of a function that gives none."""
    UNKNOWN = "unknown"
    """Of an expression with a mistake in it. It fits everywhere, so nothing more is reported."""

    __hash__ = object.__hash__  # Enum's own hash is a Python call.

    def __str__(self) -> str:
        return self.value


class Array(NamedTuple):
    element: Scalar
    rank: int
    """How many indexes it takes. The sizes belong to the value."""

    def __str__(self) -> str:
        return f"{self.element}{'[]' * self.rank}"


class List(NamedTuple):
    element: Scalar

    def __str__(self) -> str:
        return f"{self.element} list"


Type = Scalar | Array | List

UNKNOWN = Scalar.UNKNOWN
INTEGERS = (Scalar.INT, Scalar.BYTE)
NUMBERS = (*INTEGERS, Scalar.FLOAT)


def element_of(type: Type) -> Scalar:
    """A scalar is its own."""
    return type if isinstance(type, Scalar) else type.element


def rank_of(type: Type) -> int:
    return type.rank if isinstance(type, Array) else 0


def described(type: Type) -> str:
    """For the middle of a sentence."""
    if type in (Scalar.NULL, Scalar.NIL):
        return f"`{type}`"
    return f"an `{type}`" if element_of(type) is Scalar.INT else f"a `{type}`"
