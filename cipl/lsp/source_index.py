"""The index of a program in any of the source languages, from its front end's analysis."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection
from functools import cached_property
from itertools import accumulate

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Source, Span
from cipl.frontends.analysis import Analysis, Kind, Symbol
from cipl.languages import Language, analyse
from cipl.lsp.index import Description, Index, Name, Role, Word, holds, scope_start

_ROLES = {
    "keyword": Role.KEYWORD,
    "integer": Role.NUMBER,
    "float": Role.NUMBER,
    "string": Role.STRING,
    "symbol": Role.OPERATOR,
}
_REFUSED = "E008"


class SourceIndex(Index):
    def __init__(self, source: Source, language: Language) -> None:
        super().__init__(source)
        self._language = language

    @cached_property
    def _analysis(self) -> Analysis:
        return analyse(self.source, self._language)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        return self._analysis.diagnostics

    @property
    def run_errors(self) -> list[Diagnostic]:
        return self._analysis.run_errors

    @property
    def entry(self) -> Name | None:
        return self._names[entry] if (entry := self._analysis.entry) else None

    @property
    def keywords(self) -> Collection[str]:
        return self._analysis.keywords

    def describe(self, place: Span) -> Description | None:
        node = self._analysis.node_at(place.line, place.column)
        # A function has a type too, but it says nothing about the statements inside.
        if node and node.kind not in (kind.value for kind in Kind):
            return Description(node.span, node.type)
        return None

    @cached_property
    def names(self) -> list[Name]:
        return list(self._names.values())

    @cached_property
    def _names(self) -> dict[Symbol, Name]:
        names = {}
        for symbol in sorted(self._analysis.symbols, key=lambda symbol: symbol.span):
            span, role = symbol.span, Role(symbol.kind.value)
            # The protocol wants the name inside the extent, which recovery cannot promise.
            extent = Span(*min(symbol.extent[:2], span[:2]), *max(symbol.extent[2:], span[2:]))
            names[symbol] = Name(
                symbol.name, role, _signature(symbol), span, extent, symbol.visible
            )
        self._extend_open_scopes(list(names.values()))
        return names

    def _extend_open_scopes(self, names: list[Name]) -> None:
        """A scope whose `}` is yet to be typed lasts until the next function."""
        tokens = self._analysis.tokens
        starts = [token.span[:2] for token in tokens]
        depths = [0, *accumulate((token.text == "{") - (token.text == "}") for token in tokens)]
        end = self.whole[2:]
        for name in reversed(names):
            inside = depths[bisect_left(starts, name.span[:2])] + (name.role is Role.PARAMETER)
            if name.role is Role.FUNCTION:
                end = name.extent[:2]
            elif 0 < inside <= depths[bisect_left(starts, name.scope[2:])]:
                name.scope = Span(*name.scope[:2], *max(end, name.scope[2:]))

    @cached_property
    def words(self) -> list[Word]:
        analysis = self._analysis
        if not analysis.tokens and any(each.code == _REFUSED for each in analysis.diagnostics):
            return []
        resolved: dict[Span, Name] = {}
        namesakes: dict[str, list[Name]] = {}
        for symbol, declared in self._names.items():
            resolved |= dict.fromkeys((symbol.span, *symbol.uses), declared)
            namesakes.setdefault(declared.text, []).append(declared)
        words: list[Word] = []
        end = 1, 1
        for token in analysis.tokens:
            words += self._comments(Span(*end, *token.span[:2]))
            name = resolved.get(token.span)
            if name is None and token.text in namesakes:
                # Recovery dropped the statement, but a rename must still reach its names.
                usable = (each for each in namesakes[token.text] if holds(each.scope, token.span))
                name = max(usable, key=scope_start, default=None)
            role = name.role if name else _ROLES.get(token.category, Role.UNKNOWN)
            words.append(Word(token.span, role, name))
            end = token.span[2:]
        lines = self.source.lines
        return words + self._comments(Span(*end, len(lines), len(lines[-1]) + 1))

    def _comments(self, gap: Span) -> list[Word]:
        """All between two tokens that is not white space, as one word, if there is any."""
        parts = []
        for line in range(gap.line, gap.end_line + 1):
            start = gap.column - 1 if line == gap.line else 0
            end = gap.end_column - 1 if line == gap.end_line else None
            text = self.source.lines[line - 1][start:end]
            if comment := text.strip():
                column = start + text.index(comment) + 1
                parts.append(Span(line, column, line, column + len(comment)))
        return [Word(parts[0].to(parts[-1]), Role.COMMENT)] if parts else []


def _signature(symbol: Symbol) -> str:
    is_function = symbol.kind is Kind.FUNCTION
    parameters = f"({', '.join(map(str, symbol.parameters))})" if is_function else ""
    return f"{parameters}: {symbol.type}"
