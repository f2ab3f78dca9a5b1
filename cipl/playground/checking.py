"""`cipl-grade --compare`, for a program and its TAC that are both on the page."""

from __future__ import annotations

from cipl.base.faults import Fault
from cipl.base.limits import default_memory
from cipl.grade.judging.comparing import compare
from cipl.grade.programs.cases import Sample
from cipl.grade.programs.reviewing import solve_and_review
from cipl.grade.running.endings import Bounds
from cipl.playground.programs import Json, Program, as_bytes

_SECONDS = 10
"""For the TAC, on top of what its steps are allowed."""


def check(program: Program, input: str, tac: str) -> Json:
    sample = Sample(program.source.name, "", program.source.text, as_bytes(input))
    case, warnings = solve_and_review(sample)
    if not case.ends:
        return _no_verdict("the program does not end, so there is nothing to compare with")
    if case.fault and case.fault.code == Fault.END_OF_INPUT.code:
        return _no_verdict("the program reads more than it is given: put that under Input")
    result = compare(case, "yours.tac", as_bytes(tac), Bounds(_SECONDS, default_memory()))
    return {
        "isRight": result.is_right,
        "verdict": result.verdict.words,
        "explanation": result.explanation,
        "warnings": warnings,
    }


def _no_verdict(reason: str) -> Json:
    return {"isRight": None, "verdict": reason, "explanation": "", "warnings": ""}
