"""Grade compilers on a set of programs."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial

from cipl.base.messages import printable
from cipl.grade.judging import random_programs
from cipl.grade.judging.attempts import judge
from cipl.grade.judging.exams import Exam
from cipl.grade.judging.grades import Grade
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.running.compilers import Compiler, Ready
from cipl.grade.running.workers import Workers

MAX_HANGS = 6
"""A compiler that hangs on so many programs from the start would cost minutes, and earn nothing."""
_KILLED = "the process that ran it was killed"


def grade(
    compiler: Compiler,
    ready: Ready,
    exam: Exam,
    workers: Workers,
    *,
    fail_fast: bool = False,
    progress: Callable[[int], None] = lambda finished: None,
) -> Grade:
    results: list[Result] = []
    tasks: Sequence[Case | int] = exam.generated or exam.cases
    judged = workers.map(partial(_judged, ready), tasks, partial(_unjudged, _KILLED))
    with closing(judged):
        for result in judged:
            results.append(result)
            progress(len(results))
            if fail_fast and not result.is_right:
                return Grade(compiler.name, exam, results)
            if len(results) == MAX_HANGS < exam.size and all(each.timed_out for each in results):
                problem = f"it hung on each of the first {MAX_HANGS} programs, so no more were run"
                return Grade(compiler.name, exam, results, problem)
    return Grade(compiler.name, exam, results, _why_nothing_is_earned(exam, results))


def _why_nothing_is_earned(exam: Exam, results: list[Result]) -> str:
    """Otherwise a program that does nothing would earn the points for every invalid program."""
    valid = [r for case, r in zip(exam.cases, results, strict=False) if not case.error]
    if valid and all(each.verdict is Verdict.REJECTED for each in valid):
        return "it made no TAC for any program, so rejecting the invalid ones earns nothing"
    return ""


def _judged(ready: Ready, task: Case | int) -> Result:
    try:
        if isinstance(task, int):
            return random_programs.judge_generated(ready, task)
        return judge(ready, task)
    except Exception as error:  # Whatever one submission provokes, the others are graded.
        if os.environ.get("CIPL_TRACEBACK"):
            raise
        return _unjudged(f"cipl-grade failed on it: {type(error).__name__}: {error}", task)


def _unjudged(reason: str, task: Case | int) -> Result:
    case = random_programs.generate(task)[1] if isinstance(task, int) else task
    reason = printable(reason)
    return Result(case.sample, Verdict.CRASHED, reason, f"There is no verdict, as {reason}.\n")
