"""The commands that may build a delivery: the student's own first, then one from its sources."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cipl.grade.building import from_sources, makefiles
from cipl.grade.building.from_sources import line_of
from cipl.grade.programs.stages import Stage
from cipl.grade.submissions.sources import File, Kind, of_kind

_MOST_OF_A_KIND = 6
_BUILD_LINE = re.compile(
    r"(?m)^[ \t$>*`-]*((?:bison|yacc|f?lex|g?cc|g\+\+|clang)(?:-\d+)? [^`\r\n]*\.[ylco][^`\r\n]*)"
)
_USES_A_COMPILER = re.compile(r"\b(g?cc|clang|make|javac)\b|g\+\+")
_MAKEFILES = ("GNUmakefile", "makefile", "Makefile")


class Build(NamedTuple):
    command: str
    origin: str = ""
    """Where it comes from, if not from a file that is there to build with."""


def builds_for(files: list[File], stage: Stage) -> Iterator[Build]:
    for file in of_kind(files, Kind.MAKEFILE)[:_MOST_OF_A_KIND]:
        make = ["make"] if file.path.name in _MAKEFILES else ["make", "-f", file.path.name]
        for targets in islice(makefiles.goals(file.text, stage), _MOST_OF_A_KIND):
            yield Build(_beside(file, line_of(*make, *targets)))
    for file in of_kind(files, Kind.CMAKE)[:1]:
        yield Build(_beside(file, "cmake -S . -B cmake-out && cmake --build cmake-out"))
    scripts = [f for f in of_kind(files, Kind.SCRIPT) if _USES_A_COMPILER.search(f.text)]
    for file in scripts[:_MOST_OF_A_KIND]:
        yield Build(_beside(file, line_of("bash", file.path.name)))
    for file in of_kind(files, Kind.README)[:1]:
        if lines := dict.fromkeys(each.strip(" \t;") for each in _BUILD_LINE.findall(file.text)):
            yield Build(" && ".join(lines), f"the commands in `{file.path}`")
    for command in islice(from_sources.commands(files), _MOST_OF_A_KIND):
        yield Build(command, "a command made up from its sources")
    compiled = of_kind(files, Kind.LEXER, Kind.GRAMMAR, Kind.C, Kind.GENERATED, Kind.JAVA)
    if not compiled or of_kind(files, Kind.PYTHON):
        yield Build("")


def _beside(file: File, command: str) -> str:
    return f"{line_of('cd', file.path.parent)} && {command}" if file.path.parent.parts else command
