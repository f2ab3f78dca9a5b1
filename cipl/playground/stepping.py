"""The debugger's core, with each halt as one picture of the calls, the variables and the heap."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from cipl.base.source import NOWHERE
from cipl.debugger.debuggee import Debuggee
from cipl.debugger.records import (
    Activation,
    Box,
    Halt,
    Reason,
    Refusal,
    Rows,
    Variable,
    reachable_boxes,
)
from cipl.languages import TAC
from cipl.playground.programs import LIMITS, Json, Program, problem

_LIMITS = LIMITS._replace(memory=32 << 20)
"""The debugger is slow, and must still come to the end of a runaway program in seconds."""
SLICE = 10_000
"""Instructions between two chances to pause, which take some hundredths of a second."""
MOST_CALLS = 30
MOST_VARIABLES = 60
"""Of one call, or cells of one box."""
MOST_BOXES = 150
MOST_OUTPUT = 20_000
"""The latest bytes."""


class _Group(NamedTuple):
    title: str
    variables: Rows
    call: Activation | None = None


class Stepping:
    def __init__(self, program: Program) -> None:
        """It has the request to go to the first step. Raises `CannotStart`."""
        self._source, self._is_tac = program.source, program.language is TAC
        self._output = bytearray()
        self._debuggee = Debuggee(
            self._source, program.language, _LIMITS, self._output.extend, lambda warning: None
        )
        self.input = self._debuggee.input

    def set_breakpoints(self, lines: list[int]) -> None:
        breakpoints = []
        for line in lines:
            with suppress(Refusal):  # No code follows that line.
                breakpoints.append(self._debuggee.terms.breakpoint(str(line)))
        self._debuggee.control.set_breakpoints(breakpoints)

    def request(self, move: str | int) -> None:
        """A number is a count of instructions to go to."""
        debuggee, control = self._debuggee, self._debuggee.control
        if isinstance(move, int):
            return debuggee.go_to(move)
        requests: dict[str, Callable[[], None]] = {
            "in": control.step_in,
            "over": control.step_over,
            "out": control.step_out,
            "continue": control.resume,
            "pause": control.pause,
            "back": debuggee.step_back,
            "reverse": debuggee.run_back,
        }
        return requests[move]()

    def go_on(self) -> Json:
        """For one slice."""
        debuggee = self._debuggee
        halt = debuggee.run(SLICE)
        output = self._output[max(debuggee.written - MOST_OUTPUT, 0) : debuggee.written]
        moment: Json = {"count": debuggee.count, "output": output.decode(errors="replace")}
        if halt is None:
            return moment | {"reason": "running"}
        return moment | self._why(halt) | self._picture(has_ended=halt.reason is Reason.END)

    def _why(self, halt: Halt) -> Json:
        fault = halt.fault or halt.warning
        return {
            "reason": halt.reason.name.lower(),
            "status": halt.status,
            "fault": fault and problem(fault, self._source),
            "result": halt.result and _variable(halt.result),
        }

    def _picture(self, has_ended: bool) -> Json:
        terms = self._debuggee.terms
        calls = [] if has_ended else list(islice(terms.activations(), MOST_CALLS))
        groups = [_Group(call.function, terms.locals(call), call) for call in reversed(calls)]
        if (table := terms.globals()).size:
            groups.insert(0, _Group("table" if self._is_tac else "globals", table))
        roots: list[Variable] = []
        if self._is_tac and calls:
            *_, stack, heap = terms.scopes(calls[0])
            groups.append(_Group("stack, top first", stack.variables))
            roots = heap.variables.page(0, MOST_BOXES)  # Also the blocks that have leaked.
        pages = [group.variables.page(0, MOST_VARIABLES) for group in groups]
        roots = [each for page in reversed(pages) for each in page] + roots
        return {
            "span": calls[0].span if calls else NOWHERE,
            "hiddenCalls": calls[-1].depth - 1 if len(calls) == MOST_CALLS else 0,
            "groups": [
                {
                    "title": title,
                    "call": call and {"line": call.span.line, "depth": call.depth},
                    "variables": list(map(_variable, page)),
                    "hidden": variables.size - len(page),
                }
                for (title, variables, call), page in zip(groups, pages, strict=True)
            ],
            "boxes": list(map(self._box, reachable_boxes(roots, MOST_BOXES))),
        }

    def _box(self, box: Box) -> Json:
        cells = box.cells.page(0, MOST_VARIABLES)
        return {
            "identity": box.identity,
            "address": f"{box.identity:#08x}" if self._is_tac else "",
            "cells": list(map(_variable, cells)),
            "hidden": box.cells.size - len(cells),
        }


def _variable(variable: Variable) -> Json:
    target = variable.box.identity if variable.box else None
    return {"name": variable.name, "text": variable.text, "type": variable.type, "target": target}
