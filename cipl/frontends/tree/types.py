"""The types of the source. A language uses those that it has words for."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Scalar(Enum):
    INT = "int"
    FLOAT = "float"
    BYTE = "byte"
    BOOLEAN = "boolean"
    STRING = "string"
    NULL = "null"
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


Type = Scalar | Array

INTEGERS = (Scalar.INT, Scalar.BYTE)
NUMBERS = (*INTEGERS, Scalar.FLOAT)


def element_of(type: Type) -> Scalar:
    """A scalar is its own."""
    return type.element if isinstance(type, Array) else type


def rank_of(type: Type) -> int:
    return type.rank if isinstance(type, Array) else 0


def described(type: Type) -> str:
    """For the middle of a sentence."""
    if type is Scalar.NULL:
        return "`null`"
    return f"an `{type}`" if element_of(type) is Scalar.INT else f"a `{type}`"
