"""Read a class: a folder of submissions, or a TOML file that describes them."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from cipl.base.console import CommandError
from cipl.base.source import UnreadableSource, read_source
from cipl.grade.judging.exams import Choices
from cipl.grade.programs.stages import Stage
from cipl.grade.running.compilers import SOURCE, Compiler

_HOW_TO_RUN = {"command": str, "build": str, "stdout": bool, "error_pattern": str}
_CHOICES = {
    "stage": str,
    "memcheck": bool,
    "ignore_trailing_blanks": bool,
    "weights": dict,
    "credit": dict,
}
_CLASS_KEYS = {**_HOW_TO_RUN, **_CHOICES, "submissions": str, "tests": str, "students": dict}
_STUDENT_KEYS = {**_HOW_TO_RUN, "folder": str}
_KINDS = {str: "a string in quotes", bool: "true or false", dict: "a table"}
_ARCHIVE = re.compile(r"\.(zip|rar|7z|tgz|tar|tar\.\w+)$", re.IGNORECASE)
_MAX_WEIGHT = 1_000_000


class Class(NamedTuple):
    compilers: list[Compiler]
    tests: list[Path]
    choices: Choices


def read_class(path: Path, given: Mapping[str, Any], not_students: list[Path]) -> Class:
    """`given` holds the keys that the command line sets for everybody."""
    is_folder = path.is_dir()
    home = path if is_folder else path.parent
    table: dict[str, Any] = {"submissions": ""} if is_folder else _load(path)
    _check(table, _CLASS_KEYS, f"{path}")
    tests = [home / table["tests"]] if "tests" in table else []
    submissions, students = home / table.get("submissions", ""), dict[str, Any]()
    if "submissions" in table:
        names = _folders_in(submissions, {each.resolve() for each in (*not_students, *tests)})
        students = {name: {} for name in names}
    for name, student in table.get("students", {}).items():
        if not isinstance(student, dict):
            raise CommandError(f"{path}: `students.{name}` must be a table, as in [students.NAME]")
        _check(student, _STUDENT_KEYS, f"{path}, student `{name}`")
        students[name] = student
    folders = {name: submissions / each.get("folder", name) for name, each in students.items()}
    # A folder that a student names, or that holds it, is no student of its own.
    named = [folders[name] for name in table.get("students", {})]
    compilers = []
    for name, student in students.items():
        if name not in table.get("students", {}) and any(
            folder.is_relative_to(folders[name]) for folder in named
        ):
            continue
        keys = {**table, **given, **student}
        if SOURCE not in keys.get("command", ""):
            raise CommandError(f"{path}: `{name}` needs a command such as './tradutor {SOURCE}'")
        how = keys["command"], keys.get("build", ""), keys.get("stdout", False)
        compilers.append(Compiler(name, folders[name], *how, pattern_of(keys)))
    if not compilers:
        advice = "a folder for each student" if "submissions" in table else "`submissions`"
        raise CommandError(f"{path} has no submissions: it needs {advice}")
    weights = _weights(table.get("weights", {}), path)
    return Class(compilers, tests, choices_of({**table, **given, "weights": weights}))


def choices_of(keys: Mapping[str, Any]) -> Choices:
    """From the keys of a class file, or from the flags, which have the same names."""
    stages = {stage.value: stage for stage in Stage}
    if (stage := keys.get("stage", Stage.CODE.value)) not in stages:
        raise CommandError(f"there is no stage `{stage}`: choose from {', '.join(stages)}")
    chosen = {key: keys[key] for key in Choices._fields if key in keys}
    return Choices(**{**chosen, "stage": stages[stage]})


def pattern_of(keys: Mapping[str, Any]) -> str:
    pattern: str = keys.get("error_pattern", "")
    try:
        has_line = re.compile(pattern).groups or not pattern
    except (re.error, OverflowError, RecursionError) as error:
        raise CommandError(f"`{pattern}` is not a regular expression: {error}") from None
    if not has_line:
        raise CommandError(rf"`{pattern}` needs a group for the line, as in 'Erro na linha (\d+)'")
    return pattern


def _load(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_source(str(path)).text)
    except UnreadableSource as error:
        raise CommandError(f"cannot read {path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{path} is not valid TOML: {error}") from None


def _check(table: Mapping[str, Any], kinds: Mapping[str, type], place: str) -> None:
    for key, value in table.items():
        if key not in kinds:
            raise CommandError(f"{place}: unknown key `{key}`: choose from {', '.join(kinds)}")
        if not isinstance(value, kinds[key]):
            raise CommandError(f"{place}: `{key}` must be {_KINDS[kinds[key]]}")
        if isinstance(value, str) and any(c < " " and c != "\n" for c in value):
            raise CommandError(f"{place}: `{key}` has a control character: write `\\` as `/`")


def _folders_in(folder: Path, ignored: set[Path]) -> list[str]:
    try:
        inside = [each for each in folder.iterdir() if each.is_dir() or _is_packed(each)]
    except OSError as error:
        raise CommandError(f"cannot read {folder}: {(error.strerror or '').lower()}") from None
    # `__MACOSX` comes with every archive from a Mac.
    names = [each.name for each in inside if each.resolve() not in ignored]
    return sorted((name for name in names if not name.startswith((".", "__"))), key=str.casefold)


def _is_packed(path: Path) -> bool:
    """An archive that nobody unpacked cannot be graded, but its student must not go missing."""
    stem = _ARCHIVE.sub("", path.name)
    return stem != path.name and not (path.parent / stem).is_dir()


def _weights(table: Mapping[str, Any], path: Path) -> dict[str, float]:
    for topic, weight in table.items():
        if type(weight) not in (int, float) or not 0 <= weight <= _MAX_WEIGHT:
            raise CommandError(
                f"{path}: the weight of `{topic}` must be a number from 0 to {_MAX_WEIGHT:,}"
            )
    return dict(table)
