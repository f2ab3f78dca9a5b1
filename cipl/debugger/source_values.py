"""The values of a source program, read from the cells that `docs/emitted-tac.md` describes.

An int, a float and a boolean are Python's own, and a string is `bytes`.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, zip_longest
from math import prod
from typing import Any, Final

from cipl.debugger.records import Refusal
from cipl.tac.values import shown

MOST_ELEMENTS: Final = 200
"""Of one value that is shown."""


class Linked:
    """A list. Its cells never change."""

    def __init__(self, cell: Any = 0) -> None:
        self.cell = cell

    def __bool__(self) -> bool:
        return bool(self.cell)

    def __iter__(self) -> Iterator[Any]:
        cell = self.cell
        while cell:
            element, cell = cell
            yield element

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Linked):
            return False
        return self.cell is other.cell or all(a == b for a, b in zip_longest(self, other))

    def split(self) -> tuple[Any, Linked]:
        if not self.cell:
            raise Refusal("the list is empty")
        return self.cell[0], Linked(self.cell[1])

    def elements_from(self, index: int) -> Iterator[Any]:
        return islice(self, index, None)

    def element(self, index: int) -> Any:
        for element in self.elements_from(index) if index >= 0 else ():
            return element
        raise Refusal(f"index {index} is out of range for size {length_of(self)}")


class Array:
    """A copy of an array or of one of its rows, so that a watch can tell when it has changed."""

    def __init__(self, sizes: list[int], cells: list[Any], element_type: str) -> None:
        self.sizes = sizes
        self.cells = cells
        self.element_type = element_type

    def __iter__(self) -> Iterator[Any]:
        return self.elements_from(0)

    def elements_from(self, index: int) -> Iterator[Any]:
        return map(self.element, range(index, self.sizes[0]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Array) and (self.sizes, self.cells) == (other.sizes, other.cells)

    def element(self, index: int) -> Any:
        size, *inner = self.sizes
        if not 0 <= index < size:
            raise Refusal(f"index {index} is out of range for size {size}")
        if not inner:
            return value_of(self.cells[index], self.element_type)
        start = index * prod(inner)
        return Array(inner, self.cells[start : start + prod(inner)], self.element_type)


def value_of(cell: Any, type: str) -> Any:
    """`type` is as the source has it, such as `float list` or `int[][]`. Null is None."""
    if rank := type.count("[]"):
        return Array(cell[:rank], cell[rank:], type.replace("[]", "")) if cell else None
    if type.endswith("list"):
        return Linked(cell)
    if type == "string":
        length = 0 if isinstance(cell, int) else cell[0]  # An int is a place not yet written.
        return bytes(cell[index + 1] for index in range(length))
    return bool(cell) if type == "boolean" else cell


def text_of(value: Any, room: int = MOST_ELEMENTS) -> str:
    """With at most so many elements."""

    def spell(value: Any) -> str:
        nonlocal room
        if isinstance(value, Linked | Array):
            texts: list[str] = []
            for element in value:
                if room <= 0:
                    texts.append(f"... {length_of(value) - len(texts):,} more")
                    break
                texts.append(spell(element))
            room -= not texts
            return f"[{', '.join(texts)}]"
        room -= 1
        if isinstance(value, bytes):
            text = value.decode(errors="backslashreplace")
            return '"' + text.replace('"', '\\"') + '"'
        if isinstance(value, bool):
            return "true" if value else "false"
        return "null" if value is None else shown(value)

    return spell(value)


def length_of(value: Linked | Array) -> int:
    return value.sizes[0] if isinstance(value, Array) else sum(1 for _ in value)
