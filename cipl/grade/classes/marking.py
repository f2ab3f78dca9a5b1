"""Grade every student whose work has no record yet."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cipl.grade.classes.preparing import Prepared, prepared, problem_of
from cipl.grade.classes.records import Record
from cipl.grade.classes.students import Student
from cipl.grade.marks import grading
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.running import compilers, scratch
from cipl.grade.running.compilers import Compiler, Ready, Undecided
from cipl.grade.running.endings import Bounds
from cipl.grade.running.workers import Workers

_BUILDS_PER_WORKER = 4
"""Students are built a few at a time: that keeps the workers busy, and the first marks early."""


@dataclass
class Marking:
    exam: Exam
    bounds: Bounds
    workers: Workers
    workplace: Path
    fail_fast: bool
    progress: Callable[[str, int], None]
    """It hears whose turn it is, and how many of their programs are done."""

    def records(self, students: Sequence[Student]) -> Iterator[Record]:
        """Each as soon as it is finished."""
        work = partial(prepared, self.exam.choices.stage, self.bounds, self.workplace)
        size = _BUILDS_PER_WORKER * self.workers.count
        for start in range(0, len(students), size):
            batch = students[start : start + size]
            self.progress("building", 0)
            built = list(self.workers.map(work, batch, _lost))
            yield from map(self._record, batch, built)

    def _record(self, student: Student, built: Prepared) -> Record:
        outcome, recipe, notes = built
        compiler, facts = student.compiler, (recipe, notes, student.submission.number)
        if isinstance(ready := outcome, Ready):
            try:
                grade = self._grade(compiler, ready)
                return Record(grade, *facts, is_final=all(r.is_judged for r in grade.results))
            except Exception as error:
                outcome = problem_of(error)
            finally:
                compilers.forget_scratch()
                scratch.remove_folder(ready.copy)
        is_sure = not isinstance(outcome, Undecided)
        grade = Grade(compiler.name, self.exam, problem=str(outcome), is_marked=is_sure)
        return Record(grade, *facts, is_final=is_sure)

    def _grade(self, compiler: Compiler, ready: Ready) -> Grade:
        heard = partial(self.progress, compiler.name)
        return grading.grade(
            compiler, ready, self.exam, self.workers, fail_fast=self.fail_fast, progress=heard
        )


def _lost(student: Student) -> Prepared:
    return Prepared(Undecided("the process that built it was killed"), student.recipe)
