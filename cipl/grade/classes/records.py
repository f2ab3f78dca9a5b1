"""Keep each student's grade as soon as it is finished, so that a later run need not repeat it."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from cipl.grade.building.discovery import Recipe
from cipl.grade.classes.students import Student
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.submissions.contents import digest_of

FOLDER = "kept"
_VERSION = 1
_TOOLS = ("make", "gcc", "g++", "flex", "bison", "cmake", "javac", "valgrind", "gdb")
"""A build that failed may work once one of them is installed."""


class Record(NamedTuple):
    grade: Grade
    recipe: Recipe = Recipe()
    notes: tuple[str, ...] = ()
    """What was chosen, left out or repaired."""
    number: str = ""
    """Moodle's ID."""
    is_final: bool = True
    """False if the same files may well fare better another time."""


class Records:
    """Each is good for as long as nothing changes that went into it."""

    def __init__(
        self, report: Path | None, exam: Exam, conditions: object, workplace: Path
    ) -> None:
        self._folder, self._exam, self._workplace = report and report / FOLDER, exam, workplace
        tools = [_stamp(shutil.which(each) or "") for each in _TOOLS]
        self._shared = exam.fingerprint, conditions, tools
        self._keys: dict[str, str] = {}

    def find(self, student: Student) -> Record | None:
        if not self._folder:
            return None
        # Whatever is wrong with the record or the submission, grading it afresh will tell.
        with contextlib.suppress(Exception):
            # Made before grading, in case the files change meanwhile.
            key = self._keys[student.compiler.name] = self._key(student)
            data = json.loads(self._path(student.compiler.name).read_bytes())
            if (data["version"], data["key"]) == (_VERSION, key):
                grade, recipe = Grade.loaded(data["grade"], self._exam), Recipe(*data["recipe"])
                return Record(grade, recipe, tuple(data["notes"]), student.submission.number)
        return None

    def keep(self, record: Record) -> None:
        if not record.is_final or not (key := self._keys.get(record.grade.name)):
            return
        data = {"version": _VERSION, "key": key, "recipe": record.recipe, "notes": record.notes}
        path = self._path(record.grade.name)
        with contextlib.suppress(OSError):  # Then the next run only takes longer.
            path.parent.mkdir(exist_ok=True)
            partial = path.with_suffix(".partial")
            partial.write_text(json.dumps({**data, "grade": record.grade.stored()}))
            partial.replace(path)

    def _path(self, name: str) -> Path:
        assert self._folder
        return self._folder / f"{_digest(name)[:16]}.json"

    def _key(self, student: Student) -> str:
        compiler = student.compiler
        # A command may run a script that lies outside the submission.
        words = (word.strip("\"'") for word in f"{compiler.command} {compiler.build}".split())
        outside = [
            _stamp(shutil.which(word) or compiler.folder / word)
            for word in words
            if os.path.isabs(word)
            or word.startswith("..")
            or (os.sep not in word and shutil.which(word))
        ]
        own = compiler._replace(folder=Path()), student.recipe, student.is_literal, outside
        return _digest((self._shared, own, digest_of(student.submission, self._workplace)))


def _stamp(path: Path | str) -> tuple[int, int] | None:
    return ((facts := os.stat(path)).st_size, facts.st_mtime_ns) if os.path.isfile(path) else None


def _digest(facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()
