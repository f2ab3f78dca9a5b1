"""The terms of recovery: the place of a syntax error, a repair, and a language's advice."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Span
from cipl.frontends.recovery.recogniser import START, Recogniser, Stack
from cipl.frontends.report import LONGEST_SPELLING
from cipl.frontends.syntax.tokens import (
    END,
    FLOAT,
    INT,
    NAME,
    STRING,
    Token,
    just_after,
    just_before,
)

LONGEST_STATEMENT = 200
"""How far to look for the start or the end of one, in tokens."""


class Repair(NamedTuple):
    """Replace the tokens from `start` up to `end`. Positions count from the rejected token."""

    start: int
    end: int
    tokens: Sequence[Token]
    error: Diagnostic | None = None
    is_certain: bool = False
    """Whether it gives just what the author meant, so that the statement can still be checked."""
    excused: Sequence[Token] = ()
    """Names whose declaration it drops."""


class Advice(NamedTuple):
    """What recovery needs to know about a language, beyond its grammar. All are token types."""

    title: str
    keywords: Sequence[str]
    insertable: Sequence[str]
    """Worth trying in a repair, the likeliest first. One of each kind of operator is enough."""
    closers: Sequence[str]
    """Taking the first of these that fits, over and over, must finish any program."""
    declaring: frozenset[str]
    """A statement with one of these may be a declaration."""
    phrases: Mapping[str, str]
    """What to call all that can come where some token can: "an expression" where an INT can.
    The first that applies is used."""
    habits: Sequence[Callable[[Site], Repair | None]] = ()
    """Each knows one mistake, and gives the repair if it sees it. The first that parses is made."""
    opening: str = "{"
    closing: str = "}"
    other_openings: Sequence[str] = ()
    """They start a block that `closing` ends, but are never worth suspecting."""
    punctuation: Sequence[str] = (")", "]", "(", ",")
    """What a message may simply call missing, besides the delimiters."""
    dividers: Sequence[str] = ()
    """Other words that stand between statements."""
    refusal: Callable[[list[Token]], Diagnostic | None] = lambda tokens: None
    """The one error for a file so far from the language that any other would mislead."""

    @property
    def openings(self) -> tuple[str, ...]:
        return self.opening, *self.other_openings

    @property
    def delimiters(self) -> tuple[str, ...]:
        return ";", *self.openings, self.closing, *self.dividers


class Site:
    """A cursor in the tokens: `site[0]` is the next to parse, and `site[-1]` the last parsed."""

    def __init__(self, tokens: list[Token], recogniser: Recogniser, advice: Advice) -> None:
        self.recogniser = recogniser
        self.advice = advice
        self.delimiters = advice.delimiters
        self.parsed: list[Token] = []
        self._stacks = [START]
        self._waiting = tokens[::-1]
        self._edge = Token(END, "", Span(1, 1, 1, 1))
        self.unclosed = self._surplus(tokens)
        """How many more blocks the whole file opens than it closes."""

    def __getitem__(self, position: int) -> Token:
        """Beyond either end of the file there are `END` tokens."""
        if position < 0:
            return self.parsed[position] if -position <= len(self.parsed) else self._edge
        return self._waiting[max(len(self._waiting) - 1 - position, 0)]

    def advance(self) -> bool:
        """Parse on. True if that stopped at an error, and False at the end of the program."""
        while self._waiting:
            stack = self.recogniser.after(self._stacks[-1], self._waiting[-1].type)
            if stack is None:
                return True
            self._stacks.append(stack)
            self.parsed.append(self._waiting.pop())
        return False

    def apply(self, repair: Repair) -> None:
        for _ in range(-repair.start):
            self._stacks.pop()
            self._waiting.append(self.parsed.pop())
        removed = [self._waiting.pop() for _ in range(repair.end - repair.start)]
        self._waiting.extend(reversed(repair.tokens))
        self.unclosed += self._surplus(repair.tokens) - self._surplus(removed)

    def _surplus(self, tokens: Sequence[Token]) -> int:
        types = [token.type for token in tokens]
        return sum(map(types.count, self.advice.openings)) - types.count(self.advice.closing)

    def stack(self, position: int) -> Stack:
        """The stack before a token, at or before the rejected one."""
        return self._stacks[position - 1]

    def tokens(self, start: int, end: int) -> list[Token]:
        return [self[position] for position in range(start, min(end, len(self._waiting)))]

    def types(self, start: int, end: int) -> list[str]:
        return [token.type for token in self.tokens(start, end)]

    def accepts(self, token_type: str, position: int = 0) -> bool:
        if position < -len(self.parsed):
            return False
        return self.recogniser.after(self.stack(position), token_type) is not None

    def reach(self, repair: Repair, horizon: int) -> int:
        """The position of the next error after a repair, or `horizon` if that comes first."""
        types = [token.type for token in repair.tokens]
        stack = self.recogniser.after_all(self.stack(repair.start), types)
        if stack is None:
            return repair.start - 1
        rest = self.types(repair.end, horizon)
        count = self.recogniser.progress(stack, rest)
        return horizon if count == len(rest) else repair.end + count

    def statement_start(self, position: int = 0) -> int:
        lowest = max(position - LONGEST_STATEMENT, -len(self.parsed))
        while position > lowest and self[position - 1].type not in self.delimiters:
            position -= 1
        return position

    def statement_end(self, position: int = 0) -> int:
        """The position of the next `;` or brace."""
        highest = position + LONGEST_STATEMENT
        while position < highest and self[position].type not in (*self.delimiters, END):
            position += 1
        return position

    def partner(self, position: int, bracket: str, step: int) -> int | None:
        """The matching bracket: forwards for a step of 1, and backwards for -1."""
        own, depth = self[position].type, 0
        for other in range(position, position + step * 10 * LONGEST_STATEMENT, step):
            kind = self[other].type
            depth += (kind == own) - (kind == bracket)
            if depth == 0 or kind == END:
                return None if depth else other
        return None

    def starts_line(self, position: int) -> bool:
        return self[position].span.line > self[position - 1].span.end_line

    def touches(self, position: int) -> bool:
        """Whether a token follows the one before it without a space."""
        return self[position - 1].span[2:] == self[position].span[:2]

    def span(self, first: int, last: int) -> Span:
        return self[first].span.to(self[last].span)

    def spelling(self, start: int, end: int) -> str:
        """The user's own text, for a hint."""
        positions = range(start, end)
        text = "".join(
            " " * (at > start and not self.touches(at)) + self[at].text for at in positions
        )
        return text if 0 < len(text) <= LONGEST_SPELLING else "..."

    def made_up(self, position: int, *types: str) -> list[Token]:
        """Tokens to stand before a position. What ends something goes with the token before."""
        joins_previous = self[position - 1].type not in (*self.delimiters, END)
        if joins_previous or self.advice.closing in types[:1]:
            span = just_after(self[position - 1].span)
        else:
            span = just_before(self[position].span)
        texts = {NAME: "", INT: "1", FLOAT: "1.0", STRING: '""'}
        return [Token(each, texts.get(each, each), span) for each in types]
