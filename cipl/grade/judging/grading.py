"""Grade compilers on a set of programs."""

from __future__ import annotations

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cipl.base.messages import printable
from cipl.grade.judging import random_programs
from cipl.grade.judging.attempts import Result, judge
from cipl.grade.judging.verdicts import Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.running.compilers import Compiler, Ready, Unusable, forget_scratch, prepare
from cipl.grade.running.processes import Bounds
from cipl.grade.running.workers import Workers

MAX_HANGS = 6
"""A compiler that hangs on so many programs from the start would cost minutes, and earn nothing."""
_KILLED = "the process that ran it was killed"


class Exam(NamedTuple):
    """What every compiler is given: programs, or the numbers of generated ones."""

    cases: Sequence[Case] = ()
    generated: range = range(0)
    weights: Mapping[str, float] = {}
    """The points for each program of a topic, when that is not 1."""

    @property
    def topics(self) -> dict[str, int]:
        """How many programs each has."""
        if self.generated:
            return {random_programs.TOPIC: len(self.generated)}
        return dict(Counter(case.sample.topic for case in self.cases))

    @property
    def size(self) -> int:
        return len(self.generated or self.cases)

    def points(self, topic: str) -> float:
        return self.weights.get(topic, 1)


class Topic(NamedTuple):
    name: str
    right: int
    programs: int
    failures: list[Result]
    """The simplest first."""


@dataclass
class Grade:
    name: str
    exam: Exam
    results: list[Result] = field(default_factory=list)
    """Fewer than the exam's programs when grading stopped early."""
    problem: str = ""
    """Why it earns nothing."""

    @property
    def right(self) -> int:
        return sum(result.is_right for result in self.results)

    @property
    def is_perfect(self) -> bool:
        return self.right == self.exam.size

    @property
    def failures(self) -> list[Result]:
        """The simplest first."""
        failed = (result for result in self.results if not result.is_right)
        return sorted(failed, key=lambda result: result.sample.size)

    @property
    def topics(self) -> list[Topic]:
        right = Counter(result.sample.topic for result in self.results if result.is_right)
        failures = self.failures
        return [
            Topic(name, right[name], size, [each for each in failures if each.sample.topic == name])
            for name, size in self.exam.topics.items()
        ]

    @property
    def score(self) -> float:
        """A percentage, to one decimal, that is 100 only when no point is missing."""
        topics, points = self.topics, self.exam.points
        earned = sum(points(topic.name) * topic.right for topic in topics)
        possible = sum(points(topic.name) * topic.programs for topic in topics)
        if self.problem:
            return 0.0
        return 100.0 if earned == possible else min(round(100 * earned / possible, 1), 99.9)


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
    with tempfile.TemporaryDirectory(prefix="cipl-grade-", ignore_cleanup_errors=True) as workplace:
        try:
            work = partial(_prepared, bounds, Path(workplace))
            prepared = list(workers.map(work, compilers, lambda compiler: Unusable(_KILLED)))
            for compiler, ready in zip(compilers, prepared, strict=True):
                grade, before = Grade(compiler.name, exam), len(grades) * exam.size
                grades.append(grade)
                if isinstance(ready, Unusable):
                    grade.problem = str(ready)
                    continue
                with closing(_results(ready, exam, workers)) as results:
                    for _ in _recorded(results, grade, fail_fast):
                        progress(compiler.name, before + len(grade.results))
        finally:
            workers.close()  # Windows cannot remove a folder that is in use.
            forget_scratch()
    return grades


def _prepared(bounds: Bounds, workplace: Path, compiler: Compiler) -> Ready | Unusable:
    try:
        return prepare(compiler, bounds, workplace)
    except Unusable as problem:
        return problem


def _results(ready: Ready, exam: Exam, workers: Workers) -> Generator[Result, None, None]:
    tasks: Sequence[Case | int] = exam.generated or exam.cases
    return workers.map(partial(_judged, ready), tasks, partial(_unjudged, _KILLED))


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


def _recorded(results: Iterable[Result], grade: Grade, fail_fast: bool) -> Iterable[Result]:
    for result in results:
        grade.results.append(result)
        yield result
        if fail_fast and not result.is_right:
            return
        if len(grade.results) == MAX_HANGS < grade.exam.size and all(
            each.timed_out for each in grade.results
        ):
            grade.problem = (
                f"it hung on each of the first {MAX_HANGS} programs, so no more were run"
            )
            return
    # Otherwise a program that does nothing would earn the points for every invalid program.
    valid = [r for case, r in zip(grade.exam.cases, grade.results, strict=False) if not case.error]
    if grade.right and valid and all(each.verdict is Verdict.REJECTED for each in valid):
        grade.problem = (
            "it made no TAC for any program, so rejecting the invalid ones earns nothing"
        )
