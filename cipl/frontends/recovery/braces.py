"""Use indentation to tell where a brace is missing or extra.

The parser notices that only at the next function, or at the end of the file. The layout usually
shows where it happened. These are only suspicions: the search tries each against the grammar.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cipl.frontends.recovery.repairs import Advice
from cipl.frontends.syntax.tokens import END, Token


class Suspicion(NamedTuple):
    token: Token
    missing: str | None
    """The brace that should stand before the token. None if the token is one too many."""


class _OpenBlock(NamedTuple):
    line: int
    least_indent: int
    """Of the lines of the statement that opens it."""
    indent: int


def suspicions(tokens: list[Token], advice: Advice) -> Iterator[Suspicion]:
    """Roughly in source order. Each is taken as repaired, so that it raises no more."""
    delimiters, openings = advice.delimiters, advice.openings
    blocks: list[_OpenBlock] = []
    headers: dict[int, Token] = {}  # By indent: the token after the last line like `if (...)`.
    indent = least_indent = line = parentheses = 0
    previous = tokens[-1]
    for index, token in enumerate(tokens):
        starts_line = token.span.line > line
        starts_statement = previous.type in delimiters and not parentheses
        closes = token.type == advice.closing
        if starts_line or token.type == END:
            if starts_statement or token.span.column <= indent:
                headers.pop(indent, None)
            else:
                headers[indent] = token
            indent = 0 if token.type == END else token.span.column
            while blocks and starts_statement and indent + closes <= blocks[-1].least_indent:
                blocks.pop()
                yield Suspicion(token, advice.closing)
        least_indent = indent if starts_statement or not index else min(least_indent, indent)
        if token.type in openings:
            blocks.append(_OpenBlock(token.span.line, least_indent, indent))
        elif closes:
            following = tokens[index + 1]
            is_followed_inside = bool(blocks) and (
                following.span.line > token.span.line
                and following.span.column > blocks[-1].indent
                and following.type != END
            )
            if blocks and indent <= blocks[-1].indent and not is_followed_inside:
                blocks.pop()
            elif starts_line and indent in headers:
                yield Suspicion(headers.pop(indent), advice.opening)
            else:
                yield Suspicion(token, None)
        parentheses += (token.type == "(") - (token.type == ")")
        if parentheses < 0 or token.type in delimiters[1:]:
            parentheses = 0
        previous, line = token, token.span.end_line
