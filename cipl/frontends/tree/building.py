"""The functions that grammar rules call to build the tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.types import Array, element_of, rank_of

COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")


def statement(form: type[Statement]) -> Callable[..., Statement]:
    """Builds a `form` of a rule's expressions and statements, whatever words stand among them."""

    def build(*symbols: Any) -> Statement:
        parts = [each for symbol in symbols for each in _as_list(symbol)]
        return form(
            parts[0].span.to(parts[-1].span),
            [each for each in parts if isinstance(each, Expression)],
            [each for each in parts if isinstance(each, Statement)],
        )

    return build


def _as_list(symbol: Any) -> list[Any]:
    return symbol if isinstance(symbol, list) else [symbol]


def operators(grammar: Grammar, pattern: str, form: type[Expression], *spellings: str) -> None:
    """Add the rule `pattern` for each operator, which stands at its `{}`."""

    def binary(left: Expression, operator: Token, right: Expression) -> Expression:
        return form(left.span.to(right.span), operator, [left, right])

    grammar.rule(*(pattern.format(f"'{each}'") for each in spellings))(binary)


def sign(operator: Token, operand: Expression) -> Expression:
    return tree.Sign(operator.span.to(operand.span), operator, [operand])


def not_(operator: Token, operand: Expression) -> Expression:
    return tree.Not(operator.span.to(operand.span), operator, [operand])


def literal(token: Token) -> Expression:
    return tree.Literal(token.span, token, [])


def place(name: Token) -> Expression:
    return tree.Place(name.span, name, [])


def indexed(node: Expression, _: Token, index: Expression, closing: Token) -> Expression:
    node.operands.append(index)
    node.span = node.span.to(closing.span)
    return node


def sized(node: Declaration, _: Token, size: Token, closing: Token) -> Declaration:
    node.operands.append(literal(size))
    node.type = Array(element_of(node.type), rank_of(node.type) + 1)
    node.span = node.span.to(closing.span)
    return node


def parenthesised(opening: Token, inside: Expression, closing: Token) -> Expression:
    inside.span = opening.span.to(closing.span)
    inside.in_parentheses = True
    return inside
