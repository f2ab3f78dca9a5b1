"""Warn of `%p` on a parameter whose new value is never used.

Whoever writes that usually expects the caller's list to lose its first element. The analysis is
cautious: any later read in the text, or another turn of a loop, counts as a use.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.frontends.checking.flow import Flow
from cipl.frontends.checking.scopes import Kind, Symbol
from cipl.frontends.languages.c_ipl.tree import Type
from cipl.source import Span


class Pop(NamedTuple):
    span: Span
    stretch: int
    is_in_loop: bool


class UnusedPops:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._unread: dict[Symbol[Type], Pop] = {}
        self._stretch = 0

    def start_stretch(self) -> None:
        """Control may split or join here."""
        self._stretch += 1

    def pop(self, symbol: Symbol[Type], span: Span) -> None:
        if symbol.kind is Kind.PARAMETER:
            self._unread[symbol] = Pop(span, self._stretch, self._flow.is_in_loop)

    def read(self, symbol: Symbol[Type]) -> None:
        self._unread.pop(symbol, None)

    def leave_function(self) -> None:
        for symbol, pop in list(self._unread.items()):
            if pop.stretch == self._stretch:
                self._warn(symbol, self._unread.pop(symbol))

    def end_function(self) -> None:
        for symbol, pop in self._unread.items():
            if not pop.is_in_loop:
                self._warn(symbol, pop)
        self._unread.clear()

    def _warn(self, symbol: Symbol[Type], pop: Pop) -> None:
        message = f"`%` changes only the parameter `{symbol.name}`, which is not used again"
        hint = f"the caller's list stays as it was; for the rest alone, write `!{symbol.name}`"
        self._flow.warn("W102", pop.span, message, hint)
