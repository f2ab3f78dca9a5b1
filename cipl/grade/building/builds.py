"""The commands that may build a delivery: the student's own first, then one from its sources."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import islice, product
from pathlib import PurePosixPath
from typing import NamedTuple

from cipl.grade.building import makefiles
from cipl.grade.programs.stages import Stage
from cipl.grade.submissions.sources import CODE, File, Kind, of_kind
from cipl.systems.shells import shell

_MOST_OF_A_KIND = 6
_BUILD_LINE = re.compile(
    r"(?m)^[ \t$>*`-]*((?:bison|yacc|f?lex|g?cc|g\+\+|clang)(?:-\d+)? [^`\r\n]*\.[ylco][^`\r\n]*)"
)
_USES_A_COMPILER = re.compile(r"\b(g?cc|clang|make|javac)\b|g\+\+")
_TESTS = re.compile(r"test|ex[ae]mpl", re.IGNORECASE)
_MAKEFILES = ("GNUmakefile", "makefile", "Makefile")


class Build(NamedTuple):
    command: str
    origin: str = ""
    """Where it comes from, if not from a file that is there to build with."""


def builds_for(files: list[File], stage: Stage) -> Iterator[Build]:
    for file in of_kind(files, Kind.MAKEFILE)[:_MOST_OF_A_KIND]:
        make = ["make"] if file.path.name in _MAKEFILES else ["make", "-f", file.path.name]
        for targets in islice(makefiles.goals(file.text, stage), _MOST_OF_A_KIND):
            yield Build(_beside(file, _line(*make, *targets)))
    for file in of_kind(files, Kind.CMAKE)[:1]:
        yield Build(_beside(file, "cmake -S . -B cmake-out && cmake --build cmake-out"))
    scripts = [f for f in of_kind(files, Kind.SCRIPT) if _USES_A_COMPILER.search(f.text)]
    for file in scripts[:_MOST_OF_A_KIND]:
        yield Build(_beside(file, _line("bash", file.path.name)))
    for file in of_kind(files, Kind.README)[:1]:
        if lines := dict.fromkeys(each.strip(" \t;") for each in _BUILD_LINE.findall(file.text)):
            yield Build(" && ".join(lines), f"the commands in `{file.path}`")
    for command in islice(_from_sources(files), _MOST_OF_A_KIND):
        yield Build(command, "a command made up from its sources")
    if not of_kind(files, Kind.LEXER, Kind.GRAMMAR, Kind.C, Kind.GENERATED, Kind.JAVA) or of_kind(
        files, Kind.PYTHON
    ):
        yield Build("")


def _line(*words: object) -> str:
    return " ".join(shell.quoted(str(word)) for word in words)


def _beside(file: File, command: str) -> str:
    return f"{_line('cd', file.path.parent)} && {command}" if file.path.parent.parts else command


def generating(source: File, output: PurePosixPath) -> str:
    """The command that makes a C file, or a parser's header, from a lexer or a grammar."""
    if source.kind is Kind.LEXER:
        return _line("flex", "-o", output, source.path)
    if output.suffix.startswith(".h"):
        code = output.with_suffix(output.suffix.replace("h", "c"))
        return _line("bison", f"--defines={output}", "-o", code, source.path)
    return _line("bison", "-d", "-o", output, source.path)


def _from_sources(files: list[File]) -> Iterator[str]:
    """One command for each choice of lexer, grammar and `main`, where there are several."""
    if java := of_kind(files, Kind.JAVA):
        yield _line("javac", "-encoding", "ISO-8859-1", "-d", ".", *(each.path for each in java))
    included = {PurePosixPath(name).name for f in of_kind(files, *CODE) for name in f.includes}
    lexers, grammars = (
        sorted(of_kind(files, kind), key=lambda file: -len(file.text))
        for kind in (Kind.LEXER, Kind.GRAMMAR)
    )
    modules = [
        file
        for file in of_kind(files, Kind.C, *([] if lexers else [Kind.GENERATED]))
        if file.path.name not in included and not file.path.suffix.startswith(".h")
        if not _TESTS.search(str(file.path.parent))
    ]
    mains = [file for file in modules if file.has_main]
    for chosen in product(*(each for each in (grammars, lexers) if each)):
        has_main = any(file.has_main for file in chosen)
        for main in [[]] if has_main or not mains else [[each] for each in mains]:
            if sources := [*main, *(file for file in modules if file not in mains)] or chosen:
                yield _compiling(
                    list(chosen), of_kind(list(sources), Kind.C, Kind.GENERATED), files
                )


def _compiling(generators: list[File], modules: list[File], files: list[File]) -> str:
    is_cpp = any(each.path.suffix in (".cc", ".cpp", ".cxx") for each in modules) or any(
        "std::" in each.text or "iostream" in each.includes for each in generators
    )
    steps, sources = [], [each.path for each in modules]
    folders = {each.path.parent for each in [*generators, *modules, *of_kind(files, Kind.HEADER)]}
    wanted = _missing_includes([*generators, *modules, *of_kind(files, Kind.HEADER)], files)
    for file in generators:
        is_lexer = file.kind is Kind.LEXER
        output = file.path.with_suffix(".yy.c" if is_lexer else ".tab.c")
        # What a source includes, and nobody handed in, is made under just that name.
        theirs = [each for each in wanted if is_lexer == bool(re.search("yy|lex", each.name))]
        included = [each for each in theirs if each.suffix == ".c"]
        headers = [each for each in theirs if each.suffix != ".c"]
        step = generating(file, included[0] if included else output)
        if headers:
            flag = "--header-file" if is_lexer else "--defines"
            step += f" {_line(f'{flag}={headers[0]}')}"
        steps.append(step)
        folders |= {each.parent for each in theirs}
        sources += [] if included else [output]
    search = [f"-I{folder}" for folder in sorted(folders)]
    compiler = "g++" if is_cpp else "gcc"
    return " && ".join([*steps, _line(compiler, "-o", "tradutor", *search, *sources, "-lm")])


def _missing_includes(sources: list[File], files: list[File]) -> list[PurePosixPath]:
    present = {file.path.name for file in of_kind(files, Kind.C, Kind.HEADER)}
    return [
        PurePosixPath(os.path.normpath(file.path.parent / name).replace(os.sep, "/").lstrip("./"))
        for file in sources
        for name in file.includes
        if PurePosixPath(name).name not in present
        if re.search(r"tab\.|yy\.|lex|pars|gramm|s[iy]nt", name.lower())
    ]
