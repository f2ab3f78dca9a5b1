"""Warn of `%p` on a parameter whose new value is never used.

Whoever writes that usually expects the caller's list to lose its first element. The analysis is
cautious: any later read in the text, or another iteration of a loop, counts as a use.
"""

from typing import NamedTuple

from cipl.base.source import Span
from cipl.frontends.checking.flow import Flow
from cipl.frontends.languages.c_ipl.nodes import Assign, Pop
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit


class _Unread(NamedTuple):
    span: Span
    stretch: int
    is_in_loop: bool


class UnusedPops(Flow):
    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self._unread: dict[Symbol, _Unread] = {}
        self._stretch = 0
        """Goes up wherever control may split or join."""

    def evaluate(self, node: nodes.Part) -> None:
        parts = nodes.bottom_up(node)
        targets = {
            nodes.parts_of(part)[0] for part in parts if isinstance(part, Assign | nodes.Read)
        }
        for part in parts:
            match part:
                case nodes.Place(symbol=Symbol() as symbol) if part not in targets:
                    self._unread.pop(symbol, None)
                case Pop(span, _, [nodes.Place(symbol=Symbol(kind=Kind.PARAMETER) as symbol)]):
                    self._unread[symbol] = _Unread(span, self._stretch, bool(self.exits))
        if isinstance(node, nodes.Return):
            self._warn([name for name, pop in self._unread.items() if pop.stretch == self._stretch])

    def arm(self, node: nodes.Statement) -> Visit[None]:
        self._stretch += 1
        yield from super().arm(node)
        self._stretch += 1

    def loop(self, node: nodes.Loop) -> Visit[None]:
        yield from super().loop(node)
        self._stretch += 1

    def function(self, node: nodes.Function) -> Visit[None]:
        yield from super().function(node)
        self._warn([name for name, pop in self._unread.items() if not pop.is_in_loop])
        self._unread.clear()

    def _warn(self, symbols: list[Symbol]) -> None:
        for symbol in symbols:
            message = f"`%` changes only the parameter `{symbol.name}`, which is not used again"
            hint = f"the caller's list stays as it was; for the rest alone, write `!{symbol.name}`"
            self.report.warn("W102", self._unread.pop(symbol).span, message, hint)
