"""The zip file that a teacher uploads. It carries cipl, the tests and the two scripts."""

from __future__ import annotations

import contextlib
import io
import shlex
import stat
import zipfile
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import tomlkit

from cipl.grade.classes.class_file import VERSION, Table
from cipl.grade.marks.exams import Exam

REQUIREMENTS = "ply==3.11", "psutil>=6", "rich>=13", "tomlkit>=0.13", "wcwidth>=0.2"
"""Those of cipl that the grader needs. It makes no native code."""

_SCRIPTS = {"setup.sh": "setup.sh", "run_autograder": "run_autograder.sh"}
_SETTINGS = (
    *("command", "build", "stdout", "error_pattern"),
    *("stage", "memcheck", "ignore_trailing_blanks", "credit"),
)


def autograder(exam: Exam, keys: Table, flags: Sequence[str]) -> bytes:
    """`keys` are those of the class file, and `flags` what a class file cannot say."""
    contents: dict[str, bytes] = dict(_package())
    names = _own_tests(exam, contents) if keys.get("tests") else {}
    weights = {names.get(name, name): weight for name, weight in exam.choices.weights.items()}
    table = {"version": VERSION, **{key: keys[key] for key in _SETTINGS if key in keys}}
    table |= {"tests": "tests"} if names else {}
    table |= {"weights": weights, "students": {"submission": {"folder": "../submission"}}}
    contents["class.toml"] = tomlkit.dumps(table).encode()
    contents["requirements.txt"] = "".join(f"{each}\n" for each in REQUIREMENTS).encode()
    for name, template in _SCRIPTS.items():
        script = files(__package__).joinpath(template).read_text(encoding="utf-8")
        contents[name] = script.replace("FLAGS", shlex.join(flags)).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the mode would be ignored.
            entry.external_attr = (stat.S_IFREG | (0o755 if name in _SCRIPTS else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def is_autograder(path: Path) -> bool:
    """Any other zip file may be the only copy of a class's work."""
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return "cipl/grade/autograder.py" in archive.namelist()
    return False


def _package() -> Iterator[tuple[str, bytes]]:
    """In a checkout, two of cipl's packages lie outside its folder."""
    for package in "cipl", "cipl.passes", "cipl.runtime":
        folder = Path(import_module(package).__path__[0])
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                inside = path.relative_to(folder).as_posix()
                yield f"{package.replace('.', '/')}/{inside}", path.read_bytes()


def _own_tests(exam: Exam, contents: dict[str, bytes]) -> dict[str, str]:
    """Add each program, but not its output, and give its new name by its old one."""
    names: dict[str, str] = {}
    homes: dict[str, list[Path]] = {}
    for case in exam.cases:
        sample, path, topic = case.sample, Path(case.sample.name), case.sample.topic
        if case.checks_memory:  # It runs an earlier program again.
            earlier = (old for old in names if sample.name == f"{topic}/{old}")
            names[sample.name] = f"{topic}/{names[next(earlier)]}"
            continue
        if path.parent not in (namesakes := homes.setdefault(topic, [])):
            namesakes.append(path.parent)
        # Two folders may have one name, and so make one topic.
        number = namesakes.index(path.parent)
        folder = f"tests/{number + 1}/{topic}" if number else f"tests/{topic}"
        name = names[sample.name] = f"{folder}/{path.name}"
        stem = name.removesuffix(".txt")
        contents[name] = path.read_bytes()
        if sample.input:
            contents[f"{stem}.in"] = sample.input
        if sample.repaired is not None:
            contents[f"{stem}.repaired"] = sample.repaired.encode()
        if sample.is_meant_invalid:
            contents[f"{stem}.error"] = b""
    return names
