"""Warn of names that are never used, code that never runs, and values that were never given."""

from __future__ import annotations

from cipl.frontends.checking.flow import Flow
from cipl.frontends.checking.resolver import Resolver
from cipl.frontends.report import Report
from cipl.frontends.syntax.tokens import quoted
from cipl.frontends.tree import nodes
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit
from cipl.frontends.tree.types import Scalar


def warn_of_names(
    symbols: list[Symbol], entry: Symbol | None, report: Report, *, of_functions: bool
) -> None:
    for symbol in symbols:
        name, extent = quoted(symbol.name), symbol.extent
        if symbol.kind is Kind.FUNCTION:
            # Its own calls do not count.
            inside = (extent[:2] <= use[:2] < extent[2:] for use in symbol.uses)
            if of_functions and symbol is not entry and all(inside):
                report.warn("W002", symbol.span, f"the function {name} is never used")
        elif not symbol.uses and symbol.kind is not Kind.PARAMETER:
            report.warn("W001", symbol.span, f"the {symbol.kind.value} {name} is never used")


def warn_of_early_reads(resolver: Resolver, report: Report) -> None:
    for symbol, span in resolver.early_reads.items():
        # A function may well read a global that one further down assigns.
        if not (resolver.functions and symbol.scope.depth == 0 and symbol.writes):
            message = f"{quoted(symbol.name)} is read before anything is assigned to it"
            report.warn("W003", span, message, "it holds its default value here")


class Reachability(Flow):
    def __init__(self, entry: Symbol | None, report: Report) -> None:
        super().__init__(report)
        self._entry = entry
        self._follows_reachable = True

    def statement(self, node: nodes.Statement) -> Visit[None]:
        if isinstance(node, (nodes.Action, nodes.If, nodes.Loop)):
            if self._follows_reachable and self.facts is None:
                self.report.warn("W004", node.span, "this code can never run")
            self._follows_reachable = self.facts is not None
        return super().statement(node)

    def function(self, node: nodes.Function) -> Visit[None]:
        yield from super().function(node)
        if (
            self.facts is not None
            and node.type is not Scalar.VOID
            and node.symbol is not self._entry
        ):
            message = f"{quoted(node.name.text)} can reach its end without a `return`"
            hint = f"it then returns the default `{node.type}`"
            self.report.warn("W005", node.body.closing_brace, message, hint)
