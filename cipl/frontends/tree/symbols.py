"""What a name stands for."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from cipl.diagnostics import Note
from cipl.frontends.tree.types import Type
from cipl.source import Span

Value = int | float | bytes


class Kind(Enum):
    VARIABLE = "variable"
    PARAMETER = "parameter"
    CONSTANT = "constant"
    FUNCTION = "function"


class Scope(NamedTuple):
    number: int
    """In the order they open. The global scope is 0."""
    depth: int
    function: str


@dataclass(eq=False, repr=False)
class Symbol:
    """Something that has a name."""

    name: str
    kind: Kind
    type: Type
    """For a function, that of its result."""
    scope: Scope
    span: Span
    """The name in the declaration."""
    extent: Span
    """The whole declaration; for a function, with its body."""
    visible: Span
    """Where its name can be used, unless an inner scope hides it."""
    doubtful: bool
    """Its declaration had an error, so its uses are not checked against it."""
    value: Value | None = None
    """Of a constant."""
    parameter_symbols: list[Symbol] = field(default_factory=list)
    uses: list[Span] = field(default_factory=list)
    writes: list[Span] = field(default_factory=list)
    """The uses that change it."""

    @property
    def parameters(self) -> list[Type]:
        return [parameter.type for parameter in self.parameter_symbols]

    @property
    def declared_here(self) -> Note:
        return Note(self.span, "declared here")
