"""The features that only C-IPL has."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from cipl.frontends import features
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Filter, Head, Map, Pop, Tail
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part
from cipl.frontends.tree.types import List, Scalar, element_of


class Features(features.Features):
    binary = (*features.Features.binary, Cons, Map, Filter)
    assignments = (Assign,)
    operators: ClassVar[dict[type, str]] = {
        Cons: "`:`",
        Head: "`?`",
        Tail: "`!` on a list",
        Pop: "`%`",
        Map: "`>>`",
        Filter: "`<<`",
    }

    def of_expression(self, node: Expression) -> Iterator[str]:
        yield from super().of_expression(node)
        match node:
            case Assign():
                yield "an assignment"
                if isinstance(node.type, List) and isinstance(
                    nodes.unconverted(node.operands[1]), nodes.Place
                ):
                    yield "a list that is copied"
            case Map() | Filter() if node.symbol and node.symbol.parameters:
                given, taken = element_of(node.operands[1].type), node.symbol.parameters[0]
                if {given, taken} == {Scalar.INT, Scalar.FLOAT}:
                    yield from ("a conversion", f"a conversion from {given} to {taken}")
            case Tail() | Pop():
                yield "`!` or `%` on a list"

    def place_in(self, parent: Part) -> str:
        match parent:
            case Assign():
                return "in an assignment"
            case Cons():
                return "of an element"
        return super().place_in(parent)
