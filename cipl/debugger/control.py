"""Run the program until there is a reason to halt.

A request only notes what is wanted, so it may come from any thread or from a signal handler. `run`
carries it out, all at once or in slices:

    control.step_over()
    while (halt := control.run(SLICE)) is None:
        look_for_other_requests()
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import FAULT_STATUS, Fault
from cipl.debugger.expressions import Expression
from cipl.debugger.records import Activation, Breakpoint, Halt, Reason, Refusal
from cipl.debugger.terms import Terms
from cipl.debugger.watches import Watches
from cipl.tac.machine.faults import describe, stepper_backtrace
from cipl.tac.machine.state import Frame
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Exit, Stop
from cipl.tac.program import Opcode


class NoInputYet(Exception):
    """Ends a read that has taken nothing. Its instruction will run again."""


class _Goal(NamedTuple):
    is_reached: Callable[[bool], bool]
    """Asked after each instruction, and told whether a step begins."""
    has_result: bool = False
    is_direct: bool = False
    """Nothing on the way is a reason to halt, and the program may be there already."""


@dataclass
class _Visit:
    """One pass of one call over one line. A breakpoint halts it once, not at each of its steps."""

    frame: Frame
    line: int
    positions: list[int] = field(default_factory=list)
    has_halted: bool = False


class Control:
    """It begins with the request to go to the first step."""

    def __init__(
        self, terms: Terms, stepper: Stepper, step: Callable[[Stepper], None] = Stepper.step
    ) -> None:
        self._terms, self._stepper, self._step = terms, stepper, step
        self._machine = machine = stepper.machine
        self.breakpoints: list[Breakpoint] = []
        self._conditions: dict[int, list[tuple[Breakpoint, Expression | None]]] = {}
        """By each position of their breakpoints."""
        self.watches = Watches(terms)
        self.halts_at_warnings = True
        self._warning: Diagnostic | None = None
        self._report, machine.report = machine.report, self._note_warning
        self.fault: Stop | None = None
        """The state that it left can still be examined. The next run is the end."""
        self._status = 0
        self._previous = machine.position
        """The position of the instruction that ran last."""
        self._step_counts: tuple[int, ...] = ()
        """How many instructions had run when each of the last two steps began."""
        self._visits: dict[int, _Visit] = {}
        """The latest, by the depth of its call."""
        self._latest = _Visit(machine.frames[0], 0)
        self._finished_line = 0
        """That of the step which the latest one follows."""
        self._idle_since = time.monotonic()
        if stepper.running and machine.position in terms.steps:
            self._begin_step()
        self.go_to(0)

    def set_breakpoints(self, breakpoints: Iterable[Breakpoint]) -> None:
        """In place of those that there were."""
        self.breakpoints = list(breakpoints)
        conditions: dict[int, list[tuple[Breakpoint, Expression | None]]] = {}
        for breakpoint in self.breakpoints:
            condition = self._terms.condition(breakpoint)
            for position in breakpoint.location.positions:
                conditions.setdefault(position, []).append((breakpoint, condition))
        self._conditions = conditions

    def step_in(self, count: int = 1) -> None:
        def is_reached(begins_step: bool) -> bool:
            nonlocal count
            count -= begins_step
            return not count

        self._request(_Goal(is_reached))

    def step_over(self, call: Activation | None = None, count: int = 1) -> None:
        """Steps of a call or of its callers. Without one, it is the innermost."""
        frames, deepest = self._machine.frames, self._depth(call)

        def is_reached(begins_step: bool) -> bool:
            nonlocal count, deepest
            deepest = min(deepest, len(frames))
            count -= begins_step and len(frames) == deepest
            return not count

        self._request(_Goal(is_reached))

    def step_out(self, call: Activation | None = None) -> None:
        frames, depth = self._machine.frames, self._depth(call)
        self._request(_Goal(lambda _: len(frames) < depth and self._is_in_file(), has_result=True))

    def resume(self, until: int = sys.maxsize) -> None:
        """At most until so many instructions have run in all."""
        self._request(_Goal(lambda _: self._machine.steps >= until))

    def go_to(self, count: int) -> None:
        """The first step that begins once so many instructions have run in all."""
        self._request(_Goal(lambda begins: begins and self._machine.steps >= count, is_direct=True))

    def pause(self) -> None:
        self._wants_pause = True

    def _request(self, goal: _Goal) -> None:
        self._goal, self._wants_pause = goal, False

    def _depth(self, call: Activation | None) -> int:
        call = call or next(self._terms.activations(), None)
        return call.depth if call else len(self._machine.frames)

    def _is_in_file(self) -> bool:
        return bool(self._terms.line(self._machine.position))

    @property
    def previous_step(self) -> int:
        """How many instructions had run when the latest step before this moment began."""
        return max((at for at in self._step_counts if at < self._machine.steps), default=0)

    def run(self, most: int = sys.maxsize) -> Halt | None:
        """Carry out the request. None if so many instructions were not enough."""
        machine = self._machine
        if self.fault:
            return Halt(Reason.END, status=FAULT_STATUS)
        self.resume_clock()
        try:
            halt = self._run_to_halt(most)
            machine.flush()
        except (Stop, MemoryError) as error:
            self.fault = error if isinstance(error, Stop) else Stop(Fault.OUT_OF_MEMORY)
            with suppress(Stop):
                machine.flush()
            fault = describe(self.fault, stepper_backtrace(machine), machine)
            halt = Halt(Reason.FAULT, fault=fault)
        self._idle_since = time.monotonic()
        if halt and halt.reason is not Reason.INPUT:
            self._latest.has_halted = True
        return halt

    def resume_clock(self) -> None:
        """Time spent at a halt is not the program's."""
        if self._machine.watch.deadline is not None:
            self._machine.watch.deadline += time.monotonic() - self._idle_since

    def _run_to_halt(self, most: int) -> Halt | None:
        machine, stepper, steps = self._machine, self._stepper, self._terms.steps
        end = len(stepper.instructions)
        if not stepper.running:
            return Halt(Reason.END, status=self._status)
        if self._goal.is_direct and self._goal.is_reached(machine.position in steps):
            return self._halt(True, True)
        try:
            for _ in range(most):
                self._previous, self._warning = machine.position, None
                self._step(stepper)
                if machine.position >= end:
                    return Halt(Reason.END)
                if begins := machine.position in steps:
                    self._begin_step()
                arrives = self._goal.is_reached(begins)
                has_tests = begins and (self._conditions or self.watches)
                may_halt = arrives or self._warning or (has_tests and not self._goal.is_direct)
                if may_halt and (halt := self._halt(begins, arrives)):
                    return halt
                if self._wants_pause and self._is_in_file():
                    return Halt(Reason.PAUSE)
        except NoInputYet:
            machine.uncount_step()
            return Halt(Reason.INPUT)
        except Exit as ending:
            self._status, machine.position = ending.status, end
            return Halt(Reason.END, status=ending.status)
        return None

    def _note_warning(self, warning: Diagnostic) -> None:
        self._report(warning)
        if self.halts_at_warnings and not self._goal.is_direct:
            self._warning = warning

    def _begin_step(self) -> None:
        frames, position = self._machine.frames, self._machine.position
        line, visit = self._terms.line(position), self._visits.get(len(frames))
        own = visit if visit and visit.frame is frames[-1] else None
        # After a call, the rest of the caller's statement has run.
        self._finished_line = (own or self._latest).line
        if own is None or own.line != line or position in own.positions:
            own = self._visits[len(frames)] = _Visit(frames[-1], line)
        own.positions.append(position)
        self._latest = own
        self._step_counts = (*self._step_counts[-1:], self._machine.steps)

    def _halt(self, begins: bool, arrives: bool) -> Halt | None:
        changes = self.watches.changes(self._finished_line) if begins and self.watches else ()
        breakpoint, failure = self._breakpoint() if begins else (None, "")
        warning, self._warning = self._warning, None
        if not (breakpoint or warning or changes or arrives):
            return None
        causes = {Reason.BREAKPOINT: breakpoint, Reason.WARNING: warning, Reason.WATCH: changes}
        reason = next(filter(causes.get, causes), Reason.ARRIVAL)
        result = self._terms.result(self._previous) if arrives and self._goal.has_result else None
        return Halt(reason, changes, breakpoint, failure, warning, result)

    def _breakpoint(self) -> tuple[Breakpoint | None, str]:
        """One that holds here. So does one whose condition has no value, which gives the reason."""
        for breakpoint, condition in self._conditions.get(self._machine.position, ()):
            if not self._latest.has_halted and self._comes_from(breakpoint.location.entry):
                try:
                    if condition is None or condition.evaluate(self._machine.frames[-1]):
                        return breakpoint, ""
                except Refusal as refusal:
                    return breakpoint, str(refusal)
        return None, ""

    def _comes_from(self, entry: int | None) -> bool:
        """A function may begin with a loop, which comes back to its first step."""
        return (
            entry is None
            or len(self._step_counts) == 1
            or self._stepper.instructions[self._previous].opcode is Opcode.CALL
            or entry <= self._previous < self._machine.position
        )
