"""Make one student's compiler ready to run, or say why it cannot be."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from cipl.grade.building.discovery import Recipe, discover
from cipl.grade.classes.students import Student
from cipl.grade.programs.stages import Stage
from cipl.grade.running import compilers, scratch
from cipl.grade.running.compilers import Ready, Undecided, Unusable
from cipl.grade.running.endings import Bounds
from cipl.grade.submissions.contents import gather
from cipl.grade.submissions.deliveries import deliveries_in
from cipl.grade.submissions.sources import files_in


class Prepared(NamedTuple):
    outcome: Ready | Unusable
    recipe: Recipe
    notes: tuple[str, ...] = ()


def prepared(stage: Stage, bounds: Bounds, workplace: Path, student: Student) -> Prepared:
    try:
        if student.is_literal:
            return _as_given(student, stage, bounds, workplace)
        return _discovered(student, stage, bounds, workplace)
    except Exception as error:
        return Prepared(problem_of(error), student.recipe)
    finally:
        compilers.forget_scratch()


def problem_of(error: Exception) -> Unusable:
    """Whatever one submission provokes, the others are graded."""
    if isinstance(error, Unusable):
        return error
    if os.environ.get("CIPL_TRACEBACK"):
        raise error
    return Undecided(f"cipl-grade failed on it: {type(error).__name__}: {error}")


def _as_given(student: Student, stage: Stage, bounds: Bounds, workplace: Path) -> Prepared:
    try:
        return Prepared(compilers.prepare(student.compiler, bounds, workplace), student.recipe)
    except Unusable as problem:
        # The work may lie a level further down, or in an archive.
        if student.compiler.folder.is_dir() and not _holds_work(student.compiler.folder):
            deeper = _discovered(student, stage, bounds, workplace)
            if isinstance(deeper.outcome, Ready):
                return deeper._replace(
                    notes=(f"found it in `{deeper.recipe.delivery}`", *deeper.notes)
                )
        return Prepared(problem, student.recipe)


def _holds_work(folder: Path) -> bool:
    with compilers.copying(folder):
        return any(not each.folder.parts for each in deliveries_in(files_in(folder)))


def _discovered(student: Student, stage: Stage, bounds: Bounds, workplace: Path) -> Prepared:
    top = Path(tempfile.mkdtemp(dir=workplace))
    for part in student.submission.parts:
        if not part.path.exists():
            raise Unusable(f"there is no submission `{part.path.name}`")
    with compilers.copying("the submission"):
        unpacking, is_complete = gather(student.submission, top)
        recipe, notes, outcome, _ = discover(top, student.recipe, stage, bounds, workplace)
        scratch.remove_folder(top)
        if isinstance(outcome, Path):
            compiler = student.compiler._replace(command=recipe.command or "", folder=outcome)
            try:
                ready = compilers.ready_in(outcome, compiler, bounds)
                return Prepared(ready, recipe, (*unpacking, *notes))
            except Unusable as problem:
                outcome = problem
    if unpacking and recipe.delivery is None:  # That is why nothing was found.
        outcome = (Unusable if is_complete else Undecided)(unpacking.pop(0))
    return Prepared(outcome, recipe, (*unpacking, *notes))
