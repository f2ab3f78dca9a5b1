"""The tree as the nodes that views show."""

from __future__ import annotations

from cipl.frontends.analysis import Node
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Part, Statement
from cipl.frontends.tree.types import Scalar, Type
from cipl.source import Span

_KINDS: dict[type, str] = {
    Statement: "empty",
    tree.Assignment: "assign",
    tree.WriteLine: "writeln",
    tree.Sign: "unary",
    tree.Arithmetic: "binary",
    tree.Comparison: "binary",
    tree.And: "logical",
    tree.Or: "logical",
}
"""The others go by the name of their class."""


def outline(program: list[Statement], end: Span) -> Node:
    nodes: dict[Part, Node] = {}
    for part in tree.bottom_up(*program):
        children = [nodes.pop(each) for each in tree.parts_of(part)]
        nodes[part] = _node(part)._replace(children=children)
    return Node("program", Span(1, 1, 1, 1).to(end), children=list(nodes.values()))


def _node(part: Part) -> Node:
    kind = _KINDS.get(type(part)) or type(part).__name__.lower()
    match part:
        case tree.Conversion(span, _, [operand]):
            return Node(f"{operand.type}_to_{part.type}", span, "", str(part.type))
        case tree.Place(span, token, indexes):
            kind = "error" if not token.text else "element" if indexes else "name"
            return Node(kind, span, token.text, _shown(part.type))
        case tree.Expression(span, token):
            return Node(kind, span, token.text, _shown(part.type))
        case tree.Declaration(span, name=name, symbol=symbol):
            return Node(symbol.kind.value, span, name.text, _shown(symbol.type))
    return Node(kind, part.span)


def _shown(type: Type) -> str:
    return "" if type is Scalar.UNKNOWN else str(type)
