"""Follow control through a function while it is checked, for the warnings that depend on it.

The checker tells each event in the order of execution. The warnings wait in `warnings`, because
they are worth showing only for a program without errors.
"""

from __future__ import annotations

from typing import Any

from cipl.diagnostics import Diagnostic, Severity
from cipl.frontends.checking.scopes import Kind, Symbol
from cipl.frontends.report import MAX_NESTING, too_deep
from cipl.frontends.syntax.tokens import quoted
from cipl.frontends.tree.walking import Walk
from cipl.source import Span


class Flow:
    def __init__(self) -> None:
        self.warnings: list[Diagnostic] = []
        self.reachable = True
        self._has_warned_of_unreachable = False
        self._has_functions = False
        self._depth = 0
        self._loop_can_end: list[bool] = []
        self._early_reads: dict[Symbol[Any], Span] = {}

    def warn(self, code: str, span: Span, message: str, hint: str = "") -> None:
        self.warnings.append(Diagnostic(Severity.WARNING, code, span, message, hint))

    def statement(self, span: Span) -> None:
        """A statement that does something. Only the first of an unreachable run is reported."""
        if self.reachable:
            self._has_warned_of_unreachable = False
        elif not self._has_warned_of_unreachable:
            self._has_warned_of_unreachable = True
            self.warn("W004", span, "this code can never run")

    def branch(self, then: Walk[None], otherwise: Walk[None] | None, span: Span) -> Walk[None]:
        """The `else` side does not count as nesting, so a chain of `else if` may be long."""
        entered = self.reachable
        yield from self._nested(then, span)
        then_ends, self.reachable = self.reachable, entered
        if otherwise:
            yield otherwise
        self.reachable |= then_ends

    def loop(self, body: Walk[None], span: Span, *, endless: bool) -> Walk[None]:
        entered = self.reachable
        self._loop_can_end.append(not endless)
        yield from self._nested(body, span)
        self.reachable = self._loop_can_end.pop() and entered

    def _nested(self, body: Walk[None], span: Span) -> Walk[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep(span)
        yield body
        self._depth -= 1

    @property
    def is_in_loop(self) -> bool:
        return bool(self._loop_can_end)

    def leave_loop(self) -> None:
        self._loop_can_end[-1] |= self.reachable
        self.reachable = False

    def leave_function(self) -> None:
        self.reachable = False

    def end_function(self, function: Symbol[Any], end: Span, *, needs_result: bool) -> None:
        if self.reachable and needs_result:
            message = f"{quoted(function.name)} can reach its end without a `return`"
            self.warn("W005", end, message, f"it then returns the default `{function.type}`")
        self.reachable = self._has_functions = True

    def assign(self, symbol: Symbol[Any], span: Span) -> None:
        symbol.writes.append(span)

    def read(self, symbol: Symbol[Any], span: Span) -> None:
        if not symbol.writes and symbol.kind is Kind.VARIABLE:
            self._early_reads.setdefault(symbol, span)

    def finish(self) -> list[Diagnostic]:
        for symbol, span in self._early_reads.items():
            # A function may well read a global that one further down assigns.
            if not (self._has_functions and symbol.scope.depth == 0 and symbol.writes):
                message = f"{quoted(symbol.name)} is read before anything is assigned to it"
                self.warn("W003", span, message, "it holds its default value here")
        return self.warnings
