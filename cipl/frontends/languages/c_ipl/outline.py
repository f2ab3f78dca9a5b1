"""The tree as the nodes that views show."""

from __future__ import annotations

from collections.abc import Iterable

from cipl.frontends.analysis import Node
from cipl.frontends.languages.c_ipl import tree
from cipl.frontends.languages.c_ipl.tree import Expression, Statement, Type
from cipl.frontends.syntax.tokens import just_before
from cipl.frontends.tree.walking import Walk, run
from cipl.source import Span

_KINDS: dict[type, str] = {
    tree.Literal: "literal",
    tree.Name: "name",
    tree.Call: "call",
    tree.Assignment: "assign",
    tree.Binary: "binary",
    tree.Logical: "logical",
    tree.Cons: "cons",
    tree.Evaluate: "expression",
    tree.Return: "return",
    tree.Read: "read",
    tree.Write: "write",
    tree.WriteLine: "writeln",
}
_LIST_OPERATORS = {"?": "head", "!": "tail", "%": "pop", ">>": "map", "<<": "filter"}


def outline(program: tree.Program, end: Span) -> Node:
    return Node("program", Span(1, 1, 1, 1).to(end), children=run(_nodes(program)))


def _nodes(items: Iterable[tree.Function | Statement | Expression | None]) -> Walk[list[Node]]:
    nodes = []
    for item in items:
        if item is not None:
            nodes.append((yield _node(item)))
    return nodes


def _node(item: tree.Function | Statement | Expression) -> Walk[Node]:
    match item:
        case Expression(span, token, operands, type):
            text = "" if isinstance(item, tree.Conversion) else token.text
            shown = "" if type is Type.UNKNOWN else str(type)
            return Node(_kind(item), span, text, shown, (yield from _nodes(operands)))
        case tree.Simple(span, value):
            return Node(_KINDS[item.__class__], span, children=[(yield _node(value))])
        case tree.Declaration(span, type, name):
            return Node(item.symbol.kind.value, span, name.text, str(type))
        case tree.Block(span, items):
            return Node("block", span, children=(yield from _nodes(items)))
        case tree.If(span, condition, then, otherwise):
            return Node("if", span, children=(yield from _nodes([condition, then, otherwise])))
        case tree.For(span, start, condition, step, body):
            # A part that is left out keeps its place, so that the others can be told apart.
            parts = []
            for part in start, condition, step, body:
                parts.append((yield _node(part)) if part else Node("empty", just_before(span)))
            return Node("for", span, children=parts)
        case tree.Function(span, header, parameters, body):
            children = yield from _nodes([*parameters, body])
            return Node("function", span, header.name.text, str(header.type), children)


def _kind(node: Expression) -> str:
    if not node.token.text and isinstance(node, tree.Name):
        return "error"
    if isinstance(node, tree.Conversion):
        return "float_to_int" if node.type is Type.INT else "int_to_float"
    if isinstance(node, tree.Unary) and node.token.type == "!" and node.type is Type.INT:
        return "not"
    return _KINDS.get(type(node)) or _LIST_OPERATORS.get(node.token.type, "unary")
