"""The programs to grade with, and what a right compiler does with each."""

from __future__ import annotations

import re
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.messages import render
from cipl.base.source import NOWHERE, Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret
from cipl.grade.programs.subset import departures
from cipl.languages import C_IPL

EXTENSIONS = (".c", ".cipl", ".ci")

_LIMITS = Limits(steps=50_000_000)
"""Seconds on the TAC machine. Steps and not time, so that every computer keeps the same tests."""
_LIMIT_CODES = {each.code for each in (Fault.STEP_LIMIT, Fault.STACK_OVERFLOW, Fault.OUT_OF_MEMORY)}


class Sample(NamedTuple):
    """A program and its input."""

    name: str
    topic: str
    text: str
    input: bytes = b""
    recorded: bytes | None = None
    """The output that its author expects."""
    is_generated: bool = False

    @property
    def size(self) -> int:
        """Roughly its tokens. Of two programs that fail, the smaller is the one to look at."""
        code = re.sub(r'"(?:\\.|[^"\n])*"|//.*|/\*(?s:.*?)\*/', "x", self.text)
        return len(re.findall(r"[\w.]+|\S", code))

    def compilation(self) -> Compilation:
        return Compilation(Source(self.name, self.text), C_IPL, Options(level=0))


class Case(NamedTuple):
    sample: Sample
    error: Diagnostic | None = None
    """Why a compiler must reject it."""
    output: bytes = b""
    steps: int = 0
    """How many instructions cipl's plainest TAC executes."""
    fault: Diagnostic | None = None
    """After it, the course defines nothing, so any further behaviour is right."""
    ignores_trailing_blanks: bool = False

    @property
    def ends(self) -> bool:
        return not self.fault or self.fault.code not in _LIMIT_CODES


def solve(sample: Sample, limits: Limits = _LIMITS, compilation: Compilation | None = None) -> Case:
    compilation = compilation or sample.compilation()
    for found in compilation.analysis.diagnostics:
        if found.severity is Severity.ERROR:
            return Case(sample, found)
    output, outcome = interpret(compilation.tac(), sample.input, limits, count=True)
    return Case(sample, None, output, outcome.steps or 0, outcome.fault)


def solve_and_review(sample: Sample) -> tuple[Case, str]:
    """With the warnings for whoever wrote the program."""
    compilation = sample.compilation()
    case = solve(sample, compilation=compilation)
    if case.error:
        found = []
    elif case.fault:
        found = [case.fault._replace(severity=Severity.WARNING)]
    else:
        found = departures(compilation.analysis, sample.input)
    hint = "the course does not define this, so a right compiler may fail this program"
    if not case.ends:
        hint = "the program is left out, because it does not end within the limits"
    found = [each._replace(hint=hint) if case.fault or each.span.line else each for each in found]
    if case.error and sample.recorded is not None:
        hint = "the program has a .out file, but a compiler must reject it"
        found.append(case.error._replace(severity=Severity.WARNING, hint=hint))
    elif sample.recorded is not None and sample.recorded != case.output:
        message = "its .out file differs from what cipl prints, and is not used"
        found.append(Diagnostic(Severity.WARNING, "", NOWHERE, message))
    return case, "".join(render(each, compilation.source) for each in found)
