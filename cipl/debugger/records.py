"""What the debugger tells of a program, as values. Each face puts them into its own words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeVar

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Span
from cipl.tac.machine.state import Frame

_Item = TypeVar("_Item")


class Refusal(Exception):
    """A request cannot be carried out. The message says why."""


class Activation(NamedTuple):
    """A call in progress."""

    function: str
    span: Span
    """How far it has got, in the user's file."""
    depth: int
    """The machine's frames up to and with its own."""
    frame: Frame
    position: int


class Variable(NamedTuple):
    """A variable, an element or a result. Its parts can be read until the program runs on."""

    name: str
    text: str
    type: str = ""
    expression: str = ""
    """One that has this value, if there is any."""
    elements: Rows | None = None
    box: Box | None = None
    """What it points to."""


class Rows(NamedTuple):
    """Variables that are made only when they are asked for, since there may be millions."""

    size: int
    make: Callable[[range], Iterable[Variable]]

    def page(self, start: int = 0, size: int | None = None) -> list[Variable]:
        return list(self.make(range(self.size)[start:][:size]))


def rows_of(items: Sequence[_Item], variable: Callable[[_Item], Variable]) -> Rows:
    return Rows(len(items), lambda wanted: (variable(items[index]) for index in wanted))


class Scope(NamedTuple):
    name: str
    variables: Rows


class Box(NamedTuple):
    """A cell of a list, with its head and its tail, or a block of TAC's heap."""

    identity: int
    """Two lists share a tail if they reach the same identity."""
    cells: Rows


def reachable_boxes(variables: Iterable[Variable], most: int) -> list[Box]:
    """Each once, breadth first, so that every variable has the start of its list among them."""
    found = {each.box.identity: each.box for each in variables if each.box}
    boxes = list(found.values())[:most]
    for box in boxes:
        for cell in box.cells.page(0, most):
            if cell.box and cell.box.identity not in found and len(boxes) < most:
                boxes.append(found.setdefault(cell.box.identity, cell.box))
    return boxes


class Location(NamedTuple):
    """A line or a function, as instructions."""

    positions: tuple[int, ...]
    """The steps of one line."""
    entry: int | None = None
    """The first instruction of a function, if only the way in from there counts."""


class Breakpoint(NamedTuple):
    location: Location
    condition: str | None = None


class Reason(Enum):
    ARRIVAL = auto()
    """The program has got as far as it was asked to."""
    BREAKPOINT = auto()
    WATCH = auto()
    WARNING = auto()
    PAUSE = auto()
    INPUT = auto()
    """There is none to read yet. The request still stands, and the next run goes on with it."""
    FAULT = auto()
    END = auto()


class Change(NamedTuple):
    """Of a watched expression, which names both values."""

    line: int
    old: Variable
    new: Variable | None
    """None if its call has returned, which ends the watch."""


class Halt(NamedTuple):
    """Why the program is not running. Several things may have happened, and `reason` is one."""

    reason: Reason
    changes: Sequence[Change] = ()
    breakpoint: Breakpoint | None = None
    condition_failure: str = ""
    """Why the condition of the breakpoint has no value."""
    warning: Diagnostic | None = None
    """That of the instruction which has just run."""
    result: Variable | None = None
    """After stepping out, what was returned. It has the name of the function."""
    fault: Diagnostic | None = None
    status: int = 0
    """The exit status, at the end."""
