"""Make up a build from nothing but the sources."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from itertools import product
from pathlib import PurePosixPath

from cipl.grade.submissions.sources import CODE, File, Kind, of_kind
from cipl.systems.shells import shell

_TESTS = re.compile(r"test|ex[ae]mpl", re.IGNORECASE)
_NAMED_LIKE = {
    Kind.LEXER: re.compile(r"^(?!.*tab\.).*(yy|(?<![a-z])f?lex(?!lexer)|scan)", re.IGNORECASE),
    Kind.GRAMMAR: re.compile(r"tab\.|pars|gram|s[iy]nt|token", re.IGNORECASE),
}
# What a source says of this outranks any flag.
_OWN_OUTPUT = re.compile(r'(?m)^%(?:option.*\boutfile|output)\s*=?\s*"(.+?)"')
_OWN_HEADER = re.compile(r'(?m)^%(?:option.*\bheader-file|defines|header)\s*=?\s*"(.+?)"')


def line_of(*words: object) -> str:
    return " ".join(shell.quoted(str(word)) for word in words)


def commands(files: list[File]) -> Iterator[str]:
    """One for each choice of lexer, grammar and `main`, where there are several."""
    if java := of_kind(files, Kind.JAVA):
        yield line_of("javac", "-encoding", "ISO-8859-1", "-d", ".", *(each.path for each in java))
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
    others = [file for file in modules if file not in mains]
    for generators in product(*(each for each in (grammars, lexers) if each)):
        if mains and not any(file.has_main for file in generators):
            yield from (_compiling(list(generators), [main, *others], files) for main in mains)
        elif generators:
            yield _compiling(list(generators), others, files)


def generating(source: File, output: PurePosixPath) -> str:
    """The command that makes a C file or a header from a lexer or a grammar."""
    if output.suffix.startswith(".h"):
        return _generating(source, output.with_suffix(output.suffix.replace("h", "c")), output)
    return _generating(source, output, None)


def _generating(source: File, code: PurePosixPath, header: PurePosixPath | None) -> str:
    if source.kind is Kind.LEXER:
        return line_of("flex", *[f"--header-file={header}"] * bool(header), "-o", code, source.path)
    return line_of("bison", f"--defines={header}" if header else "-d", "-o", code, source.path)


def folder_to_search(header: File, name: str) -> str:
    """The one in which `#include <name>` finds this file, if there is one."""
    path, name = f"./{header.path}", posixpath.normpath(name)
    return posixpath.normpath(path.removesuffix(name)) if path.endswith(f"/{name}") else ""


def _compiling(generators: list[File], modules: list[File], files: list[File]) -> str:
    readers = [*generators, *modules, *of_kind(files, Kind.HEADER)]
    present = of_kind(files, Kind.C, Kind.HEADER)
    includes = [(file, name) for file in readers for name in file.includes]
    names = {file.path.name for file in present}
    # What a source includes, and nobody handed in, is made under just that name.
    missing = [
        PurePosixPath(posixpath.normpath(file.path.parent / name).lstrip("./"))
        for file, name in sorted(includes, key=lambda each: -each[1].count("/"))
        if posixpath.basename(name) not in names
    ]
    steps, sources, made = [], [each.path for each in modules], []
    for file in generators:
        wanted = [each for each in missing if _NAMED_LIKE[file.kind].search(each.name)]
        included = [each for each in wanted if each.suffix == ".c"]
        usual = file.path.with_suffix(".yy.c" if file.kind is Kind.LEXER else ".tab.c")
        code = [*map(PurePosixPath, _OWN_OUTPUT.findall(file.text)), *included, usual][0]
        headers = [*map(PurePosixPath, _OWN_HEADER.findall(file.text))]
        headers += [each for each in wanted if each.suffix.startswith(".h")]
        steps.append(_generating(file, code, headers[0] if headers else None))
        sources += [] if included else [code]
        made += [code, *headers[:1]]
    if new := {each.parent for each in made} - {up for f in files for up in f.path.parents}:
        steps.insert(0, line_of("mkdir", "-p", *sorted(new)))
    present += [File(path, Kind.GENERATED, "") for path in made]
    folders = {folder_to_search(each, name) for each in present for _, name in includes}
    is_cpp = any(each.path.suffix in (".cc", ".cpp", ".cxx") for each in modules) or any(
        "std::" in each.text or "iostream" in each.includes for each in generators
    )
    search = [f"-I{folder}" for folder in sorted(folders) if folder]
    compiling = line_of("g++" if is_cpp else "gcc", "-o", "tradutor", *search, *sources, "-lm")
    return " && ".join([*steps, compiling])
