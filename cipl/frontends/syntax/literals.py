"""Numbers and strings as C writes them: their patterns, their mistakes and their values."""

from __future__ import annotations

import re

from cipl.base.source import Span
from cipl.frontends.report import Report
from cipl.frontends.syntax.scanning import C_COMMENT, COMMENT
from cipl.frontends.syntax.tokens import FLOAT, INT, STRING, Token, quoted

NUMBER = r"\.?\d(?:[eE][+-]\d|[\w.])*"
"""More than is valid, so that `1.2.3` and `0x1F` are one mistake each."""

_FLOAT = r"(?:[0-9]++\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_ROUNDS_TO_INFINITY = 2.0**128 - 2.0**103

_CLOSED = r'"(?:\\.|[^"\\\n])*+"'
# An unclosed string takes in the lines up to a lone quote, or else leaves its line's `);`.
_SEVERAL_LINES = r'"[^"\n;]*+(?:\n[^"\n;]*+){1,8}"(?!.*")'
_UNCLOSED = r'"(?:.*(?=\)[ \t]*;)|.*(?=;)|.*)'
# No class mixes ASCII with other characters: compiling one takes a millisecond.
_CURLY = r'[“-„](?:(?![“-„])[^"\n])*+(?:"|[“-„])?'
DOUBLE_QUOTED = f"{_CLOSED}|{_SEVERAL_LINES}|{_UNCLOSED}|{_CURLY}"
ANY_QUOTED = DOUBLE_QUOTED + r"|'(?:\\.|[^'\\\n]){0,200}'|\u2018[^\u2019\n]{0,200}\u2019"

C_PATTERNS = {COMMENT: C_COMMENT, "NUMBER": NUMBER, STRING: ANY_QUOTED}
"""All that a `Lexicon` needs besides the symbols."""

_USE_DOUBLE_QUOTES = 'write a string in double quotes: `"text"`'
_ESCAPES = dict(zip("ntrabfv\\\"'?", "\n\t\r\a\b\f\v\\\"'?", strict=True))


def inspect_number(token: Token, report: Report) -> None:
    """Make it an `INT` or a `FLOAT`. An int's range is the checker's job, which sees its sign."""
    text = token.text
    token.type = INT
    if text.isascii() and text.isdigit():
        if text[0] == "0" and len(text) > 1:
            plain = text.lstrip("0") or "0"
            message = f"{quoted(text)} is decimal, though its leading zero would make it octal in C"
            report.warn("W007", token.span, message, f"write `{plain}`", fix=plain)
    elif not re.fullmatch(_FLOAT, text, re.ASCII):
        hint = "numbers look like `42`, `1.5` or `2.5e-3`, and a name cannot start with a digit"
        reject(token, report, "E005", f"{quoted(text)} is not a number", hint)
    elif float(text) >= _ROUNDS_TO_INFINITY:
        message = f"{quoted(text)} is too large for a float"
        reject(token, report, "E006", message, "the largest float is 3.4028235e38")
    else:
        token.type = FLOAT


def integer_value(text: str) -> int:
    """A huge one is cut short, still out of every range. A damaged one is 1."""
    if not (text.isascii() and text.isdigit()):
        return 1
    return int(text.lstrip("0")[:20] or "0")


def inspect_string(token: Token, report: Report, closed: str = _CLOSED) -> None:
    text = token.text
    if text[0] not in "\"'":
        hint = 'retype them as straight quotes: `"`'
        reject_quotes(token, report, "E004", "curly quotes cannot enclose a string", hint)
    elif text[0] == '"' and not re.fullmatch(closed, text):
        if text.endswith(("”", "“")):
            message, hint = "a curly quote cannot close a string", 'retype it as a straight `"`'
            reject_quotes(token, report, "E004", message, hint)
        else:
            hint = 'close it with `"` on the same line; `\\n` writes a line end'
            reject(token, report, "E003", "this string is not closed on its line", hint)
    elif "\\" in text:
        for line, part in enumerate(text.split("\n"), token.span.line):
            column = token.span.column if line == token.span.line else 1
            for escape in re.finditer(r"\\(.?)", part):
                if escape[1] not in _ESCAPES:
                    span = Span(line, column + escape.start(), line, column + escape.end())
                    message = f"`{escape[0]}` is not an escape, so it stays as written"
                    fix = "\\" + escape[0] if text[0] == '"' else None  # `'` holds one character.
                    report.warn("W008", span, message, "a backslash is written `\\\\`", fix=fix)


def inspect_double_quoted(token: Token, report: Report, closed: str = _CLOSED) -> None:
    """For a language in which single quotes enclose nothing."""
    if token.text[0] == "'":
        reject_quotes(token, report, "E016", "single quotes cannot enclose a string")
    else:
        inspect_string(token, report, closed)


def reject_quotes(
    token: Token, report: Report, code: str, message: str, hint: str = _USE_DOUBLE_QUOTES
) -> None:
    """The repair is exact if the string ends in a quote, and holds none."""
    text = token.text
    is_closed = len(text) > 1 and text[-1] in "\"'\u2019\u201c\u201d"
    fix = f'"{text[1:-1]}"' if is_closed and '"' not in text[1:-1] else None
    reject(token, report, code, message, hint, fix)


def string_value(text: str) -> bytes:
    """What a quoted string stands for, in UTF-8."""
    inside = text[1:-1]
    if "\\" in inside:
        inside = re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), inside)
    return inside.encode(errors="replace")


def reject(
    token: Token, report: Report, code: str, message: str, hint: str = "", fix: str | None = None
) -> None:
    token.damaged = True
    report.error(code, token.span, message, hint, fix=fix)
