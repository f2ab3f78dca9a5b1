"""Warn of expressions that are valid C-IPL, but hardly do what their author meant."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from cipl.frontends.languages.c_ipl.hints import operand
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Head, Pop, Tail, Transform
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Comparison, Expression, Part, Place, unconverted
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.types import Scalar

if TYPE_CHECKING:
    from cipl.frontends.checking.effects import Effects

_EQUALITIES = ("==", "!=")


class Slips:
    def __init__(self, parts: list[Part], report: Report) -> None:
        self.parts = parts
        self.report = report

    @cached_property
    def effects(self) -> dict[Symbol | None, Effects]:
        from cipl.frontends.checking.effects import effects_of_functions

        return effects_of_functions(self.parts)

    def warn(self) -> None:
        doubled_signs = {each.span for each in self.report.diagnostics if each.code == "W104"}
        for node in self.parts:
            match node:
                case nodes.Evaluate(_, value):
                    if value.span not in doubled_signs:
                        self.check_result(value)
                case Comparison():
                    self.check_comparison(node)
                case nodes.If(_, condition) | nodes.Loop(_, condition) if condition:
                    self.check_test(condition)
                case nodes.Logical(_, _, [left, right]):
                    self.check_test(left)
                    if not (isinstance(right, Tail) and _guards(node, right.operands[0])):
                        self.check_test(right)

    def check_result(self, node: Expression) -> None:
        whole = node
        while isinstance(node, nodes.Logical):  # `a && f()` is a short `if`.
            node = node.operands[1]
        if isinstance(node, (Assign, nodes.Call, Pop)):
            return
        stage = node
        while isinstance(stage, Transform):
            effects = self.effects[stage.symbol]
            if effects.changes or effects.reads_or_writes:
                return
            stage = stage.operands[1]
        message = "the result of this expression is thrown away"
        hint, fix = self.how_to_keep(node)
        is_exact = node is whole and not node.in_parentheses and "..." not in fix
        self.report.warn(
            "W105", node.span, message, hint.format(fix), fix=fix if fix and is_exact else None
        )

    def how_to_keep(self, node: Expression) -> tuple[str, str]:
        """A hint, and what it says to write at its `{}`."""
        text, source = self.report.spelling(node.span), node
        while isinstance(source, (Cons, Tail, Transform)):
            source = source.operands[-1]
        if isinstance(node, nodes.Arithmetic):
            source = unconverted(node.operands[0])
        if source is not node and isinstance(source, Place) and source.type == node.type:
            name = source.token.text
            return f"it does not change `{name}`: for that, write `{{}}`", f"{name} = {text}"
        match node, [unconverted(each) for each in node.operands]:
            case Comparison(), [Place(_, target), value] if node.token.type == "==":
                return (
                    "to assign, write `{}`",
                    f"{target.text} = {self.report.spelling(value.span)}",
                )
            case Head(), [Place(_, items)]:
                return "to take the first element off the list, write `{}`", f"%{items.text}"
        return "assign it to a variable, print it, or remove it", ""

    def check_comparison(self, node: Comparison) -> None:
        first, last = map(unconverted, node.operands)
        if not isinstance(first, Comparison) or first.in_parentheses:
            return
        if (first.token.type in _EQUALITIES) == (node.token.type in _EQUALITIES):
            start, middle, end = (
                self.report.spelling(each.span) for each in (first, first.operands[1], last)
            )
            message = f"this compares the result of `{start}`, which is 0 or 1, with `{end}`"
            hint = f"write `{start} && {middle} {node.token.text} {end}`"
            self.report.warn("W106", node.span, message, hint)

    def check_test(self, node: Expression) -> None:
        if isinstance(node, Tail):
            items = operand(node.operands[0], self.report)
            message = f"`!{items}` is the rest of the list, and stops the program if it is empty"
            hint = f"`{items} == NIL` tests for an empty list, and `!{items} != NIL` tests its rest"
            self.report.warn("W107", node.span, message, hint)


def _guards(node: nodes.Logical, items: Expression) -> bool:
    """Whether this is `l && !l` or `l != NIL && !l`, whose author knows what `!` does."""
    left = node.operands[0]
    if isinstance(left, nodes.And):
        left = left.operands[1]
    if isinstance(left, Comparison) and left.token.type == "!=":
        left = left.operands[left.operands[0].type is Scalar.NIL]
    is_same = isinstance(left, Place) and left.symbol is items.symbol
    return is_same and isinstance(node, nodes.And)
