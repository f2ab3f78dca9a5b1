"""Tiny compilers with the habits of real ones. Each knows only `writeln` of a number."""

import io
import json
import os
import shutil
import sys
import tarfile
import zipfile
from functools import cache

import pytest

from cipl.grade.classes.students import read_class, read_settings
from cipl.grade.running.sandbox import NoSandbox, open_sandbox

COMMAND = f'"{sys.executable}" -I -S compiler.py {{source}}'

_START = r"""
import os, re, sys, time
source = sys.argv[1]
text = open(source).read()
numbers = re.findall(r"writeln\((\d+)\)", text)
valid = "@" not in text
tac = ".table\n.code\nmain:\n" + "".join(f"println {each}\n" for each in numbers)
def save(name, content=None):
    with open(name, "w") as file:
        file.write(tac if content is None else content)
"""
RIGHT = "if valid: save('output.tac')"


def script(habits=RIGHT):
    return _START + habits


def student(folder, habits=RIGHT):
    folder.mkdir(parents=True)
    (folder / "compiler.py").write_text(script(habits))
    return folder


def students_of(path, **flags):
    """By name. An archive is unpacked beside `path`."""
    group = read_class(read_settings(path, flags, None), path, None, path.parent)
    return {each.compiler.name: each for each in group.students}


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(_bytes(content))
    return folder


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files):
    """A name may be a `ZipInfo`."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def tarred(files, compression="gz"):
    """A name may be a `TarInfo`."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name) if isinstance(name, str) else name
            entry.size = len(_bytes(content))
            archive.addfile(entry, io.BytesIO(_bytes(content)))
    return packed.getvalue()


def reported(folder):
    """The students of a report, by name."""
    compilers = json.loads((folder / "report.json").read_text())["compilers"]
    return {each["name"]: each for each in compilers}


def need(*tools):
    if missing := [each for each in tools if not shutil.which(each)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{missing} must be on the PATH")


@cache
def sandbox_if_any():
    try:
        return open_sandbox([])
    except NoSandbox:
        return None


def programs(folder):
    """Two valid ones and an invalid one, in two topics."""
    bodies = {
        "good/one.c": "writeln(1);",
        "good/two.c": "writeln(2); writeln(2);",
        "bad/at.c": "writeln(3); @",
    }
    for name, body in bodies.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"int main() {{ {body} return 0; }}\n")
    return write(folder, {"bad/at.error": ""})
