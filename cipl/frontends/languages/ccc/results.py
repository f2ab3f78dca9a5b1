"""Warn of reading the 0 that a call assigned, as if it were the function's result.

r = twice(4); print r;
"""

from __future__ import annotations

from collections.abc import Hashable

from cipl.base.diagnostics import Note
from cipl.frontends.checking.flow import Flow
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part, Place
from cipl.frontends.tree.types import Array, Scalar


class CallResults(Flow):
    """The facts about a place are the calls that may have assigned it last."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self._warned: set[Hashable] = set()

    def evaluate(self, node: Part) -> None:
        if (facts := self.facts) is None:
            return
        target = node.target if isinstance(node, (nodes.Assignment, nodes.Read)) else None
        for part in nodes.top_down(node):
            if isinstance(part, Place) and part is not target:
                for call in facts.get(_key(part), frozenset()) - self._warned:
                    assert isinstance(call, nodes.Call)
                    self._warn(call, part)
        call = node.value if isinstance(node, nodes.Assignment) else None
        name = node.symbol if isinstance(node, nodes.Declaration) else target and target.symbol
        if isinstance(call, nodes.Call) or (name and isinstance(name.type, Array)):
            # An array may have several names, so any of its elements may have changed.
            self.facts = facts = {key: facts[key] for key in facts if not isinstance(key, tuple)}
        facts.pop(name, None)
        if target and isinstance(call, nodes.Call) and _key(target):
            facts[_key(target)] = frozenset({call})

    def _warn(self, call: Expression, use: Expression) -> None:
        self._warned.add(call)
        place = self.report.spelling(use.span)
        value = "the empty string" if call.type is Scalar.STRING else "0"
        message = f"`{call.token.text}` returns no value, so this call sets `{place}` to {value}"
        hint = "assign the call to a variable that is never read; hand a result back in an array"
        self.report.warn("W300", call.span, message, hint, Note(use.span, "it is read here"))


def _key(place: Expression) -> Hashable:
    """None for an element whose indexes are not constants."""
    indexes = [nodes.constant_number(index) for index in place.operands]
    if not indexes:
        return place.symbol
    return None if None in indexes else (place.symbol, *indexes)
