"""The table of languages. A front end is imported only when a program of its language is read."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from cipl.source import Source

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


C_IPL = Language("c-ipl", "C-IPL", (".c", ".cipl"), "cipl.frontends.languages.c_ipl")
L = Language("l", "L", (".l",), "cipl.frontends.languages.l")
LPIS = Language("lpis", "LPIS", (".lpis",), "cipl.frontends.languages.lpis", ("vm",))
CCC = Language(
    "ccc", "CC-2020-2", (".ccc",), "cipl.frontends.languages.ccc", ("gic", "expressions", "scopes")
)

LANGUAGES = (C_IPL, L, LPIS, CCC)


def language_for(path: str, name: str | None = None) -> Language:
    """The language with this name, or else the one of the file's extension, or else C-IPL."""
    if name is None:
        extension = os.path.splitext(path)[1].lower()
        return next((each for each in LANGUAGES if extension in each.extensions), C_IPL)
    for language in LANGUAGES:
        if language.name == name:
            return language
    known = ", ".join(language.name for language in LANGUAGES)
    raise ValueError(f"unknown language {name!r}: choose from {known}")


def analyse(source: Source, language: Language) -> Analysis:
    front_end: FrontEnd = import_module(f"{language.package}.front_end").FrontEnd()
    return front_end.analyse(source)
