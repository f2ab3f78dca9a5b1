"""Nested scopes, the symbols in them, and the diagnostics about names."""

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from cipl.base.diagnostics import Note
from cipl.base.source import Span
from cipl.frontends.report import Report
from cipl.frontends.syntax.tokens import Token, quoted
from cipl.frontends.tree.symbols import Kind, Scope, Symbol
from cipl.frontends.tree.types import Type

MAX_SUGGESTIONS = 50
"""Looking for a near name takes time, and a flood of errors is not shown anyway."""


class _Open(NamedTuple):
    scope: Scope
    span: Span
    names: list[str]


class Scopes:
    def __init__(
        self,
        report: Report,
        keywords: Iterable[str],
        habits: Mapping[str, str],
        equivalents: Mapping[str, str],
    ) -> None:
        """`habits` says what to write instead of each name that people bring from elsewhere."""
        self.report = report
        self.symbols: list[Symbol] = []
        self._keywords = keywords
        self._habits = habits
        self._equivalents = equivalents
        # Each name has a stack, so a look-up costs the same at any depth.
        self._visible: dict[str, list[Symbol]] = {}
        self.whole_file = Span(1, 1, report.source.text.count("\n") + 2, 1)
        self._open = [_Open(Scope(0, 0, ""), self.whole_file, [])]
        self._count = 0
        self._reported: set[str] = set()
        self._undeclared: dict[str, list[int]] = {}
        self._suggestions = 0

    def open(self, span: Span, function: str | None = None) -> None:
        """Enter a block, or the named function."""
        if function is None:
            function = self._open[-1].scope.function
        else:
            self._reported.clear()
        self._count += 1
        self._open.append(_Open(Scope(self._count, len(self._open), function), span, []))

    def close(self) -> None:
        for name in self._open.pop().names:
            if self._visible.get(name):
                self._visible[name].pop()

    def declare(self, name: Token, kind: Kind, type: Type, extent: Span) -> Symbol:
        scope, span, names = self._open[-1]
        doubtful = self.report.is_damaged(name.span)
        symbol = Symbol(
            name.text, kind, type, scope, name.span, extent, name.span.to(span), doubtful
        )
        earlier = self.find(name.text)
        if earlier and earlier.scope is scope and name.text:
            if not earlier.doubtful:
                message = f"{quoted(name.text)} is already declared in this scope"
                note = Note(earlier.span, "first declared here")
                self.report.error("E021", name.span, message, "give it another name", note)
            # Later uses could mean either of the two.
            symbol.doubtful |= kind is Kind.FUNCTION or (kind, type) != (earlier.kind, earlier.type)
        if kind is Kind.FUNCTION:
            self._point_at_late_declaration(symbol)
        self._visible.setdefault(name.text, []).append(symbol)
        names.append(name.text)
        if name.text:
            self.symbols.append(symbol)
        return symbol

    def find(self, name: str) -> Symbol | None:
        candidates = self._visible.get(name)
        return candidates[-1] if candidates else None

    def use(
        self, name: Token, keywords: Container[str] = (), *, is_called: bool = False
    ) -> Symbol | None:
        """The symbol to check a use against. None if there is none, or if it is in doubt.

        `keywords` are those that could stand here, in case the name is a misspelling.
        """
        if not name.text:
            return None
        symbol = self.find(name.text)
        if symbol is None:
            self._report_undeclared(name, keywords, is_called)
            return None
        symbol.uses.append(name.span)
        return None if symbol.doubtful else symbol

    def may_be_lost(self, name: str, span: Span) -> bool:
        """Whether a syntax error may have cost the declaration of this name."""
        if self.report.excuses(name, span):
            return True
        if nameless := self._visible.get(""):  # `int ;` declares the first name that is missed.
            symbol = nameless.pop()
            self._visible.setdefault(name, []).append(symbol)
            self._open[symbol.scope.depth].names.append(name)
            return True
        return False

    def _report_undeclared(self, name: Token, keywords: Container[str], is_called: bool) -> None:
        text, span, report = name.text, name.span, self.report
        if text in self._reported or report.is_damaged(span) or self.may_be_lost(text, span):
            return
        self._reported.add(text)
        self._undeclared.setdefault(text, []).append(len(report.diagnostics))
        if hint := self._habits.get(text):
            fix = self._equivalents.get(text)
        else:
            fix = self.suggestion(text, keywords, is_called)
            hint = f"did you mean {quoted(fix)}?" if fix else "declare it before this use"
        report.error("E020", span, f"{quoted(text)} is not declared", hint, fix=fix)

    def suggestion(self, name: str, keywords: Container[str], is_called: bool) -> str | None:
        from cipl.frontends.syntax.spelling import nearest

        self._suggestions += 1
        if self._suggestions > MAX_SUGGESTIONS:
            return None
        visible = [
            each
            for each, symbols in self._visible.items()
            if symbols and (symbols[-1].kind is Kind.FUNCTION) == is_called
        ]
        return nearest(
            name, [*reversed(visible), *(word for word in self._keywords if word in keywords)]
        )

    def _point_at_late_declaration(self, function: Symbol) -> None:
        diagnostics = self.report.diagnostics
        for index in self._undeclared.pop(function.name, []):
            diagnostics[index] = diagnostics[index]._replace(
                hint="a function must be defined above its first use",
                notes=(Note(function.span, "it is defined here, further down"),),
                fix=(),
            )
