"""What the debugger must know of a file to speak in its terms.

It stops only where a *step* begins. In TAC that is at every instruction, and in a source program
at every statement.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Final, NamedTuple

from cipl.base.source import Source
from cipl.tac.machine.state import Frame, Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Stop
from cipl.tac.origins import Origins
from cipl.tac.program import Operand
from cipl.tac.syntax import LineParser, Mistake
from cipl.tac.tokens import TOKEN
from cipl.tac.values import Value

if TYPE_CHECKING:
    from cipl.debugger.expressions import Parser

MOST_ROWS: Final = 50
"""About a screen."""

Evaluate = Callable[[Frame], Any]
"""Gives the value of an expression in a call."""


class Refusal(Exception):
    """A command cannot be carried out. The message says why."""


class Activation(NamedTuple):
    """A call in progress."""

    depth: int
    """The machine's frames up to and with its own."""
    frame: Frame
    position: int


class Location(NamedTuple):
    """What `break` is given."""

    positions: tuple[int, ...]
    """The steps of one line."""
    entry: int | None = None
    """The first instruction of a function, if only the way in from there counts."""


class Terms(ABC):
    prompt: ClassVar[str]
    source: Source
    steps: Container[int]

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.origins = Origins(machine.program, machine.listing)
        self._parser = LineParser("utf-8")
        self._parser.meanings |= {**machine.program.variables, **machine.program.labels}
        self._reader = Stepper(machine)

    def line(self, position: int) -> int:
        """0 for code that the user has not written."""
        return self.origins.span(position).line

    def activations(self) -> Iterator[Activation]:
        """Those of the user's own code, innermost first."""
        frames = self.machine.frames
        positions = chain([self.machine.position], (frame.caller for frame in reversed(frames)))
        for depth, position in zip(range(len(frames), 0, -1), positions, strict=False):
            if self.line(position):
                yield Activation(depth, frames[depth - 1], position)

    def tac_operand(self, text: str) -> Evaluate:
        """Anything that `mov` can read."""
        self._parser.start(["mov", "$0", ",", *TOKEN.findall(text)], 0)
        try:
            operand = self._parser.instruction()[2][0]
        except Mistake as mistake:
            raise Refusal(mistake.problem.message.format(**mistake.blanks)) from None
        return lambda frame: self._read(operand, frame)

    def _read(self, operand: Operand, frame: Frame) -> Value:
        machine, self._reader.frames = self.machine, [frame]
        # Looking must not use up, or cause, the warning of the next instruction.
        warned, machine.warned = machine.warned, {machine.position}
        try:
            return self._reader.value(operand)
        except Stop as stop:
            raise Refusal(stop.message) from None
        finally:
            machine.warned = warned

    @abstractmethod
    def describe(self, position: int) -> str:
        """Its line, with the number."""

    def describe_call(self, activation: Activation) -> str:
        return self.describe(activation.position)

    @abstractmethod
    def locate(self, place: str) -> Location:
        """A line number or a name."""

    @abstractmethod
    def operand(self, parser: Parser) -> Evaluate:
        """Take from an expression the next name or literal."""

    @abstractmethod
    def show(self, name: str, value: Any) -> str:
        pass

    @abstractmethod
    def locals(self, activation: Activation) -> list[str]:
        pass

    @abstractmethod
    def globals(self) -> list[str]:
        pass

    def result(self, position: int) -> str | None:
        """What the `return` at a position has just left on the stack, if it is worth showing."""
        return None

    def commands(self) -> dict[str, Callable[[str, Activation], list[str]]]:
        """Those that only this kind of file has. Each has its help as its docstring."""
        return {}


def count_of(text: str, default: int = 1) -> int:
    if not text:
        return default
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text)):
        raise Refusal(f"{text!r} is not a positive whole number")
    return int(text)
