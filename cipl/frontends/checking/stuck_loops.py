"""Warn of a loop whose condition nothing in it can change, and which has no other way out.

    for (i = 0; i < 10; j = j + 1) ...

A condition without variables, as in `for (;;)`, is meant to hold for ever.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from typing import TYPE_CHECKING

from cipl.base.source import Span
from cipl.frontends.report import Report
from cipl.frontends.syntax.tokens import quoted
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Loop, Part
from cipl.frontends.tree.symbols import Kind, Symbol

if TYPE_CHECKING:
    from cipl.frontends.checking.effects import Effects

EXPLAINED_BY = ("W009", "W104", "W105")
"""A stray `;` or a step without effect is the cause, so its warning is enough."""


class StuckLoops:
    def __init__(self, parts: list[Part], report: Report) -> None:
        self.parts = parts
        self.report = report
        self._writes: dict[Symbol, list[Span]] = {}

    @cached_property
    def effects(self) -> dict[Symbol | None, Effects]:
        from cipl.frontends.checking.effects import effects_of_functions

        return effects_of_functions(self.parts)

    @cached_property
    def explained(self) -> set[Span]:
        return {each.span for each in self.report.diagnostics if each.code in EXPLAINED_BY}

    @cached_property
    def events(self) -> list[Part]:
        """All that may end a loop without assigning a variable in it, in source order."""
        return sorted(filter(_is_event, self.parts), key=_start)

    def warn(self) -> None:
        for node in self.parts:
            if isinstance(node, Loop) and node.condition:
                self.check(node, node.condition)

    def check(self, loop: Loop, condition: Expression) -> None:
        tested = [node for node in nodes.top_down(condition) if isinstance(node, Expression)]
        names = [node.symbol for node in tested if node.symbol]
        variables = [name for name in names if name.kind in (Kind.VARIABLE, Kind.PARAMETER)]
        repeated = loop.span if isinstance(loop, nodes.Do) else condition.span.to(loop.span)
        if any(self.is_written(variable, repeated) for variable in variables):
            return
        called = [self.effects[name] for name in names if name.kind is Kind.FUNCTION]
        variables += sorted({name for each in called for name in each.uses}, key=lambda s: s.span)
        if not variables or any(each.reads_or_writes for each in called):
            return
        has_element = any(isinstance(node, nodes.Place) and node.operands for node in tested)
        first, last = (
            bisect_left(self.events, at, key=_start) for at in (repeated[:2], repeated[2:])
        )
        if (
            any(self.is_written(variable, repeated) for variable in variables)
            or any(self.may_end(node, variables, has_element) for node in self.events[first:last])
            or any(isinstance(node, nodes.Break) for node in nodes.top_down(loop.body, skip=Loop))
            or any(part and part.span in self.explained for part in (loop.body, loop.step))
        ):
            return
        *others, final = (quoted(each.name) for each in dict.fromkeys(variables))
        listed = f"{', '.join(others)} or {final}" if others else final
        message = f"nothing in this loop changes {listed}, so if it repeats it never ends"
        hint = f"change {listed} in the {'step or the body' if loop.step else 'body'} of the loop"
        self.report.warn("W011", condition.span, message, hint)

    def is_written(self, variable: Symbol, stretch: Span) -> bool:
        if variable not in self._writes:
            self._writes[variable] = sorted(variable.writes)
        writes = self._writes[variable]
        index = bisect_left(writes, stretch[:2])
        return index < len(writes) and writes[index][:2] < stretch[2:]

    def may_end(self, node: Part, variables: list[Symbol], has_element: bool) -> bool:
        """An array may have several names, so a store to any element, or any call, may reach it."""
        if isinstance(node, nodes.Return) or has_element:
            return True
        return isinstance(node, Expression) and not self.effects[node.symbol].changes.isdisjoint(
            variables
        )


def _is_event(node: Part) -> bool:
    if isinstance(node, Expression):
        return node.symbol is not None and node.symbol.kind is Kind.FUNCTION
    if isinstance(node, (nodes.Assignment, nodes.Read)):
        return bool(node.target.operands)
    return isinstance(node, nodes.Return)


def _start(node: Part) -> tuple[int, int]:
    return node.span[:2]
