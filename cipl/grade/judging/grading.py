"""Grade compilers on a set of programs."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from cipl.base.messages import printable
from cipl.grade.judging import random_programs
from cipl.grade.judging.attempts import judge
from cipl.grade.judging.exams import Exam
from cipl.grade.judging.grades import Grade
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.running import scratch
from cipl.grade.running.compilers import Compiler, Ready, Unusable, forget_scratch, prepare
from cipl.grade.running.endings import Bounds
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


def grade_all(
    compilers: Sequence[Compiler],
    exam: Exam,
    bounds: Bounds,
    workers: Workers,
    *,
    fail_fast: bool = False,
    progress: Callable[[str, int], None] = lambda name, finished: None,
) -> list[Grade]:
    """`progress` hears whose turn it is, and how many programs are behind in all."""
    grades: list[Grade] = []
    with scratch.workplace() as workplace:
        try:
            work = partial(_prepared, bounds, workplace)
            prepared = list(workers.map(work, compilers, lambda compiler: Unusable(_KILLED)))
            for compiler, ready in zip(compilers, prepared, strict=True):
                if isinstance(ready, Unusable):
                    grades.append(Grade(compiler.name, exam, problem=str(ready)))
                    continue

                def heard(finished: int, name: str = compiler.name) -> None:
                    progress(name, len(grades) * exam.size + finished)

                grades.append(
                    grade(compiler, ready, exam, workers, fail_fast=fail_fast, progress=heard)
                )
        finally:
            workers.close()  # Windows cannot remove a folder that is in use.
            forget_scratch()
    return grades


def _prepared(bounds: Bounds, workplace: Path, compiler: Compiler) -> Ready | Unusable:
    try:
        return prepare(compiler, bounds, workplace)
    except Unusable as problem:
        return problem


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
