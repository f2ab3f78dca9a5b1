"""Tokens. The type of a keyword or a symbol is its spelling, so messages can quote it."""

from __future__ import annotations

from typing import ClassVar

from cipl.base.source import Span

NAME, INT, FLOAT, STRING = "NAME", "INT", "FLOAT", "STRING"
STRAY = "STRAY"
"""Characters that the language has no use for. No grammar accepts them."""
END = "$end"

_CATEGORIES = {NAME: "name", INT: "integer", FLOAT: "float", STRING: "string", STRAY: "invalid"}


class Token:
    """A word of the source. One that recovery made up to stand for any name has no text."""

    __slots__ = ("damaged", "span", "text", "type")
    lexer: ClassVar[None] = None  # PLY would add this to a token that it cannot parse.

    def __init__(self, type: str, text: str, span: Span, damaged: bool = False) -> None:
        self.type = type
        self.text = text
        self.span = span
        self.damaged = damaged
        """An error was reported here, so what the statement around it means is a guess."""

    def copy_at(self, span: Span) -> Token:
        return Token(self.type, self.text, span, self.damaged)

    @property
    def category(self) -> str:
        return _CATEGORIES.get(self.type) or ("keyword" if self.text.isalpha() else "symbol")


def just_before(span: Span) -> Span:
    return Span(span.line, span.column, span.line, span.column)


def just_after(span: Span) -> Span:
    return Span(span.end_line, span.end_column, span.end_line, span.end_column)


def quoted(text: str) -> str:
    return f"`{text}`" if len(text) <= 40 else f"`{text[:37]}...`"
