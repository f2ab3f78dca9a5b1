"""The features of a program and of its mistakes, from which the causes of failures are told."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from cipl.frontends.analysis import Analysis
from cipl.grade.programs.cases import Sample
from cipl.grade.programs.stages import Stage, mistakes_of
from cipl.tac.syntax import RESERVED

_MISTAKES = {
    "a stray character": ("E001", "E004", "E007"),
    "an unclosed comment": ("E002",),
    "an unclosed string": ("E003",),
    "an unclosed comment or string": ("E002", "E003"),
    "a malformed number": ("E005",),
    "a misplaced token": ("E010",),
    "missing punctuation": ("E011",),
    "braces that do not match": ("E012", "E013"),
    "an undeclared name": ("E020",),
    "a name that is declared twice": ("E021",),
    "a function mistaken for a variable, or the reverse": ("E022", "E023", "E101"),
    "a wrong number of arguments": ("E024",),
    "a value of the wrong type": ("E025",),
    "an operand of the wrong type": ("E026",),
    "no `main`": ("E027",),
    "an unsuitable function for `>>` or `<<`": ("E101", "E102"),
    "a type error": ("E025", "E026", "E029", "E101", "E102", "E104", "E105"),
}


class Features(NamedTuple):
    """Each with a surcharge, which is higher for those that are less often the reason."""

    used: dict[str, float]
    mistakes: dict[str, float]


@lru_cache(maxsize=1000)  # A whole class is given the same programs.
def features_of(sample: Sample) -> Features:
    analysis = sample.compilation().analysis
    used = analysis.features()
    if any(token.category == "name" and token.text in RESERVED for token in analysis.tokens):
        used.add("a name that TAC reserves")
    # The fewer words a feature takes, the more basic it is.
    return Features(
        {name: len(name.split()) / 4 for name in used},
        {name: len(name.split()) / 40 for name in _of_mistakes(analysis)},
    )


def _of_mistakes(analysis: Analysis) -> Iterator[str]:
    mistakes = mistakes_of(analysis)
    for mistake in mistakes:
        yield from (words for words, codes in _MISTAKES.items() if mistake.error.code in codes)
        if mistake.stage < Stage.CODE:
            yield f"a {mistake.stage.value} error"
        if mistake.earliest is Stage.LEXICAL and mistake.error.code != "E002":
            yield f"a stray `{analysis.source.excerpt(mistake.error.span)[:1]}`"
    if len(mistakes) > 1:
        yield "several errors"
