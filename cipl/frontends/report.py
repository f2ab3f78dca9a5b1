"""Collect diagnostics, and hold back those that only follow from an earlier mistake."""

from __future__ import annotations

from bisect import bisect_right
from math import inf

from cipl.base.diagnostics import Diagnostic, Note, Replacement, Severity
from cipl.base.source import Source, Span

MAX_TOKENS = 1_000_000
MAX_NESTING = 500
LONGEST_SPELLING = 30
"""A hint that quotes more than this would no longer fit on a line."""


def error(
    code: str, span: Span, message: str, hint: str = "", *notes: Note, fix: str | None = None
) -> Diagnostic:
    """`fix` is the text to stand in the span, where that is the one exact repair."""
    replacements = () if fix is None else (Replacement(span, fix),)
    return Diagnostic(Severity.ERROR, code, span, message, hint, notes, replacements)


class LimitExceeded(Exception):
    """The program is refused as a whole."""

    def __init__(self, span: Span, message: str) -> None:
        self.diagnostic = error("E008", span, message)


def too_deep(span: Span) -> LimitExceeded:
    return LimitExceeded(span, f"this is nested deeper than the limit of {MAX_NESTING} levels")


class Report:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.diagnostics: list[Diagnostic] = []
        self.has_errors = False
        self.is_cut_short = False
        """Whether an unclosed comment hides the rest of the file."""
        self.damaged: list[Span] = []
        """The statements that recovery guessed at, in order. Nothing more is said about them."""
        self.excused: dict[str, list[Span]] = {}
        """Where each name may be missing only because its declaration did not parse."""

    def error(
        self,
        code: str,
        span: Span,
        message: str,
        hint: str = "",
        *notes: Note,
        fix: str | None = None,
    ) -> None:
        self.add(error(code, span, message, hint, *notes, fix=fix))

    def warn(
        self,
        code: str,
        span: Span,
        message: str,
        hint: str = "",
        *notes: Note,
        fix: str | None = None,
    ) -> None:
        self.add(
            error(code, span, message, hint, *notes, fix=fix)._replace(severity=Severity.WARNING)
        )

    def add(self, diagnostic: Diagnostic) -> None:
        self.has_errors |= diagnostic.severity is Severity.ERROR
        if not self.is_damaged(diagnostic.span):
            self.diagnostics.append(diagnostic)

    def spelling(self, span: Span) -> str:
        """The user's own text, for a hint."""
        is_short = span.line == span.end_line and span.end_column - span.column <= LONGEST_SPELLING
        return self.source.excerpt(span) if is_short else "..."

    def is_damaged(self, span: Span) -> bool:
        return bool(self.damaged) and covers(self.damaged, span)

    def excuses(self, name: str, span: Span) -> bool:
        return covers(self.excused.get(name, []), span)

    def in_source_order(self) -> list[Diagnostic]:
        return sorted(self.diagnostics, key=lambda diagnostic: diagnostic.span[:2])


def covers(stretches: list[Span], span: Span) -> bool:
    """Whether `span` starts in one of the stretches, which are in order and apart."""
    index = bisect_right(stretches, (span.line, span.column, inf))
    return index > 0 and span[:2] < stretches[index - 1][2:]
