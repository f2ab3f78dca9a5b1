"""The types of IR values, and the values themselves: variables and constants."""

from __future__ import annotations

from enum import Enum

from cipl.base.source import NOWHERE, Span


class Type(Enum):
    INT = "int"
    FLOAT = "float"
    STRING = "string"
    INT_LIST = "int_list"
    FLOAT_LIST = "float_list"
    INT_ARRAY = "int_array"
    FLOAT_ARRAY = "float_array"
    STRING_ARRAY = "string_array"

    __hash__ = object.__hash__  # Enum's own hash is a Python call, and these are hot keys.

    @property
    def is_number(self) -> bool:
        return self in (Type.INT, Type.FLOAT)

    @property
    def is_list(self) -> bool:
        return self in (Type.INT_LIST, Type.FLOAT_LIST)

    @property
    def is_array(self) -> bool:
        return self in (Type.INT_ARRAY, Type.FLOAT_ARRAY, Type.STRING_ARRAY)

    @property
    def element(self) -> Type:
        """What a list or an array holds."""
        return Type(self.value.partition("_")[0])

    @property
    def as_list(self) -> Type:
        return Type(f"{self.value}_list")

    @property
    def as_array(self) -> Type:
        return Type(f"{self.value}_array")


class Variable:
    """Known by identity. Its name is only a hint for readers, and a temporary has none."""

    __match_args__ = ("type", "name", "declaration")
    __slots__ = __match_args__

    def __init__(self, type: Type, name: str = "", declaration: Span = NOWHERE) -> None:
        self.type = type
        self.name = name
        self.declaration = declaration
        """Where the source names it. Only a variable straight from a front end has this."""

    def __repr__(self) -> str:
        return f"Variable({self.type}, {self.name!r})"


Literal = int | float | bytes | None
"""A wrapped int, a float already rounded to binary32, a UTF-8 string, or no list or array."""


class Constant:
    __match_args__ = ("value", "type")
    __slots__ = __match_args__

    def __init__(self, value: Literal, type: Type) -> None:
        self.value = value
        self.type = type

    def __repr__(self) -> str:
        return f"Constant({self.value!r}, {self.type})"

    def __eq__(self, other: object) -> bool:
        # By spelling, so that 0.0 differs from -0.0 and NaN equals itself.
        return (
            isinstance(other, Constant)
            and self.type is other.type
            and repr(self.value) == repr(other.value)
        )

    def __hash__(self) -> int:
        return hash(self.value) if self.value == self.value else 0  # NaNs hash by identity


Value = Variable | Constant


def integer(value: int) -> Constant:
    return Constant(value, Type.INT)


def zero(of: Type) -> Constant:
    """What a variable holds before it is assigned: 0, 0.0, "", the empty list or the null array."""
    zeros: dict[Type, Literal] = {Type.INT: 0, Type.FLOAT: 0.0, Type.STRING: b""}
    return Constant(zeros.get(of), of)
