"""The tree as the nodes that views show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cipl.base.source import Span
from cipl.frontends.syntax.tokens import just_before
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Part, Statement
from cipl.frontends.tree.types import UNKNOWN, List, Scalar, Type

_KINDS: dict[type, str] = {
    nodes.Assignment: "assign",
    nodes.Evaluate: "expression",
    nodes.WriteLine: "writeln",
    nodes.Sign: "unary",
    nodes.Arithmetic: "binary",
    nodes.Comparison: "binary",
    nodes.And: "logical",
    nodes.Or: "logical",
}
"""The others go by the name of their class."""


class Node(NamedTuple):
    """A node of the tree as it is shown. Trees can be very deep: go through one with `descend`."""

    kind: str
    span: Span
    text: str = ""
    """Its name, operator or literal, as written."""
    type: str = ""
    children: Sequence[Node] = ()

    def descend(self) -> Iterator[tuple[Node, int]]:
        """Each node from here down with its depth, a parent before its children."""
        waiting = [(self, 0)]
        while waiting:
            node, depth = waiting.pop()
            yield node, depth
            waiting.extend((child, depth + 1) for child in reversed(node.children))


def outline(program: Sequence[Statement], end: Span) -> Node:
    shown: dict[Part, Node] = {}
    for part in nodes.bottom_up(*program):
        if isinstance(part, nodes.For):
            # A clause that is left out keeps its place, so that the others can be told apart.
            gap = Node("empty", just_before(part.span))
            clauses = part.start, part.condition, part.step
            children = [_clause(shown.pop(each)) if each else gap for each in clauses]
            children.append(shown.pop(part.body))
        else:
            children = [shown.pop(each) for each in nodes.parts_of(part)]
        shown[part] = _node(part)._replace(children=children)
    return Node("program", Span(1, 1, 1, 1).to(end), children=list(shown.values()))


def _clause(node: Node) -> Node:
    return node.children[0] if node.kind == _KINDS[nodes.Evaluate] else node


def _node(part: Part) -> Node:
    kind = _KINDS.get(type(part)) or type(part).__name__.lower()
    match part:
        case nodes.Conversion(span, _, [operand]):
            return Node(f"{operand.type}_to_{part.type}", span, "", str(part.type))
        case nodes.Place(span, token, indexes):
            kind = "error" if not token.text else "element" if indexes else "name"
            return Node(kind, span, token.text, _shown(part.type))
        case nodes.Literal(span, token, type=List()):  # Its own type, whichever list it stands for.
            return Node(kind, span, token.text, str(Scalar.NIL))
        case nodes.Expression(span, token):
            return Node(kind, span, token.text, _shown(part.type))
        case nodes.Declaration(span, name) | nodes.Function(span, name):
            return Node(part.symbol.kind.value, span, name.text, _shown(part.symbol.type))
    return Node(kind, part.span)


def _shown(type: Type) -> str:
    return "" if type is UNKNOWN else str(type)
