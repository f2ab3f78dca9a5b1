"""Follow control through a program without errors, for the warnings that depend on it."""

from __future__ import annotations

from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Statement
from cipl.frontends.tree.walking import Walk, each, run


class Flow:
    """Visits the parts of a program in the order in which they run. Subclasses watch."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.is_reachable = True
        self.loop_can_end: list[bool] = []
        """For each loop around the present statement."""

    def follow(self, program: list[Statement]) -> None:
        run(each(self.statement, program))

    def evaluate(self, node: nodes.Part) -> None:
        """Called for each condition, and each statement that holds no other."""

    def statement(self, node: Statement) -> Walk[None]:
        match node:
            case nodes.Block(_, items):
                yield from each(self.statement, items)
            case nodes.If(_, condition, then, otherwise):
                self.evaluate(condition)
                entered = self.is_reachable
                yield from self.arm(then)
                then_ends, self.is_reachable = self.is_reachable, entered
                if otherwise:
                    yield from self.arm(otherwise)
                self.is_reachable |= then_ends
            case nodes.Loop():
                yield from self.loop(node)
            case nodes.Function():
                yield from self.function(node)
                self.is_reachable = True
            case nodes.Break():
                self.loop_can_end[-1] |= self.is_reachable
                self.is_reachable = False
            case nodes.Return():
                self.evaluate(node)
                self.is_reachable = False
            case nodes.Empty():
                pass
            case _:
                self.evaluate(node)

    def function(self, node: nodes.Function) -> Walk[None]:
        yield self.statement(node.body)

    def arm(self, node: Statement) -> Walk[None]:
        yield self.statement(node)

    def loop(self, node: nodes.Loop) -> Walk[None]:
        if node.start:
            self.evaluate(node.start)
        entered = self.is_reachable
        self.loop_can_end.append(bool(node.condition and not nodes.constant_number(node.condition)))
        if node.condition:
            self.evaluate(node.condition)
        yield from self.arm(node.body)
        if node.step:
            self.evaluate(node.step)
        self.is_reachable = self.loop_can_end.pop() and entered
