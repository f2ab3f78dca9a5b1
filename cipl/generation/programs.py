"""A generated program is a tree of pieces of text, so that one shrinker serves every language."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from enum import Enum, IntEnum, auto
from typing import NamedTuple


class Sort(Enum):
    """What a piece is. Any piece of the same sort could stand in its place."""

    STATEMENTS = ""
    INT = "int"
    FLOAT = "float"
    INT_LIST = "int list"
    FLOAT_LIST = "float list"
    STRING = "string"
    BOOLEAN = "boolean"
    BYTE = "byte"

    @property
    def element(self) -> Sort:
        return Sort(self.value.removesuffix(" list"))

    @property
    def list(self) -> Sort:
        return Sort(f"{self.value} list")


NUMBERS = (Sort.INT, Sort.FLOAT)
LISTS = (Sort.INT_LIST, Sort.FLOAT_LIST)


class Binding(IntEnum):
    """Loosest first."""

    ASSIGNMENT = auto()
    OR = auto()
    AND = auto()
    EQUALITY = auto()
    ORDER = auto()
    LIST = auto()
    SUM = auto()
    PRODUCT = auto()
    UNARY = auto()
    ATOM = auto()


class Piece(NamedTuple):
    sort: Sort
    parts: tuple[str | Piece, ...]
    binds: int = Binding.ATOM
    needs: int = Binding.ASSIGNMENT
    """How tightly a piece must bind to stand here without parentheses."""

    def at(self, needs: int) -> Piece:
        return self._replace(needs=needs)

    def __str__(self) -> str:
        text = "".join(map(str, self.parts))
        return f"({text})" if self.binds < self.needs else text


def piece(sort: Sort, template: str, *children: Piece | str, binds: int = Binding.ATOM) -> Piece:
    """Each `$` of the template stands for a child."""
    first, *rest = template.split("$")
    parts = [first, *(part for pair in zip(children, rest, strict=True) for part in pair)]
    return Piece(sort, tuple(part for part in parts if part), binds)


def binary(sort: Sort, left: Piece, operator: str, right: Piece, binds: int) -> Piece:
    return piece(sort, f"$ {operator} $", left.at(binds), right.at(binds + 1), binds=binds)


def line(template: str, *children: Piece | str) -> Piece:
    return piece(Sort.STATEMENTS, template + "\n", *children)


def sequence(statements: Iterable[Piece]) -> Piece:
    return Piece(Sort.STATEMENTS, tuple(statements))


def blanks(values: Sized) -> str:
    """The template of a list of arguments."""
    return ", ".join("$" * len(values))


class Program(NamedTuple):
    name: str
    """Its extension picks the language."""
    tree: Piece
    words: tuple[str, ...]

    @property
    def text(self) -> str:
        lines, depth = [], 0
        for text in str(self.tree).splitlines():
            depth -= text.startswith(("}", "end", "END"))
            lines.append("    " * depth + text + "\n")
            depth += text.endswith(("{", "begin", "main", "BEGIN"))
        return "".join(lines)

    @property
    def input(self) -> bytes:
        return "".join(f"{word}\n" for word in self.words).encode()
