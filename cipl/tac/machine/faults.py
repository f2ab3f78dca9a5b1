"""Say where a program stopped: in its source for a listing, else by TAC line and call stack."""

from __future__ import annotations

from itertools import groupby, islice
from typing import Final

from cipl.diagnostics import Diagnostic, Note
from cipl.faults import Fault
from cipl.source import NOWHERE
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stops import Backtrace, Stop
from cipl.tac.problems import Problem

_SHOWN_CALLS: Final = 10
_EXAMINED_CALLS: Final = 10_000


def stepper_backtrace(machine: Machine) -> Backtrace:
    depth = len(machine.frames) - 1
    callers = (frame.caller for frame in islice(reversed(machine.frames), depth))
    return Backtrace(machine.position, callers, depth)


def describe(stop: Stop, backtrace: Backtrace, machine: Machine) -> Diagnostic:
    instructions = machine.program.instructions
    position = backtrace.position
    if position >= len(instructions):
        return stop.reason.at(NOWHERE, **stop.blanks)
    if machine.listing is None:
        fault = stop.reason.at(instructions[position].span, **stop.blanks)
        return fault._replace(notes=_call_stack(backtrace, machine))
    if isinstance(stop.reason, Problem):
        raise machine.bug(position, stop.reason.message.format(**stop.blanks))
    spans = machine.listing.spans
    span = spans.get(instructions[position].line)
    while span is None and (caller := next(backtrace.callers, None)) is not None:
        span = spans.get(instructions[caller].line)
    assert isinstance(stop.reason, Fault)
    return stop.reason.at(span or NOWHERE, **stop.blanks)


def _call_stack(backtrace: Backtrace, machine: Machine) -> tuple[Note, ...]:
    notes, left = [], backtrace.depth
    runs = groupby(islice(backtrace.callers, _EXAMINED_CALLS))
    for position, run in islice(runs, _SHOWN_CALLS):
        times = sum(1 for _ in run)
        left -= times
        message = "called from here" + (f", {times:,} times" if times > 1 else "")
        notes.append(Note(machine.program.instructions[position].span, message))
    if left:
        notes[-1] = notes[-1]._replace(message=f"{notes[-1].message}, inside {left:,} more calls")
    return tuple(notes)
