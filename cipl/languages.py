"""The table of languages. A front end is imported only when a program of its language is read."""

from __future__ import annotations

import os
import re
from importlib import import_module
from typing import TYPE_CHECKING

from cipl.base.diagnostics import Diagnostic, Severity, has_errors
from cipl.base.source import Source, decode
from cipl.base.tuples import NamedTuple

if TYPE_CHECKING:
    from cipl.frontends.analysis import Analysis
    from cipl.frontends.front_end import FrontEnd


class Language(NamedTuple):
    name: str
    """As `--lang` takes it."""
    title: str
    extensions: tuple[str, ...]
    package: str
    """Its module `front_end` has the class `FrontEnd`."""
    own_outputs: tuple[str, ...] = ()
    """The kinds of `--emit` that only this language has."""
    signature: str = ""
    """A pattern for the start of its programs, without comments and strings, that fits no other."""


_PACKAGE = "cipl.frontends.languages"
C_IPL = Language("c-ipl", "C-IPL", (".c", ".cipl"), f"{_PACKAGE}.c_ipl")
L = Language(
    "l",
    "L",
    (".l",),
    f"{_PACKAGE}.l",
    signature=r"(?>(?:[^;{]*+;)*?\s*+main\b)(?!\s*[({])[\s\S]*\bend\b",
)
LPIS = Language("lpis", "LPIS", (".lpis",), f"{_PACKAGE}.lpis", ("vm",), r"VAR\b[^{]*\bBEGIN")
CCC = Language(
    "ccc",
    "CC-2020-2",
    (".ccc", ".lcc"),
    f"{_PACKAGE}.ccc",
    ("gic", "expressions", "scopes"),
    # A function, or else one statement: with a word that C-IPL spells differently, or with none of
    # C-IPL's own. `int a;` alone is left to C-IPL, as a program that lacks its `main`.
    r"def\s+\w+\s*\([^()]*\)\s*\{"
    r"|(?=\{|(?:if|for|print|read)\b)[\s\S]*?\b(?:print|read|new)\b\s*+[\w\"+-]"
    r"|(?=\{|if\b)(?=[\s\S]*[;{}]\s*+\}\Z|if[\s\S]*;\Z)"
    r"(?![\s\S]*\b(?:write|writeln|read|list|NIL)\b)"
    r"|(?:string\s+\w+|(?:int|float)\s+\w+\s*+\[|return)?[\s\d\[\]]*+;\Z",
)

LANGUAGES = (C_IPL, L, LPIS, CCC)

TAC = Language("tac", "TAC", (".tac",), "", signature=r"[\s\S]*?^[ \t]*\.(?:table|code)\b")
"""It is read and run by `cipl.tac`, and has no front end."""

_COMMENT_OR_STRING = r"""//.*|/\*[\s\S]*?(?:\*/|\Z)|"(?:\\.|[^"\n])*+"?|'[^'\n]*+'?"""
_C_MAIN = r"\b(?:int|float|void)\s+main\s*\("


def recognise(text: str) -> Language | None:
    """The language that a text is plainly in. Never C-IPL, which is the guess for all the rest."""
    code = re.sub(
        _COMMENT_OR_STRING, lambda found: " " if found[0][0] == "/" else '"', text
    ).strip()
    if re.search(_C_MAIN, code):
        return None
    signed = (each for each in (TAC, *LANGUAGES) if each.signature)
    return next((each for each in signed if re.match(each.signature, code, re.MULTILINE)), None)


def by_extension(path: str) -> Language | None:
    extension = os.path.splitext(path)[1].lower()
    return next((each for each in (*LANGUAGES, TAC) if extension in each.extensions), None)


def is_tac(path: str, data: bytes) -> bool:
    """By the extension, or else by the content."""
    return (by_extension(path) or recognise(decode(data, zeros_in=_COMMENT_OR_STRING))) is TAC


def language_for(path: str, name: str | None = None, text: str = "") -> Language:
    """The language with this name, or else of the extension, or else of the text, or else C-IPL."""
    if name is None:
        language = by_extension(path) or recognise(text)
        return language if language in LANGUAGES else C_IPL
    for language in LANGUAGES:
        if language.name == name:
            return language
    known = ", ".join(language.name for language in LANGUAGES)
    raise ValueError(f"unknown language {name!r}: choose from {known}")


def analyse(source: Source, language: Language) -> Analysis:
    front_end: FrontEnd = import_module(f"{language.package}.front_end").FrontEnd()
    analysis = front_end.analyse(source)
    # Another language without a signature of its own may just look like one of these.
    can_tell = language is C_IPL or language.signature
    other = recognise(source.text) if can_tell and has_errors(analysis.diagnostics) else None
    if other and other is not language and analysis.tokens:
        message = f"this program is in {other.title}, but it was read as {language.title}"
        hint = f"add `--lang {other.name}`, or give the file the extension `{other.extensions[0]}`"
        start = analysis.tokens[0].span
        analysis.diagnostics = [Diagnostic(Severity.ERROR, "E018", start, message, hint)]
    return analysis
