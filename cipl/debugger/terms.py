"""What the debugger must know of a file to speak in its terms.

It stops only where a *step* begins. In TAC that is at every instruction, and in a source program
at every statement.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Container, Iterator
from typing import Any, Final

from cipl.base.source import Source, Span
from cipl.debugger.expressions import Evaluate, Expression, Parser
from cipl.debugger.records import Activation, Breakpoint, Location, Refusal, Rows, Scope, Variable
from cipl.tac.machine.state import Frame, Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Stop
from cipl.tac.origins import Origins
from cipl.tac.program import Operand
from cipl.tac.syntax import LineParser, Mistake
from cipl.tac.tokens import TOKEN
from cipl.tac.values import Value

MOST_ROWS: Final = 50
"""About a screen."""


class Terms(ABC):
    source: Source
    steps: Container[int]

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.origins = Origins(machine.program, machine.listing)
        self._parser = LineParser("utf-8")
        self._parser.meanings |= {**machine.program.variables, **machine.program.labels}
        self._reader = Stepper(machine)

    def span(self, position: int) -> Span:
        """`NOWHERE` for code that the user has not written."""
        return self.origins.span(position)

    def line(self, position: int) -> int:
        return self.span(position).line

    def activations(self) -> Iterator[Activation]:
        """Those of the user's own code, innermost first."""
        frames, positions = self.machine.frames, self._positions()
        for depth, position in zip(range(len(frames), 0, -1), positions, strict=False):
            if (span := self.span(position)).line:
                function = self.origins.routine(position)
                yield Activation(function, span, depth, frames[depth - 1], position)

    def count_activations(self) -> int:
        """Without making them, since a runaway recursion leaves a great many."""
        return sum(times for at, times in Counter(self._positions()).items() if self.line(at))

    def _positions(self) -> Iterator[int]:
        """How far the call of each frame has got, innermost first."""
        machine = self.machine
        if machine.position < len(machine.program.instructions):
            yield machine.position
            yield from (frame.caller for frame in reversed(machine.frames) if frame.caller >= 0)

    def breakpoint(self, place: str, condition: str | None = None) -> Breakpoint:
        """It is refused if the place has no code, or the condition is no expression there."""
        self.condition(breakpoint := Breakpoint(self.locate(place), condition))
        return breakpoint

    def condition(self, breakpoint: Breakpoint) -> Expression | None:
        # The last step of the line sees the most variables.
        text, position = breakpoint.condition, breakpoint.location.positions[-1]
        return None if text is None else self.parse(text, position)

    def parse(self, text: str, position: int) -> Expression:
        parser = Parser(text, self.operand, position)
        evaluate = parser.expression()
        parser.expect("")
        return Expression(evaluate, parser.uses_frame)

    def evaluate(self, text: str, call: Activation) -> Variable:
        return self.variable(text, self.parse(text, call.position).evaluate(call.frame))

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

    def title(self, call: Activation) -> str:
        """Its function, with the arguments if they are known."""
        return call.function

    @abstractmethod
    def locate(self, place: str) -> Location:
        """A line number or a name."""

    @abstractmethod
    def operand(self, parser: Parser) -> Evaluate:
        """Take from an expression the next name or literal."""

    @abstractmethod
    def variable(self, expression: str, value: Any) -> Variable:
        """A value, under the expression that has it."""

    @abstractmethod
    def locals(self, call: Activation) -> Rows:
        pass

    @abstractmethod
    def globals(self) -> Rows:
        pass

    @abstractmethod
    def scopes(self, call: Activation) -> list[Scope]:
        """All that a call can see, with `locals` first."""

    def result(self, position: int) -> Variable | None:
        """What the `return` at a position has just left on the stack, if it is worth showing."""
        return None


def count_of(text: str, default: int = 1) -> int:
    if not text:
        return default
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text)):
        raise Refusal(f"{text!r} is not a positive whole number")
    return int(text)
