"""Who is graded and how, from the submissions, a class file and the flags."""

from __future__ import annotations

import difflib
import os
import sys
import unicodedata
from pathlib import Path
from typing import NamedTuple

from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.grade.building.discovery import Recipe
from cipl.grade.classes import class_file, found_file
from cipl.grade.classes.class_file import Table, pattern_of
from cipl.grade.running.compilers import Compiler
from cipl.grade.submissions import archives
from cipl.grade.submissions.contents import Submission
from cipl.grade.submissions.roster import roster, submission_at


class Student(NamedTuple):
    compiler: Compiler
    """Its command and build are those of the recipe, or empty."""
    submission: Submission
    recipe: Recipe
    is_literal: bool
    """Its build and command run in its folder just as they are given."""


class Settings(NamedTuple):
    keys: Table
    """As in a class file, with paths from the current folder and the flags on top."""
    home: Path
    """Where a student's `folder` starts, if there are no `submissions`."""


class Class(NamedTuple):
    students: list[Student]
    is_automatic: bool
    """It was not all spelt out. Builds are then found and repaired, in the sandbox."""


def read_settings(path: Path, flags: Table, report: Path | None) -> Settings:
    if path.is_dir() or archives.ENDING.search(path.name) or archives.is_archive(path):
        if not os.path.exists(path):
            raise CommandError(f"cannot read {path}: there is no such file")
        keys, home = {"submissions": str(path)}, path
        if report and not (path.is_dir() and "command" in flags):
            keys = {**found_file.changes_in(report), **keys}
        return Settings({**keys, **flags}, home)
    return Settings({**found_file.teachers_keys(path), **flags}, path.parent)


def read_class(settings: Settings, title: Path, report: Path | None, workplace: Path) -> Class:
    keys, home = settings
    listed: dict[str, Table] = keys.get("students", {})
    is_automatic = keys.get("version") == class_file.VERSION
    handed_in: dict[str, Submission] = {}
    if "submissions" in keys:
        place = Path(keys["submissions"])
        is_automatic |= place.is_file()
        ignored = {Path(each).resolve() for each in (*keys.get("tests", ()), report) if each}
        is_loose = is_automatic or not ("command" in keys or listed)
        home, handed_in = roster(place, ignored, workplace, is_loose=is_loose)
    entries = _matched(listed, handed_in, home, title)
    if not entries:
        advice = (
            "a folder or an archive for each student" if "submissions" in keys else "`submissions`"
        )
        raise CommandError(f"{title} has no submissions: it needs {advice}")
    students = [
        _student(name, submission, {**keys, **own}, is_automatic)
        for name, (submission, own) in entries.items()
    ]
    return Class(students, is_automatic or not all(each.recipe.command for each in students))


def _student(name: str, submission: Submission, keys: Table, is_automatic: bool) -> Student:
    parts = submission.parts
    is_folder = len(parts) == 1 and not parts[0].name
    is_literal = is_folder and "command" in keys and "delivery" not in keys and not is_automatic
    build = keys.get("build", "" if is_literal else None)
    recipe = Recipe(keys.get("delivery"), build, keys.get("command"))
    how = recipe.command or "", build or "", keys.get("stdout", False), pattern_of(keys)
    compiler = Compiler(name, parts[0].path if is_folder else Path(), *how)
    return Student(compiler, submission, recipe, is_literal)


def _matched(
    listed: dict[str, Table], handed_in: dict[str, Submission], home: Path, title: Path
) -> dict[str, tuple[Submission, Table]]:
    """Each student's submission and own keys. A listed name stands for the student in reports."""
    owners = {_plain(p.path.name): name for name, each in handed_in.items() for p in each.parts}
    owners |= {_plain(name): name for name in handed_in}
    matched: dict[str, tuple[Submission, Table]] = {
        name: (each, {}) for name, each in handed_in.items()
    }
    taken: dict[str, str] = {}
    for name in listed:
        if taken.setdefault(_plain(name), name) != name:
            raise CommandError(f"{title}: `{name}` is listed twice, with its accents in two forms")
    for name, own in listed.items():
        wanted = own.get("folder", name)
        path = _existing(home, wanted)
        holders = (n for n, s in handed_in.items() for p in s.parts if path.is_relative_to(p.path))
        owner = owners.get(_plain(wanted))
        submission = handed_in[owner] if owner else submission_at(path)
        # A folder that a student names, or that holds it, is no student of its own.
        if holder := owner or next(holders, None):
            submission = submission._replace(number=handed_in[holder].number)
            if holder != name and _plain(holder) not in taken:
                matched.pop(holder, None)
        elif not os.path.exists(path) and (like := difflib.get_close_matches(wanted, handed_in, 1)):
            warning = f"there is no submission `{wanted}`, but there is `{like[0]}`"
            print(f"cipl: warning: {printable(warning)}", file=sys.stderr)
        same = next((each for each in matched if _plain(each) == _plain(name)), None)
        matched[same or archives.composed(name)] = submission, own
    return matched


def _plain(name: str) -> str:
    """The same for names that look the same, whatever their accents and spaces are made of."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def _existing(home: Path, wanted: str) -> Path:
    """The path as this computer spells it. A class file may come from another."""
    if os.path.exists(home / wanted):
        return home / wanted
    path = home
    for part in Path(wanted.replace("\\", "/")).parts:
        names = os.listdir(path) if os.path.isdir(path) and os.access(path, os.R_OK) else []
        path /= next((each for each in names if _plain(each) == _plain(part)), part)
    return path
