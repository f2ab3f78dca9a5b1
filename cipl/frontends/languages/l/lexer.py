"""The tokens of L."""

from __future__ import annotations

import re

from cipl.frontends.report import Report
from cipl.frontends.syntax.literals import reject
from cipl.frontends.syntax.scanning import (
    BLOCK_COMMENT,
    COMMENT,
    Lexicon,
    inspect_comment,
    spelt_as_written,
)
from cipl.frontends.syntax.tokens import INT, NAME, STRING, Token, quoted

KEYWORDS = (
    "const int boolean byte string main begin end if then else while readln write writeln "
    "and or not true false"
)
SYMBOLS = "<= >= == != + - * / < > = ( ) , ;"

_CLOSED = r"""'(?:''|[^'\n])*+'|"(?:""|[^"\n])*+\""""
# An unclosed string leaves its line's `);`, so that the command still ends.
_UNCLOSED = r"""['"](?:.*(?=\)[ \t]*;)|.*(?=;)|.*)"""
_CURLY = r"[\u2018-\u201e](?:(?![\u2018-\u201e])[^'\"\n])*+(?:['\"]|[\u2018-\u201e])?"


def string_value(text: str) -> bytes:
    return text[1:-1].replace(text[0] * 2, text[0]).encode(errors="replace")


def _inspect_string(token: Token, report: Report) -> None:
    quote = token.text[0]
    if re.fullmatch(_CLOSED, token.text):
        return
    if not quote.isascii() or "\u2018" <= token.text[-1] <= "\u201e":
        hint = "retype them as straight quotes: `'`"
        reject(token, report, "E004", "curly quotes cannot enclose a string", hint)
    else:
        hint = f"close it with `{quote}` on the same line; inside it, write `{quote * 2}` for one"
        reject(token, report, "E003", "this string is not closed on its line", hint)


def _inspect_number(token: Token, report: Report) -> None:
    token.type = INT
    if not re.fullmatch(r"[0-9]+|0h[0-9A-Fa-f]{2}", token.text):
        hint = "numbers look like `42`, or `0hFF` with just two digits"
        reject(token, report, "E005", f"{quoted(token.text)} is not a number", hint)


def _inspect_name(token: Token, report: Report) -> None:
    if not token.text.strip("_"):
        report.error("E009", token.span, "a name cannot be only underscores")


def _inspect_comment(token: Token, report: Report) -> None:
    if token.text.startswith("//"):
        report.error(
            "E016",
            token.span,
            "L has no `//` comments",
            "write `/* ... */`",
            fix=None if "*/" in token.text else f"/*{token.text[2:]} */",
        )
    inspect_comment(token, report)


LEXICON = Lexicon(
    patterns={
        COMMENT: rf"{BLOCK_COMMENT}|//(?!\*).*",
        "NUMBER": r"\d[\w.]*",
        STRING: f"{_CLOSED}|{_UNCLOSED}|{_CURLY}",
        "SYMBOL": r"[<>=!]=|/(?=/\*)|/(?![/*])|[-+*<>=(),;]",
    },
    spellings=spelt_as_written(f"{KEYWORDS} {SYMBOLS}".split()) | {"integer": "int"},
    inspectors={
        COMMENT: _inspect_comment,
        "NUMBER": _inspect_number,
        NAME: _inspect_name,
        STRING: _inspect_string,
    },
)
