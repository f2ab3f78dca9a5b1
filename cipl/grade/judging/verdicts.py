"""Run a compiler's TAC, and say whether it is right."""

from __future__ import annotations

import io
import re
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.limits import Limits
from cipl.base.source import NOWHERE, Source, UnreadableSource
from cipl.grade.judging.results import Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.running.endings import Bounds
from cipl.tac.machine import run_program
from cipl.tac.program import Program
from cipl.tac.reader import TacSource, read_tac

# TAC is endless once it has taken this many steps, and so many more for each step of cipl's own.
# Clumsy code takes tens of times more, and a loop that never ends must not cost seconds.
_FREE_STEPS = 100_000
_STEPS_PER_STEP = 500
_SLOWEST_STEPS_PER_SECOND = 200_000
_SPARE_OUTPUT = 1 << 16


class Run(NamedTuple):
    """What came of a TAC file."""

    source: Source
    program: Program | None
    errors: list[Diagnostic]
    output: bytes = b""
    fault: Diagnostic | None = None
    warnings: tuple[Diagnostic, ...] = ()


def limits_for(case: Case, bounds: Bounds) -> Limits:
    steps = _FREE_STEPS + _STEPS_PER_STEP * case.steps
    seconds = bounds.seconds + (_FREE_STEPS + 20 * case.steps) / _SLOWEST_STEPS_PER_SECOND
    return Limits(bounds.memory, seconds, steps, output=len(case.output) + _SPARE_OUTPUT)


def run_tac(case: Case, name: str, tac: bytes, bounds: Bounds) -> Run:
    try:
        source = TacSource(name, tac)
    except UnreadableSource as reason:
        error = Diagnostic(Severity.ERROR, "", NOWHERE, f"cannot read the TAC: {reason}")
        return Run(Source(name, ""), None, [error])
    reading = read_tac(source)
    if reading.program is None:
        errors = [each for each in reading.diagnostics if each.severity is Severity.ERROR]
        return Run(source, None, errors)
    input, output, warnings = io.BytesIO(case.sample.input), io.BytesIO(), list[Diagnostic]()
    limits = limits_for(case, bounds)
    outcome = run_program(reading.program, input, output, limits, warn=warnings.append, seed=0)
    warnings += filter(_matters_there, reading.portability)
    return Run(source, reading.program, [], output.getvalue(), outcome.fault, tuple(warnings))


def _matters_there(warning: Diagnostic) -> bool:
    """Some only tell of an oddity that the machine here shares, so the output is the same there."""
    return not re.search(r"\b(the same|as it is) here\b", warning.message)


def verdict_on(case: Case, run: Run) -> Verdict:
    """For a valid program."""
    if run.program is None:
        return Verdict.MALFORMED
    if case.fault and run.output.startswith(case.output):
        return Verdict.RIGHT
    if run.fault:
        return Verdict.FAULTED
    if run.output != case.output:
        return Verdict.WRONG_OUTPUT
    return Verdict.UNPORTABLE if run.warnings else Verdict.RIGHT
