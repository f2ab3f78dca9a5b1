"""Say where a program stopped, and in which calls: in its source for a listing, else in the TAC."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Final

from cipl.base.call_stacks import call_stack
from cipl.base.diagnostics import Diagnostic, Note
from cipl.base.source import NOWHERE, Span
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stops import Backtrace, Stop
from cipl.tac.origins import Origins
from cipl.tac.problems import Problem

_QUOTED_CALLS: Final = 10


def stepper_backtrace(machine: Machine) -> Backtrace:
    frames = islice(reversed(machine.frames), len(machine.frames) - 1)
    return Backtrace(machine.position, Counter(frame.caller for frame in frames))


def describe(stop: Stop, backtrace: Backtrace, machine: Machine) -> Diagnostic:
    position = backtrace.position
    if position >= len(machine.program.instructions):
        return stop.reason.at(NOWHERE, **stop.blanks)
    if machine.listing and isinstance(stop.reason, Problem):
        raise machine.bug(position, stop.message)
    origins, callers = Origins(machine.program, machine.listing), backtrace.callers
    places = [(position, 1), *callers.items()]
    frames = [(origins.routine(at), origins.span(at), times) for at, times in places]
    # A support routine has no source, so its fault belongs to its call.
    span = next((Span(*span) for _, span, _ in frames if span != NOWHERE), NOWHERE)
    notes = tuple(
        Note(origins.span(at), "called from here" + (f", {times:,} times" if times > 1 else ""))
        for at, times in islice(callers.items(), 0 if machine.listing else _QUOTED_CALLS)
    )
    return stop.reason.at(span, **stop.blanks)._replace(notes=notes, calls=call_stack(frames))
