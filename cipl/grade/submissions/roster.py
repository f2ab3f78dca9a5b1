"""Who handed in what, from the names in a folder or an archive."""

from __future__ import annotations

import os
import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Set
from pathlib import Path

from cipl.base.console import CommandError
from cipl.grade.submissions import archives
from cipl.grade.submissions.archives import Allowance, LeftOut, Refused, composed
from cipl.grade.submissions.contents import MAX_NESTING, Part, Submission
from cipl.grade.submissions.deliveries import is_part_of_a_submission

MAX_FILES = 200_000
MAX_BYTES = 8 << 30

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_[a-z]+(?:_(?P<rest>.*))?")


def roster(
    place: Path, ignored: Set[Path], workplace: Path, *, is_loose: bool
) -> tuple[Path, dict[str, Submission]]:
    """The folder that holds the submissions, and each one by its student's name.

    Folders that only wrap the class are skipped if it `is_loose`, or if Moodle's names show them.
    """
    top, left_out = _opened(place, workplace)
    folder = _level_of_students(top, ignored, workplace, left_out, is_loose)
    found: dict[tuple[str, str], list[Part]] = {}
    entries = _entries(folder, ignored)
    for path in entries:
        name, number, file_name = _parsed(path.name)
        if path.is_dir():
            found.setdefault((name, number), []).append(Part(path))
        elif number or not (folder / archives.ENDING.sub("", path.name)).is_dir():
            name = name if number else archives.ENDING.sub("", name)
            found.setdefault((name, number), []).append(Part(path, file_name))
    missing: dict[tuple[str, str], list[LeftOut]] = {}
    level = len(folder.relative_to(top).parts) if folder.is_relative_to(top) else 0
    for each in left_out:
        key = _parsed("".join(each.path.parts[level : level + 1]))[:2]
        if key in found or key[1]:
            missing.setdefault(key, []).append(each)
    if left_out and not found and not missing:
        raise CommandError(f"{place} has no submissions: {left_out[0]}")
    keys = sorted(
        {*found, *missing}, key=lambda key: (unicodedata.normalize("NFD", key[0]).casefold(), key)
    )
    namesakes = Counter(name for name, _ in keys)
    return folder, {
        f"{name} ({number})" if number and namesakes[name] > 1 else name: Submission(
            tuple(found.get((name, number), ())), number, tuple(missing.get((name, number), ()))
        )
        for name, number in keys
    }


def submission_at(path: Path) -> Submission:
    """One that the class file names."""
    _, number, file_name = _parsed(path.name)
    return Submission((Part(path, file_name if path.is_file() else ""),), number)


def _parsed(entry: str) -> tuple[str, str, str]:
    """The student's name, Moodle's ID, and the name that the student gave to the file."""
    entry = composed(entry)
    if moodle := _MOODLE.fullmatch(entry):
        rest = moodle["rest"] or ""
        return moodle["name"].strip(), moodle["number"], rest if rest.strip(".") else entry
    if moodle := _MOODLE.fullmatch(archives.ENDING.sub("", entry)):
        return moodle["name"].strip(), moodle["number"], entry
    return entry, "", entry


def _opened(place: Path, workplace: Path) -> tuple[Path, list[LeftOut]]:
    if not place.is_file():
        return place, []
    folder = Path(tempfile.mkdtemp(dir=workplace))
    allowance = Allowance.for_packed(place.stat().st_size, MAX_FILES, MAX_BYTES)
    try:
        return folder, archives.unpack(place, folder, allowance)
    except Refused as reason:
        raise CommandError(f"{place} {reason}") from None


def _level_of_students(
    top: Path, ignored: Set[Path], workplace: Path, left_out: list[LeftOut], is_loose: bool
) -> Path:
    folder = top
    for _ in range(MAX_NESTING):
        entries = _entries(folder, ignored)
        if any(_parsed(each.name)[1] for each in entries):
            return folder
        if not entries or any(map(is_part_of_a_submission, folder.iterdir())):
            break
        if len(entries) > 1:
            return folder if is_loose else top
        try:
            folder, more = _opened(entries[0], workplace)
        except CommandError:
            break
        left_out += more
    return top


def _entries(folder: Path, ignored: Set[Path]) -> list[Path]:
    """`__MACOSX` is no student, nor is the report on an earlier delivery."""
    try:
        return [
            each
            for each in sorted(folder.iterdir())
            if not each.name.startswith((".", "__")) and each.resolve() not in ignored
            if not os.path.exists(each / "students") or not os.path.exists(each / "report.json")
            if each.is_dir() or archives.ENDING.search(each.name) or _parsed(each.name)[1]
        ]
    except OSError as error:
        raise CommandError(f"cannot read {folder}: {(error.strerror or '').lower()}") from None
