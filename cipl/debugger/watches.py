"""Expressions whose change halts the program."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from cipl.debugger.expressions import Expression
from cipl.debugger.records import Activation, Change, Refusal, Variable
from cipl.debugger.terms import Terms
from cipl.tac.values import Address, bits_of


class _Failure(NamedTuple):
    """Stands for the value of a watch that has none at present."""

    reason: str


@dataclass
class _Watch:
    expression: Expression
    owner: Activation
    value: Any = None

    def evaluate(self) -> Any:
        try:
            return self.expression.evaluate(self.owner.frame)
        except Refusal as refusal:
            return _Failure(str(refusal))


class Watches(dict[str, _Watch]):
    """By their text."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def add(self, text: str, owner: Activation) -> None:
        watch = self[text] = _Watch(self._terms.parse(text, owner.position), owner)
        watch.value = watch.evaluate()

    def variable(self, text: str) -> Variable:
        if isinstance(value := self[text].value, _Failure):
            return Variable(text, f"<{value.reason}>")
        return self._terms.variable(text, value)

    def changes(self, line: int) -> list[Change]:
        """Since they were last asked for. They are put down to a line."""
        frames, changes = self._terms.machine.frames, []
        for text, watch in list(self.items()):
            depth = watch.owner.depth
            if watch.expression.uses_frame and frames[depth - 1 : depth] != [watch.owner.frame]:
                changes.append(Change(line, self.variable(text), None))
                del self[text]
            elif not _same(value := watch.evaluate(), watch.value):
                old, watch.value = self.variable(text), value
                changes.append(Change(line, old, self.variable(text)))
        return changes


def _same(new: Any, old: Any) -> bool:
    if isinstance(new, list | Address) and isinstance(old, list | Address):
        return bits_of(new) == bits_of(old)
    if isinstance(new, float):
        return repr(new) == repr(old)  # NaN is not equal to itself.
    return type(new) is type(old) and bool(new == old)
