"""Grade compilers on a set of programs."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from cipl.grade.judging import memory, random_programs
from cipl.grade.judging.attempts import judge, judge_early
from cipl.grade.judging.early_stages.learning import NotLearnt, learn
from cipl.grade.judging.messages import Format
from cipl.grade.judging.results import Result, Verdict, unjudged
from cipl.grade.marks.exams import Choices, Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.programs.cases import Case, Sample
from cipl.grade.programs.stages import Stage
from cipl.grade.running.compilers import (
    Compiler,
    Ready,
    run_sample,
)
from cipl.grade.running.endings import Ending
from cipl.grade.running.workers import Workers
from cipl.languages import Language

MAX_HANGS = 6
"""A compiler that hangs on so many programs from the start would cost minutes, and earn nothing."""
_PLACED = 6
"""So many crashes are run again to find their place, which takes about a second each."""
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
    try:
        examiner = _Examiner(ready, exam.choices, _formats(compiler, ready, exam))
    except NotLearnt as reason:
        return Grade(compiler.name, exam, problem=str(reason), is_marked=False)
    results: list[Result] = []
    tasks: Sequence[Case | int] = exam.generated or exam.cases
    with closing(workers.map(examiner.judge, tasks, partial(_unjudged, _KILLED))) as judged:
        for result in judged:
            results.append(result)
            progress(len(results))
            if fail_fast and not result.is_right:
                break
            if len(results) == MAX_HANGS < exam.size and all(each.timed_out for each in results):
                problem = f"it hung on each of the first {MAX_HANGS} programs, so no more were run"
                return Grade(compiler.name, exam, results, problem)
    problem = _why_nothing_is_earned(exam, results) if len(results) == exam.size else ""
    if problem and (unsure := [each.summary for each in results if not each.is_judged]):
        problem = f"a program has no verdict, as {unsure[0]}, so it has no mark"
        return Grade(compiler.name, exam, results, problem, is_marked=False)
    return _with_places_of_crashes(Grade(compiler.name, exam, results, problem), ready, workers)


class _Examiner(NamedTuple):
    """What a worker needs to judge a program."""

    ready: Ready
    choices: Choices
    formats: Mapping[Language, Format]

    def judge(self, task: Case | int) -> Result:
        ready, choices = self.ready, self.choices
        try:
            if isinstance(task, int):
                return random_programs.judge_generated(ready, task, choices.ignore_trailing_blanks)
            if task.checks_memory:
                return memory.judge_memory(ready, task.sample)
            if choices.stage < Stage.CODE:
                return judge_early(ready, task, choices.stage, self.formats[task.sample.language])
            return judge(ready, task)
        except Exception as error:  # Whatever one submission provokes, the others are graded.
            if os.environ.get("CIPL_TRACEBACK"):
                raise
            return _unjudged(f"cipl-grade failed on it: {type(error).__name__}: {error}", task)


def _unjudged(reason: str, task: Case | int) -> Result:
    case = random_programs.generate(task)[1] if isinstance(task, int) else task
    return unjudged(case.sample, reason)


def _formats(compiler: Compiler, ready: Ready, exam: Exam) -> dict[Language, Format]:
    def run(probe: Sample) -> Ending:
        ending = run_sample(ready, probe)
        if ending.crash and shutil.which("stdbuf"):  # A crash loses what was in the buffer.
            ending = run_sample(ready.under("stdbuf -oL"), probe)
        return ending

    stage = exam.choices.stage
    asked = [case.sample.language for case in exam.cases if stage < Stage.CODE]
    return {each: learn(run, each, stage, compiler.error_pattern) for each in dict.fromkeys(asked)}


def _why_nothing_is_earned(exam: Exam, results: list[Result]) -> str:
    """Otherwise a program that does nothing would earn the points for every invalid program."""
    pairs = [pair for pair in zip(exam.cases, results, strict=False) if not pair[0].checks_memory]
    verdicts = {result.verdict for case, result in pairs if not case.error}
    if not verdicts or verdicts - {Verdict.REJECTED, Verdict.CRASHED}:
        return ""
    invalid = [(case, result) for case, result in pairs if case.error]
    if any(result.is_right and _has_accepted_twin(case, exam) for case, result in invalid):
        return ""
    is_without_tac = exam.choices.stage is Stage.CODE and verdicts == {Verdict.REJECTED}
    deed = "made no TAC for any program" if is_without_tac else "accepted no valid program"
    return f"it {deed}" + ", so rejecting the invalid ones earns nothing" * bool(invalid)


def _has_accepted_twin(case: Case, exam: Exam) -> bool:
    """For a program with a right verdict. A twin is tried only after a rejection that was due."""
    return bool(case.sample.twin) and any(m.stage <= exam.choices.stage for m in case.mistakes)


def _with_places_of_crashes(graded: Grade, ready: Ready, workers: Workers) -> Grade:
    if not any(result.is_signalled for result in graded.results):
        return graded
    crashes = [cause.example for cause in graded.causes if cause.example.is_signalled]
    work = partial(memory.with_place_of_crash, ready)
    placed = {each.sample: each for each in workers.map(work, crashes[:_PLACED], lambda lost: lost)}
    return replace(graded, results=[placed.get(each.sample, each) for each in graded.results])
