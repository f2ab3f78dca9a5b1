"""All that `--compare` does, for texts that are in no file. A browser can import this."""

from __future__ import annotations

from cipl.base.source import Source
from cipl.grade.judging.comparing import compare
from cipl.grade.programs.cases import Sample
from cipl.grade.programs.reviewing import solve_and_review
from cipl.grade.reports.wording import described, heading
from cipl.grade.running.endings import Bounds

_BOUNDS = Bounds(seconds=10, memory=1 << 30)


def compare_texts(program: str, input: str, tac: str) -> str:
    """The warnings about a C-IPL program, the verdict on its TAC, and the explanation."""
    sample = Sample("program.c", "", Source("", program).text, input.encode())
    case, warnings = solve_and_review(sample)
    if not case.is_usable:
        return warnings
    result = compare(case, "program.tac", tac.encode(), _BOUNDS)
    return f"{warnings}{heading(result)}\n" + ("" if result.is_right else f"\n{described(result)}")
