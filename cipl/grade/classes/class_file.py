"""Read a class file, and check its keys."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from cipl.base.console import CommandError
from cipl.base.source import UnreadableSource, read_source
from cipl.grade.classes import slips
from cipl.grade.marks.exams import Choices
from cipl.grade.programs.stages import Stage
from cipl.grade.running.compilers import SOURCE

VERSION = 2
"""From this one on, builds are repaired and run in the sandbox. A file that names none has 1."""

Table = dict[str, Any]

_HOW_TO_RUN = {"command": str, "build": str, "stdout": bool, "error_pattern": str}
_CHOICES = {
    "stage": str,
    "memcheck": bool,
    "ignore_trailing_blanks": bool,
    "weights": dict,
    "credit": dict,
}
_CLASS_KEYS = {
    **_HOW_TO_RUN,
    **_CHOICES,
    **{"submissions": str, "tests": list, "students": dict, "version": int, "found": str},
}
_STUDENT_KEYS = {**_HOW_TO_RUN, "folder": str, "delivery": str}
_KINDS = {
    str: "a string in quotes",
    list: "a string in quotes, or a list of them",
    bool: "true or false",
    dict: "a table",
    int: "a whole number",
}
_MAX_WEIGHT = 1_000_000


def text_of(path: Path) -> str:
    try:
        return read_source(str(path)).text
    except UnreadableSource as error:
        raise CommandError(f"cannot read {path}: {error}") from None


def load(path: Path, sift: Callable[[Table], Table | None] = dict) -> Table:
    """`tests` is always a list. `sift` gives those keys of a student that count, if any do."""
    text = text_of(path)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = int(found[1]) if (found := re.search(r"at line (\d+)", str(error))) else 0
        line = text.rstrip().split("\n")[number - 1 :][:1] or [""]
        advice = slips.advice_on_line(line[0]) or str(error)
        place = f"line {number}" if number else "its last line"
        raise CommandError(f"{path} is not valid TOML at {place}: {advice}") from None
    if table.get("version", VERSION) not in (1, VERSION):
        raise CommandError(f"{path}: this cipl-grade knows only `version` 1 and {VERSION}")
    if isinstance(table.get("tests"), str):
        table["tests"] = [table["tests"]]
    _check(table, _CLASS_KEYS, str(path), text)
    students = {}
    for name, student in table.get("students", {}).items():
        if not isinstance(student, dict):
            raise CommandError(f"{path}: `students.{name}` must be a table, as in [students.NAME]")
        if (own := sift(student)) is not None:
            _check_text("a student's name", name, str(path), text)
            _check(own, _STUDENT_KEYS, f"{path}, student `{name}`", text)
            students[name] = own
    table["students"] = students
    _check_weights(table.get("weights", {}), path)
    return table


def _check(table: Table, kinds: Mapping[str, type], place: str, text: str) -> None:
    for key, value in table.items():
        if key not in kinds:
            advice = f"choose from {', '.join(each for each in kinds if each != 'found')}"
            if key in _CLASS_KEYS:
                advice = "it belongs at the top of the file, before any [table]"
            elif kinds is _STUDENT_KEYS and isinstance(value, dict):
                advice = 'a name with a dot needs quotes, as in [students."ana.souza"]'
            raise CommandError(f"{place}: unknown key `{key}`: {advice}")
        texts = value if isinstance(value, list) else [value] * isinstance(value, str)
        if not isinstance(value, kinds[key]) or not all(isinstance(each, str) for each in texts):
            raise CommandError(f"{place}: `{key}` must be {_KINDS[kinds[key]]}")
        for each in texts:
            _check_text(f"`{key}`", each, place, text, is_command=key in ("command", "build"))
    if "command" in table and SOURCE not in table["command"]:
        raise CommandError(f"{place}: `command` needs {SOURCE}, as in './tradutor {SOURCE}'")
    for key in "command", "build":
        # `\n` may well part the commands of a build.
        value = table.get(key, "").replace("\n", "\n" if key == "command" else ";")
        if advice := slips.advice_on_command(value):
            raise CommandError(f"{place}: `{key}` would be misread: {advice}")


def _check_text(what: str, value: str, place: str, text: str, is_command: bool = False) -> None:
    """`"bia\\novo"` is valid TOML, for a text of two lines."""
    for line in value.split("\n") if is_command else [value]:
        if any(character < " " for character in line):
            if line not in text:
                raise CommandError(f"{place}: {what} has a control character: {slips.BACKSLASH}")
            if not is_command:
                raise CommandError(f"{place}: {what} holds a tab or a line end: remove it")


def _check_weights(weights: Table, path: Path) -> None:
    for name, weight in weights.items():
        if type(weight) not in (int, float) or not 0 <= weight <= _MAX_WEIGHT:
            complaint = f"the weight of `{name}` must be a number from 0 to {_MAX_WEIGHT:,}"
            if name in _CLASS_KEYS:
                complaint = f"`{name}` belongs at the top of the file, before [weights]"
            elif isinstance(weight, str):
                complaint += ", with no quotes around it"
            elif isinstance(weight, dict):
                complaint += ', and a program\'s name needs quotes: "map/empty.c" = 2'
            raise CommandError(f"{path}: {complaint}")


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
