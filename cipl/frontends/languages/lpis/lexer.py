"""The tokens of LPIS."""

from __future__ import annotations

from functools import partial

from cipl.frontends.report import Report
from cipl.frontends.syntax import literals
from cipl.frontends.syntax.scanning import Lexicon, spelt_as_written
from cipl.frontends.syntax.tokens import INT, NAME, STRING, Token, quoted

KEYWORDS = "VAR BEGIN END READ WRITE IF ELSE WHILE DO AND OR NOT"
SYMBOLS = "<= >= == != + - * / % < > = ( ) [ ] { } , ;"
_CLOSED = r'"(?:\\[\s\S]|[^"\\])*+"'
"""It may span lines."""


def _inspect_number(token: Token, report: Report) -> None:
    if token.text.isascii() and token.text.isdigit():
        literals.inspect_number(token, report)
    else:
        token.type = INT
        hint = "LPIS has only decimal integers, and a name cannot start with a digit"
        literals.reject(token, report, "E005", f"{quoted(token.text)} is not an integer", hint)


def _inspect_name(token: Token, report: Report) -> None:
    if token.text[0] == "_":
        report.error("E009", token.span, "a name must start with a letter")


LEXICON = Lexicon(
    patterns={
        **literals.C_PATTERNS,
        # Only a `;` can follow a string. Without one, a quote lines later starts another string.
        STRING: rf"{_CLOSED}(?=\s*(?:;|/[/*]))|{literals.ANY_QUOTED}",
        "SYMBOL": r"[<>=!]=|/(?![/*])|[-+*%<>=()\[\]{},;]",
    },
    spellings=spelt_as_written(f"{KEYWORDS} {SYMBOLS}".split()) | {"BEGINNING": "BEGIN"},
    inspectors={
        "NUMBER": _inspect_number,
        NAME: _inspect_name,
        STRING: partial(literals.inspect_double_quoted, closed=_CLOSED),
    },
)
