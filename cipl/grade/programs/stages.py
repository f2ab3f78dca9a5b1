"""The four deliveries of a course, and which mistakes each has to find."""

from __future__ import annotations

from enum import Enum
from functools import total_ordering
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.frontends.analysis import STRAY, Analysis, covers


@total_ordering
class Stage(Enum):
    LEXICAL = "lexical"
    SYNTAX = "syntax"
    SEMANTIC = "semantic"
    CODE = "code"

    def __lt__(self, other: Stage) -> bool:
        return list(Stage).index(self) < list(Stage).index(other)


class Mistake(NamedTuple):
    """An error in a program, as a compiler that is not cipl may see it."""

    error: Diagnostic
    earliest: Stage
    """The first stage that may report it."""
    stage: Stage
    """The first that must."""
    lines: range | None
    """Where a fair teacher would accept its report. None is anywhere, or no line at all."""

    def is_at(self, line: int | None) -> bool:
        return self.lines is None or line in self.lines


_LEXICAL, _SYNTAX, _SEMANTIC, _CODE = Stage
_NO_MAIN = "E027"
_STAGES = {
    **dict.fromkeys(("E001", "E002", "E003", "E004", "E007"), (_LEXICAL, _LEXICAL)),
    # Most lexers split `1abc` and `1.2.3` into valid tokens, and leave them to the parser.
    **dict.fromkeys(("E005", "E009", "E100"), (_LEXICAL, _SYNTAX)),
    # The limits of numbers and of nesting are cipl's own.
    **dict.fromkeys(("E006", "E008"), (_LEXICAL, _CODE)),
    **dict.fromkeys(
        (f"E{n:03}" for n in (*range(10, 20), *range(110, 132), 201, 202, 203, *range(300, 304))),
        (_SYNTAX, _SYNTAX),
    ),
    # A grammar may or may not allow an empty program, `1 >> l`, `?NIL` or `printf(1)`.
    **dict.fromkeys(("E015", "E101", "E103", "E124"), (_SYNTAX, _SEMANTIC)),
}
"""The earliest stage and the stage of each error that is not semantic."""
_FOUND_AT_THE_END = ("E002", "E012", "E013")
"""What is never closed, or closed too often, may show only at the end of the file."""
_UNCLOSED_STRING = "E003"


def mistakes_of(analysis: Analysis) -> tuple[Mistake, ...]:
    strays = {token.span.line for token in analysis.tokens if token.type == STRAY}
    mistakes = []
    for error in analysis.diagnostics:
        if error.severity is Severity.ERROR:
            earliest, stage = _STAGES.get(error.code, (_SEMANTIC, _SEMANTIC))
            # cipl says that there are no arrays where a lexer would stop at the `[`.
            if stage is _SYNTAX and error.span.line in strays:
                earliest = stage = _LEXICAL
            mistakes.append(Mistake(error, earliest, stage, _fair_lines(error, stage, analysis)))
    return tuple(mistakes)


def _fair_lines(error: Diagnostic, stage: Stage, analysis: Analysis) -> range | None:
    span = error.span
    first, last, end = span.line, span.end_line, len(analysis.source.lines)
    if error.code == _NO_MAIN or not first:
        return None
    if stage is _SYNTAX:
        # A parser notices at the token after the gap, and the gap may follow the token before.
        before = [token for token in analysis.tokens if token.span[:2] < span[:2]]
        after = [token for token in analysis.tokens if token.span[:2] >= span[2:]]
        first = before[-1].span.end_line if before else first
        if span[:2] == span[2:]:
            last = after[0].span.line if after else end
    elif stage is not _LEXICAL:
        # A check runs when its statement or its function has been parsed.
        declared = (symbol.extent for symbol in analysis.symbols if symbol.span == span)
        for whole in *(each for each in analysis.steps if covers([each], span)), *declared:
            first, last = min(first, whole.line), max(last, whole.end_line)
    if error.code == _UNCLOSED_STRING:
        last += 1  # The lexer has read the line end by then.
    return range(first, (end if error.code in _FOUND_AT_THE_END else last) + 1)
