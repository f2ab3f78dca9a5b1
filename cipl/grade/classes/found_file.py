"""`class.toml` in the folder of the reports, which both the grader and the teacher write.

A table's `found` holds checksums of what the grader wrote there. What still matches is found
afresh when a student hands in again. What does not match is the teacher's, and is never lost.
"""

from __future__ import annotations

import os
import re
import sys
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from cipl.base.messages import printable
from cipl.grade.building.discovery import Recipe
from cipl.grade.classes import class_file
from cipl.grade.classes.class_file import VERSION, Table
from cipl.grade.programs.stages import Stage

_HEADER = """\
# What cipl-grade found. Change what you like, and run the same command again, or give this file
# to --class. Your changes are kept. Leave `found` alone: it tells them from the rest.

"""
_TEACHERS = "-"
"""In place of a checksum."""
_NOT_SETTINGS = ("version", "found", "submissions", "students", "only")


def path_in(report: Path) -> Path:
    """A class file that the teacher wrote from scratch is left alone."""
    path = report / "class.toml"
    is_foreign = path.is_file() and not re.search(r"(?m)^found\s*=", class_file.text_of(path))
    return report / "found.toml" if is_foreign else path


def teachers_keys(path: Path) -> Table:
    """Any class file, without what the grader found, and with paths from the current folder."""
    keys = class_file.load(path, _teachers)
    if "submissions" in keys:
        keys["submissions"] = str(path.parent / keys["submissions"])
    if "tests" in keys:
        # Its tests get the same names, wherever the file lies.
        tidy = os.path.normpath if "found" in keys else str
        keys["tests"] = [tidy(path.parent / each) for each in keys["tests"]]
    return keys


def _teachers(student: Table) -> Table | None:
    if "found" not in student:
        return student
    checksums = dict(zip(Recipe._fields, str(student["found"]).split(), strict=False))
    changed = {key for key in Recipe._fields if checksums.get(key) != _checksum(student.get(key))}
    # Another delivery has a build of its own, but another command is meant for this build.
    kept = Recipe._fields if student.keys() & changed - {"delivery"} else changed
    own = {k: v for k, v in student.items() if k in kept or k not in (*Recipe._fields, "found")}
    return own or None


def changes_in(report: Path) -> Table:
    """What the teacher has changed in the file of an earlier run."""
    if not (path := path_in(report)).is_file():
        return {}
    keys = teachers_keys(path)
    if not _has_own_settings(path):
        keys = {"students": keys["students"]} if keys["students"] else {}
    if keys:
        print(f"Using your changes in {printable(str(path))}.", file=sys.stderr)
    return {"version": VERSION, **keys}


def _settings(keys: Mapping[str, Any]) -> Table:
    return {key: value for key, value in keys.items() if key not in _NOT_SETTINGS}


def _has_own_settings(path: Path) -> bool:
    table = class_file.load(path, _teachers)
    return table.get("found") != _checksum(_settings(table))


def _checksum(value: object) -> str:
    facts = sorted(value.items()) if isinstance(value, dict) else value
    return f"{zlib.crc32(ascii(facts).encode()):08x}"[:6]


def updated(
    report: Path, origin: Path, keys: Table, recipes: Mapping[str, Recipe]
) -> dict[str, bytes]:
    """The files to write. `origin` is what `--class` named, and `keys` is what was used."""
    path, files = path_in(report), {}
    old = class_file.text_of(path) if path.is_file() else ""
    is_origin = bool(old) and path.samefile(origin)
    listed = keys.get("students", {})
    if old and not is_origin and origin != Path(keys.get("submissions", "")):
        # This run followed another class file, so it has not used the changes in this one.
        if _has_own_settings(path) or teachers_keys(path)["students"] != listed:
            files[f"{path.name}.old"] = old.encode()
        old = ""
    document = tomlkit.parse(old or _HEADER)
    document["version"] = VERSION
    if not is_origin:
        if "submissions" in keys:
            document["submissions"] = _from(report, keys["submissions"])
        if not (old and _has_own_settings(path)):
            _replace_settings(document, keys, report)
    students = document.setdefault("students", tomlkit.table(is_super_table=True))
    for name in [each for each in students if each not in recipes and each not in listed]:
        del students[name]
    for name, recipe in recipes.items():
        own = dict(listed.get(name, {}))
        if "submissions" not in keys and not is_origin:
            own["folder"] = _from(report, origin.parent / own.get("folder", name))
        _fill(students.setdefault(name, tomlkit.table()), own, recipe)
    return {path.name: tomlkit.dumps(document).encode(errors="replace"), **files}


def _replace_settings(document: tomlkit.TOMLDocument, keys: Table, report: Path) -> None:
    settings = {"stage": Stage.CODE.value, **_settings(keys)}
    if "tests" in settings:
        settings["tests"] = [_from(report, each) for each in settings["tests"]]
    for key in _settings(document).keys() - settings.keys():
        del document[key]
    document.update({"found": _checksum(settings), **settings})


def _fill(entry: Any, own: Table, recipe: Recipe) -> None:
    for key, value in {**recipe._asdict(), **own}.items():
        if value is None:
            entry.pop(key, None)
        elif entry.get(key) != value:
            entry[key] = value
    checksums = (_TEACHERS if k in own else _checksum(v) for k, v in recipe._asdict().items())
    entry["found"] = " ".join(checksums)


def _from(folder: Path, path: Path | str) -> str:
    if os.path.isabs(path):
        return Path(path).as_posix()
    try:
        return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows it may lie on another drive.
        return Path(path).resolve().as_posix()
