"""Cut text into tokens with a PLY lexer that is built from a language's patterns.

A mistake in a literal is reported here, and its token is marked as damaged. A stray character
becomes a token, since only recovery can tell what it was meant for.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from types import SimpleNamespace

from cipl.base.source import Source, Span
from cipl.frontends.report import MAX_TOKENS, LimitExceeded, Report
from cipl.frontends.syntax.ply import lex
from cipl.frontends.syntax.tokens import END, NAME, STRAY, Token, just_after

COMMENT = "COMMENT"
BLOCK_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)"
C_COMMENT = rf"//.*|{BLOCK_COMMENT}"

SPACES = " \t\f\v\xa0\u2002\u2003\u2009\u202f\u3000"
"""With the spaces that come along when code is pasted from a web page or a PDF."""

_NOT_TOKENS = {None, "t_LINE_END", f"t_{COMMENT}"}

Inspector = Callable[[Token, Report], None]
"""Looks at a new token, to report a mistake in it or to give it a more exact type."""


class Lexicon:
    """What a language's tokens look like.

    No two patterns may match at one place, because PLY tries them in an order of its own.
    Names and line ends need none. `spellings` gives the type of each keyword and symbol.
    """

    def __init__(
        self,
        patterns: Mapping[str, str],
        spellings: Mapping[str, str],
        inspectors: Mapping[str, Inspector],
    ) -> None:
        self.spellings = spellings
        self.keywords = [word for word in spellings if word.isalpha()]
        self.inspectors = inspectors
        rules = {NAME: r"[^\W\d]\w*", "LINE_END": r"\n[ \t\n]*", **patterns}
        definition = SimpleNamespace(
            __file__=__file__,
            tokens=list(rules),
            t_ignore=SPACES,
            **{f"t_{name}": pattern for name, pattern in rules.items()},
        )
        # `optimize` skips checks that read Python source; no `lextab`, so no file is written.
        self._lexer = lex.lex(
            definition, optimize=True, lextab="", reflags=0, errorlog=lex.NullLogger()
        )
        # What no pattern matches is a token too: `t_error` would get a copy of all the rest.
        self._lexer.lexliterals = _Anything()

    def scan(self, source: Source, report: Report) -> list[Token]:
        """The tokens, and then one of type `END`."""
        if len(source.text) > MAX_TOKENS:
            self._check_length(source.text)
        lexer = self._lexer.clone()  # A lexer holds its position, so threads cannot share one.
        lexer.input(source.text)
        spellings, inspectors, new_tuple = self.spellings, self.inspectors, tuple.__new__
        tokens: list[Token] = []
        names = set()
        line, origin = 1, -1  # `origin` is the offset of the line end before this line.
        for word in iter(lexer.token, None):
            kind, text, offset = word.type, word.value, word.lexpos
            first_line, column = line, offset - origin
            if "\n" in text:
                line += text.count("\n")
                origin = offset + text.rindex("\n")
                if kind == "LINE_END":
                    continue
            # A named tuple's own constructor is a Python call, and this loop is the hottest.
            span = new_tuple(Span, (first_line, column, line, offset + len(text) - origin))
            token = Token(spellings.get(text, kind), text, span)
            if text in spellings:
                pass
            elif kind == COMMENT:
                inspectors.get(COMMENT, inspect_comment)(token, report)
                continue
            elif kind == NAME:
                if text not in names:  # A bad name is one mistake, however often it is used.
                    names.add(text)
                    if not text.isascii():
                        _reject_foreign_name(token, report)
                    elif NAME in inspectors:
                        inspectors[NAME](token, report)
            elif kind in inspectors:
                inspectors[kind](token, report)
            else:
                token.type = STRAY
            tokens.append(token)
        tokens.append(Token(END, "", just_after(tokens[-1].span) if tokens else Span(1, 1, 1, 1)))
        return tokens

    def _check_length(self, text: str) -> None:
        """Counting tokens is many times quicker than making them."""
        patterns = "|".join(self._lexer.lexretext)
        words = re.finditer(rf"[{SPACES}]*+(?:{patterns}|(?P<stray>.)|\Z)", text)
        tokens = (word for word in words if word.lastgroup not in _NOT_TOKENS)
        if extra := next(islice(tokens, MAX_TOKENS, None), None):
            start, end = extra.span(extra.lastgroup or 0)
            span = Span(*_position(text, start), *_position(text, end))
            message = f"the program is longer than the limit of {MAX_TOKENS:,} tokens"
            raise LimitExceeded(span, message)


def _position(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)


def spelt_as_written(words: Iterable[str]) -> dict[str, str]:
    return {word: word for word in words}


class _Anything:
    def __contains__(self, character: str) -> bool:
        return True


def inspect_comment(token: Token, report: Report) -> None:
    if token.text.startswith("/*") and not token.text.endswith("*/", 2):
        line, column = token.span[:2]
        opening = Span(line, column, line, column + 2)
        report.error("E002", opening, "this comment is never closed", "end it with `*/`")
        report.is_cut_short = True


def _reject_foreign_name(token: Token, report: Report) -> None:
    """It stays a name, so that its declaration and its uses are checked like any others."""
    letter = next(character for character in token.text if not character.isascii())
    hint = "names are made of the letters A to Z and a to z, digits and `_`"
    report.error("E007", token.span, f"a name cannot contain `{letter}`", hint)
