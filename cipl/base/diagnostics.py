"""What the compiler has to say about a program, as values. `views.messages` renders them."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

from cipl.base.source import Span
from cipl.base.tuples import NamedTuple


class Severity(Enum):
    ERROR = "error"
    WARNING = "warning"
    FAULT = "runtime error"
    REMARK = "remark"


class Note(NamedTuple):
    """A second place that helps to understand a diagnostic."""

    span: Span
    message: str


class Replacement(NamedTuple):
    """New text for a stretch of the source. An empty span inserts, and an empty text deletes."""

    span: Span
    text: str


class Call(NamedTuple):
    """A call in progress at a fault."""

    function: str
    line: int
    """Where the function has got to: the fault, or its call of the next one."""
    times: int = 1
    """How many calls in progress stand on this line."""
    looped: bool = False
    """Its calls of itself have become a loop, so those are neither listed nor counted."""


class Diagnostic(NamedTuple):
    severity: Severity
    code: str
    """Stable, and known to `--explain`. Remarks have none."""
    span: Span
    """`NOWHERE` when it is about the whole file."""
    message: str
    hint: str = ""
    notes: tuple[Note, ...] = ()
    fix: tuple[Replacement, ...] = ()
    """The one exact repair, if there is one, for an editor to make. Its spans do not overlap."""
    calls: tuple[Call, ...] = ()
    """Of a fault, innermost first."""


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity is Severity.ERROR for diagnostic in diagnostics)
