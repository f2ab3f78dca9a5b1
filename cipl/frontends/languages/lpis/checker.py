"""The types of LPIS are the shared ones. Only the shapes of its arrays are limited."""

from __future__ import annotations

from cipl.frontends.checking import checker
from cipl.frontends.tree.nodes import Declaration, Expression
from cipl.frontends.tree.types import Type


class Checker(checker.Checker):
    def declaration(self, node: Declaration) -> None:
        if len(node.sizes) > 2:
            self.report.error("E034", node.sizes[2].span, "an array has one size or two")
        for size in node.sizes:
            if size.value == 0:
                self.report.error("E034", size.span, "the size of an array is at least 1")

    def mismatch_hint(self, node: Expression, wanted: Type) -> str:
        return "variables hold only integers: assign 1 or 0 under an `IF`"
