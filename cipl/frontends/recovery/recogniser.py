"""Run the LALR tables on token types alone, to ask what would parse.

A stack is an immutable linked list, so keeping the stack before every token costs nothing, and
trying a repair from any of them copies nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from cipl.frontends.syntax.grammar import Grammar, Tables
from cipl.frontends.syntax.tokens import END

Stack: TypeAlias = "tuple[int, Stack | None]"
"""A state and the stack below it. A bare pair, because the search makes millions."""

START: Stack = (0, None)


class Recogniser:
    def __init__(self, grammar: Grammar, tables: Tables) -> None:
        self._rules = [(rule.name, len(rule.symbols)) for rule in grammar.rules]
        self._actions, self._gotos = tables

    def after(self, stack: Stack, token_type: str) -> Stack | None:
        """The stack after one more token, or None if the token cannot come here."""
        while (action := self._actions[stack[0]].get(token_type)) is not None:
            if action >= 0:
                return action, stack
            name, length = self._rules[-action - 1]
            for _ in range(length):
                stack = stack[1] or START
            stack = self._gotos[stack[0]][name], stack
        return None

    def after_all(self, stack: Stack, token_types: Iterable[str]) -> Stack | None:
        for token_type in token_types:
            if (following := self.after(stack, token_type)) is None:
                return None
            stack = following
        return stack

    def progress(self, stack: Stack, token_types: Iterable[str]) -> int:
        """How many of the tokens parse."""
        count = 0
        for token_type in token_types:
            if (following := self.after(stack, token_type)) is None:
                break
            stack, count = following, count + 1
        return count

    def expected(self, stack: Stack) -> list[str]:
        return [each for each in self._actions[stack[0]] if self.after(stack, each)]

    def completion(self, stack: Stack, closers: Sequence[str]) -> Iterator[tuple[str, Stack]]:
        """Tokens that finish the program, each with the stack after it (Röhrich, 1980)."""
        while not self.after(stack, END):
            token_type, stack = next(
                (each, following) for each in closers if (following := self.after(stack, each))
            )
            yield token_type, stack
