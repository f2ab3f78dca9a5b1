"""Run the program until there is a reason to stop."""

from __future__ import annotations

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cipl.debugger.expressions import Expression
from cipl.debugger.terms import Activation, Location, Refusal, Terms
from cipl.tac.machine.state import Frame
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Stop
from cipl.tac.program import Opcode
from cipl.tac.values import Address, bits_of


class Breakpoint(NamedTuple):
    location: Location
    condition: Expression | None


class _Pause(Exception):
    """Ctrl-C has ended a wait for input. The instruction has done nothing, and will run again."""


class _Failure(NamedTuple):
    """Stands for the value of a watch that has none at present."""

    reason: str


@dataclass
class _Watch:
    expression: Expression
    owner: Activation
    value: Any


@dataclass
class _Visit:
    """One pass of one call over one line. A breakpoint stops it once, not at each of its steps."""

    frame: Frame
    line: int
    positions: list[int] = field(default_factory=list)
    has_stopped: bool = False


class Control:
    def __init__(
        self, terms: Terms, stepper: Stepper, step: Callable[[Stepper], None], interactive: bool
    ) -> None:
        self._terms, self._stepper, self._step = terms, stepper, step
        self._machine = stepper.machine
        self._interactive = interactive
        self.breakpoints: dict[int, Breakpoint] = {}
        """By each of their positions."""
        self.watches: dict[str, _Watch] = {}
        self.fault: Stop | None = None
        """It is reported on leaving. Until then, the state that it left can be examined."""
        self.previous = self._machine.position
        """The position of the instruction that ran last."""
        self._visits: dict[int, _Visit] = {}
        """The latest, by the depth of its call."""
        self._latest = self._visit() if stepper.running else _Visit(self._machine.frames[0], 0)
        self._latest.has_stopped = True
        self._interrupted = False
        self._idle_since = time.monotonic()

    def watch(self, expression: Expression, owner: Activation) -> str:
        watch = self.watches[expression.text] = _Watch(expression, owner, None)
        watch.value = self._value(watch)
        return self.describe_watch(expression.text)

    def describe_watch(self, text: str) -> str:
        return f"watching {self._show(text, self.watches[text].value)}"

    def run_until(self, is_there: Callable[[bool], bool]) -> list[str]:
        """`is_there` is told whether a step begins. The result says what else stopped the run."""
        if self.fault:
            raise self.fault
        self.resume_clock()
        try:
            with self._pausing_on_ctrl_c():
                news = self._run(is_there)
            self._machine.flush()
        except _Pause:
            self._machine.uncount_step()
            news = ["the program was waiting for input"]
        except Stop as stop:
            self.fault, news = stop, [f"fault: {stop.message}"]
            with suppress(Stop):
                self._machine.flush()
        self._idle_since = time.monotonic()
        self._latest.has_stopped = True
        return news

    def resume_clock(self) -> None:
        """Time spent at the prompt is not the program's."""
        if self._machine.watch.deadline is not None:
            self._machine.watch.deadline += time.monotonic() - self._idle_since

    def _run(self, is_there: Callable[[bool], bool]) -> list[str]:
        machine, stepper, steps = self._machine, self._stepper, self._terms.steps
        warnings = len(machine.warned)
        while True:
            self.previous = machine.position
            self._step(stepper)
            if not stepper.running:
                return []
            news, at_breakpoint = [], False
            if begins := machine.position in steps:
                news = self._changes() if self.watches else []
                self._latest = self._visit()
                try:
                    at_breakpoint = machine.position in self.breakpoints and self._breaks()
                except Refusal as refusal:
                    news.append(f"the condition of this breakpoint has no value: {refusal}")
            if len(machine.warned) > warnings:
                news.append(f"stopped after the warning at {self._terms.describe(self.previous)}")
            if is_there(begins) or at_breakpoint or news:
                return news
            if self._interrupted and self._terms.line(machine.position):
                return []

    def _visit(self) -> _Visit:
        frames, position = self._machine.frames, self._machine.position
        line, visit = self._terms.line(position), self._visits.get(len(frames))
        goes_on = visit and visit.frame is frames[-1] and visit.line == line
        if visit is None or not goes_on or position in visit.positions:
            visit = self._visits[len(frames)] = _Visit(frames[-1], line)
        visit.positions.append(position)
        return visit

    def _breaks(self) -> bool:
        position = self._machine.position
        location, condition = self.breakpoints[position]
        if location.entry is not None:
            is_called = self._stepper.instructions[self.previous].opcode is Opcode.CALL
            if not (is_called or location.entry <= self.previous < position):
                return False
        if self._latest.has_stopped:
            return False
        return condition is None or bool(condition.evaluate(self._machine.frames[-1]))

    def _changes(self) -> list[str]:
        frames, news = self._machine.frames, []
        for text, watch in list(self.watches.items()):
            depth, frame, _ = watch.owner
            if watch.expression.uses_frame and frames[depth - 1 : depth] != [frame]:
                del self.watches[text]
                news.append(f"no longer watching {text}: its call has returned")
            elif not _same(value := self._value(watch), watch.value):
                # After a call, the rest of the caller's statement has run.
                own = self._visits.get(len(frames))
                line = (own if own and own.frame is frames[-1] else self._latest).line
                old, new = self._show("", watch.value), self._show("", value)
                news.append(f"line {line} changed {text} from {old} to {new}")
                watch.value = value
        return news

    def _value(self, watch: _Watch) -> Any:
        try:
            return watch.expression.evaluate(watch.owner.frame)
        except Refusal as refusal:
            return _Failure(str(refusal))

    def _show(self, name: str, value: Any) -> str:
        if isinstance(value, _Failure):
            return f"{name} = <{value.reason}>".removeprefix(" = ")
        return self._terms.show(name, value)

    @contextmanager
    def _pausing_on_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C pauses between two instructions. A second one, if that is not enough, quits."""

        def interrupt(*_: object) -> None:
            if self._interrupted or not self._interactive:
                raise KeyboardInterrupt
            self._interrupted = True
            if self._machine.input.awaits_a_line:
                raise _Pause

        self._interrupted = False
        previous = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)


def _same(new: Any, old: Any) -> bool:
    if isinstance(new, list | Address) and isinstance(old, list | Address):
        return bits_of(new) == bits_of(old)
    if isinstance(new, float):
        return repr(new) == repr(old)  # NaN is not equal to itself.
    return type(new) is type(old) and bool(new == old)
