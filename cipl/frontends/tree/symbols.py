"""What a name stands for."""

from __future__ import annotations

from enum import Enum

from cipl.base.diagnostics import Note
from cipl.base.source import Span
from cipl.base.tuples import NamedTuple
from cipl.frontends.tree.types import Type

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


class Symbol:
    """Something that has a name."""

    def __init__(
        self,
        name: str,
        kind: Kind,
        type: Type,
        scope: Scope,
        span: Span,
        extent: Span,
        visible: Span,
        doubtful: bool,
    ) -> None:
        self.name = name
        self.kind = kind
        self.type = type
        """For a function, that of its result."""
        self.scope = scope
        self.span = span
        """The name in the declaration."""
        self.extent = extent
        """The whole declaration; for a function, with its body."""
        self.visible = visible
        """Where its name can be used, unless an inner scope hides it."""
        self.doubtful = doubtful
        """Its declaration had an error, so its uses are not checked against it."""
        self.value: Value | None = None
        """Of a constant."""
        self.parameter_symbols: list[Symbol] = []
        self.uses: list[Span] = []
        self.writes: list[Span] = []
        """The uses that change it."""

    @property
    def parameters(self) -> list[Type]:
        return [parameter.type for parameter in self.parameter_symbols]

    @property
    def declared_here(self) -> Note:
        return Note(self.span, "declared here")
