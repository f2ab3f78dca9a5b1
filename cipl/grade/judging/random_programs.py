"""Try generated programs, and shrink each one that fails."""

from __future__ import annotations

import re
from itertools import count

from cipl.base.diagnostics import has_errors
from cipl.base.limits import Limits
from cipl.generation.c_ipl_fair import FairCIpl
from cipl.generation.c_ipl_shrinking import rewritings, tidied
from cipl.generation.programs import Program
from cipl.generation.shrinking import shrink
from cipl.grade.judging.attempts import try_case
from cipl.grade.judging.comparing import Trial, explained
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.programs.cases import Case, Sample, solve
from cipl.grade.running.compilers import Ready
from cipl.views.warning_flags import ONLY_WITH_PEDANTIC

TOPIC = "random"

_MAX_STEPS = 5000
"""A generated program takes fewer. One that has lost the step of a loop in shrinking takes more."""
_SEEDS_PER_NUMBER = 1000
"""About three seeds in four give a fair program."""
_HASTE = 10
"""Shrinking a hang meets it dozens of times, so it waits only this fraction of the time."""
DOUBTS = frozenset({"W005", "W102", "W103", "W108", "W109"})
"""A missing `return`, or a `%` that may be shared. Even where a run shows no harm, a compiler that
trips on one would turn every shrunk failure into that one."""


def name_of(number: int) -> str:
    return f"{TOPIC}/{number}.c"


def number_of(name: str) -> int | None:
    found = re.fullmatch(rf"{TOPIC}[/\\](\d{{1,15}})(?:\.c)?", name, re.ASCII)
    return int(found[1]) if found else None


def generate(number: int) -> tuple[Program, Case]:
    """The generator avoids most of what the course leaves undefined. A run finds the rest."""
    for seed in count(number * _SEEDS_PER_NUMBER):
        program = FairCIpl(seed).program()._replace(name=name_of(number))
        if (case := fair_case(program)) and case.output:
            break
    assert case
    return program, case


def fair_case(program: Program) -> Case | None:
    sample = Sample(program.name, TOPIC, tidied(program.text), program.input, is_generated=True)
    compilation = sample.compilation()
    found = compilation.analysis.diagnostics
    if has_errors(found) or any(each.code in DOUBTS | ONLY_WITH_PEDANTIC for each in found):
        return None
    case = solve(sample, Limits(steps=_MAX_STEPS), compilation)
    # Whether the negation of 0.0 is -0 depends on the instruction that a compiler chooses.
    if case.fault or b"-0" in case.output.replace(b"-0.", b""):
        return None
    return None if compilation.analysis.departures(sample.input) else case


def judge_generated(ready: Ready, number: int, ignores_trailing_blanks: bool = False) -> Result:
    def tried(ready: Ready, case: Case) -> Trial:
        return try_case(ready, case._replace(ignores_trailing_blanks=ignores_trailing_blanks))

    program, case = generate(number)
    trial = tried(ready, case)
    if trial.verdict is Verdict.RIGHT:
        return explained(case, trial, ready.bounds)
    hangs, smallest = trial.product.ending.timed_out, case
    seconds = ready.bounds.seconds / (_HASTE if hangs else 1)
    hasty = ready._replace(bounds=ready.bounds._replace(seconds=seconds))

    def fails_alike(other: Trial) -> bool:
        return (other.verdict, other.product.ending.timed_out) == (trial.verdict, hangs)

    def still_fails(candidate: Program) -> bool:
        nonlocal smallest
        if (smaller := fair_case(candidate)) and fails_alike(tried(hasty, smaller)):
            smallest = smaller
            return True
        return False

    shrink(program, still_fails, rewritings)
    if fails_alike(last := tried(ready, smallest)):
        return explained(smallest, last, ready.bounds)
    return explained(case, trial, ready.bounds)
