"""Run a program at full speed, on input that is typed while it runs.

A worker cannot wait for the page. But a run is a function of its input, so one that wants a line
beyond the input is dropped. Once the line is typed it starts again, and repeats no output.
"""

from __future__ import annotations

import codecs
from collections.abc import Callable

from cipl.base.diagnostics import Diagnostic
from cipl.debugger.control import NoInputYet
from cipl.debugger.debuggee import Repeatable
from cipl.playground.programs import LIMITS, Json, Program, problem
from cipl.tac.machine.run import run_machine


class Run(Repeatable):
    def __init__(self, program: Program, tell: Callable[[Json], object]) -> None:
        """`tell` hears of the output and the warnings as they come. Raises `CannotStart`."""
        self._source, self._tell = program.source, tell
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        compilation = program.compilation
        super().__init__(compilation, compilation.tac, LIMITS, self._write, self._tell_warning)

    def go_on(self) -> Json:
        """To the end, or to the first read beyond the input."""
        try:
            outcome = run_machine(self.new_machine())
        except NoInputYet:
            return {"reason": "input"}
        self._write(b"", is_last=True)
        if outcome.fault:
            return {"reason": "fault", "fault": problem(outcome.fault, self._source)}
        return {"reason": "end", "status": outcome.status}

    def _write(self, data: bytes, is_last: bool = False) -> None:
        if text := self._decoder.decode(data, is_last):
            self._tell({"output": text})

    def _tell_warning(self, warning: Diagnostic) -> None:
        self._tell({"warning": problem(warning, self._source)})
