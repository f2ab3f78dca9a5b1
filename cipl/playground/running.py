"""Run a program at full speed, on input that is typed while it runs.

A worker cannot wait for the page. But a run is a function of its input, so one that wants a line
beyond the input is dropped. Once the line is typed it starts again, and repeats no output.
"""

from __future__ import annotations

import codecs
import random
from collections.abc import Callable
from typing import BinaryIO, cast

from cipl.base.diagnostics import Diagnostic, has_errors
from cipl.debugger.control import NoInputYet
from cipl.debugger.debuggee import CannotStart, Input, Output
from cipl.languages import TAC
from cipl.playground.programs import LIMITS, Json, Program, problem
from cipl.tac.listing import Listing
from cipl.tac.machine import run_listing, run_program
from cipl.tac.program import Program as TacProgram
from cipl.tac.reader import read_tac
from cipl.views.warning_flags import select


class Run:
    def __init__(self, program: Program, tell: Callable[[Json], object]) -> None:
        """`tell` hears of the output and the warnings as they come. Raises `CannotStart`."""
        self._source, self._tell = program.source, tell
        self._code = _code_of(program)
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._warnings: set[Diagnostic] = set()
        self._seed = random.getrandbits(32)
        self._output = Output(self._write)
        self.input = Input()

    def go_on(self) -> Json:
        """To the end, or to the first read beyond the input."""
        self.input.position = self._output.position = 0
        streams = cast(BinaryIO, self.input), cast(BinaryIO, self._output)
        try:
            if isinstance(self._code, Listing):
                outcome = run_listing(self._code, *streams, LIMITS)
            else:
                outcome = run_program(
                    self._code, *streams, LIMITS, warn=self._warn, seed=self._seed
                )
        except NoInputYet:
            return {"reason": "input"}
        self._write(b"", is_last=True)
        if outcome.fault:
            return {"reason": "fault", "fault": problem(outcome.fault, self._source)}
        return {"reason": "end", "status": outcome.status}

    def _write(self, data: bytes, is_last: bool = False) -> None:
        if text := self._decoder.decode(data, is_last):
            self._tell({"output": text})

    def _warn(self, warning: Diagnostic) -> None:
        if warning not in self._warnings:
            self._warnings.add(warning)
            self._tell({"warning": problem(warning, self._source)})


def _code_of(program: Program) -> Listing | TacProgram:
    if program.language is TAC:
        reading = read_tac(program.source)
        if reading.program is None:
            raise CannotStart(select(reading.diagnostics))
        return reading.program
    analysis = program.compilation.analysis
    if has_errors(shown := select([*analysis.diagnostics, *analysis.run_errors])):
        raise CannotStart(shown)
    return program.compilation.tac()
