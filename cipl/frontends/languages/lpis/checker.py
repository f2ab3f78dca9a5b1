"""The types of LPIS are the core's. Only the shapes of its arrays are limited."""

from __future__ import annotations

from cipl.frontends.checking import checker
from cipl.frontends.tree.nodes import Declaration
from cipl.frontends.tree.types import Type


class Checker(checker.Checker):
    def declaration(self, node: Declaration) -> None:
        if len(node.operands) > 2:
            self.report.error("E034", node.operands[2].span, "an array has one size or two")
        for size in node.operands:
            if size.value == 0:
                self.report.error("E034", size.span, "the size of an array is at least 1")

    def mismatch_hint(self, found: Type, wanted: Type) -> str:
        return "variables hold only integers: assign 1 or 0 under an `IF`"
