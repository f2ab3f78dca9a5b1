"""One worker's requests. Each is JSON with a `kind`, and so is its answer.

What only some requests need is imported by those, so that the first diagnostics come early.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import NOWHERE, Source, UnreadableSource
from cipl.playground.editing import describe, explore
from cipl.playground.programs import Json, Program, as_bytes, problem

if TYPE_CHECKING:
    from cipl.playground.running import Run
    from cipl.playground.stepping import Stepping


class Session:
    _execution: Run | Stepping
    """The latest that was started."""

    def __init__(self, tell: Callable[[str], object]) -> None:
        """`tell` gets the JSON of what happens before a request has its answer."""
        self._tell = lambda event: tell(json.dumps(event))

    def answer(self, request: str) -> str:
        try:
            answer = self._answer(json.loads(request))
        except UnreadableSource as reason:
            error = Diagnostic(Severity.ERROR, "", NOWHERE, f"cannot read the program: {reason}")
            answer = _refusal([error], Source("", ""))
        return json.dumps(answer, separators=(",", ":"))

    def _answer(self, request: dict[str, Any]) -> Json:
        match request:
            case {"kind": "describe", "program": program}:
                return describe(Program(**program), self._tell)
            case {"kind": "explore", "program": program}:
                return explore(Program(**program))
            case {"kind": "explain", "code": code}:
                from cipl.explanations import explain

                return {"text": explain(code)}
            case {"kind": "check", "program": program, "input": input, "tac": tac}:
                from cipl.playground.checking import check

                return check(Program(**program), input, tac)
            case {"kind": "run" | "step", "program": program}:
                return self._start(Program(**program), request)
            case {"kind": "go on"}:
                return self._go_on(request)
        raise ValueError(f"unknown request {request.get('kind')!r}")

    def _start(self, program: Program, request: dict[str, Any]) -> Json:
        from cipl.debugger.debuggee import CannotStart
        from cipl.playground.running import Run
        from cipl.playground.stepping import Stepping

        try:
            is_run = request["kind"] == "run"
            self._execution = Run(program, self._tell) if is_run else Stepping(program)
        except CannotStart as refusal:
            return _refusal(refusal.diagnostics, program.source)
        return self._go_on(request)

    def _go_on(self, request: dict[str, Any]) -> Json:
        from cipl.playground.stepping import Stepping

        execution = self._execution
        if lines := request.get("input"):
            execution.input.add_line(as_bytes(lines))
        if request.get("endsInput"):
            execution.input.end()
        if isinstance(execution, Stepping):
            if "breakpoints" in request:
                execution.set_breakpoints(request["breakpoints"])
            if "move" in request:
                execution.request(request["move"])
        return execution.go_on()


def _refusal(diagnostics: list[Diagnostic], source: Source) -> Json:
    return {"reason": "refused", "problems": [problem(each, source) for each in diagnostics]}
