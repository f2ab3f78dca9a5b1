"""Follow control through a program without errors, for the warnings that depend on it.

This is a forward data-flow analysis on the tree. A subclass keeps `facts`: for each name, a set of
things that may be true of it. Where two paths meet, their sets are united.
"""

from __future__ import annotations

from collections.abc import Hashable

from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Statement
from cipl.frontends.tree.traversal import Visit, each, run

Facts = dict[Hashable, frozenset[Hashable]]

FREE_FACTS, MAX_EFFORT = 100, 500_000
"""Handling more facts at once than the first counts against the second. Only generated programs
come near that. They go without the rest of these warnings, and stay quick to compile."""


def joined(first: Facts | None, second: Facts | None) -> Facts | None:
    """A new table. None stands for a place that is never reached."""
    if first is None or second is None:
        return None if first is second else dict(first or second or {})
    facts = first | second
    for name, known in first.items() - second.items():
        facts[name] |= known
    return facts


class Flow:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.facts: Facts | None = {}
        self.exits: list[Facts | None] = []
        """For each loop around the present statement, what holds where it is left."""
        self._effort = 0
        self.is_settled = True
        self._repeats: dict[nodes.Loop, Facts | None] = {}

    def follow(self, program: list[Statement]) -> None:
        """Each function is followed again until its loops bring nothing new to their start."""
        for node in program:
            self.is_settled = False
            while not self.is_settled:
                self.facts, self.is_settled = {}, True
                run(self.statement(node))

    def afford(self, count: int) -> bool:
        """Whether so many facts may be handled. If not, the rest counts as never reached."""
        self._effort += max(count - FREE_FACTS, 0)
        if self._effort > MAX_EFFORT:
            self.facts = None
        return self.facts is not None

    def evaluate(self, node: nodes.Part) -> None:
        """Called for each condition, and each statement that holds no other."""

    def statement(self, node: Statement) -> Visit[None]:
        self.afford(len(self.facts or ()))
        match node:
            case nodes.Block(_, items):
                yield from each(self.statement, items)
            case nodes.If(_, condition, then, otherwise):
                self.evaluate(condition)
                entered = joined(self.facts, None)
                yield from self.arm(then)
                after_then, self.facts = self.facts, entered
                if otherwise:
                    yield from self.arm(otherwise)
                self.facts = joined(after_then, self.facts)
            case nodes.Loop():
                yield from self.loop(node)
            case nodes.Function():
                yield from self.function(node)
            case nodes.Break():
                self.exits[-1], self.facts = joined(self.exits[-1], self.facts), None
            case nodes.Return():
                self.evaluate(node)
                self.facts = None
            case _:
                self.evaluate(node)

    def function(self, node: nodes.Function) -> Visit[None]:
        yield self.statement(node.body)

    def arm(self, node: Statement) -> Visit[None]:
        yield self.statement(node)

    def loop(self, node: nodes.Loop) -> Visit[None]:
        if node.start:
            self.evaluate(node.start)
        repeated = self._repeats.get(node, {})
        if self.facts is not None:
            self.facts = joined(self.facts, repeated)
        self.exits.append(None)
        if node.condition and not nodes.constant_number(node.condition):
            self.evaluate(node.condition)
            self.exits[-1] = joined(self.facts, None)
        yield from self.arm(node.body)
        if node.step:
            self.evaluate(node.step)
        self._repeats[node] = joined(repeated, self.facts)
        self.is_settled &= self._repeats[node] == repeated
        self.facts = self.exits.pop()
