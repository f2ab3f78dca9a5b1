"""The functions that grammar rules call to build the tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.symbols import Kind
from cipl.frontends.tree.types import Array, element_of, rank_of

COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")


def statement(form: Callable[..., Statement], *fields: str) -> Callable[..., Statement]:
    """Builds a `form`. The fields get the parts of the rule that are not tokens, in order."""

    def build(*symbols: Any) -> Statement:
        parts = [symbol for symbol in symbols if type(symbol) is not Token]
        named = dict(zip(fields[: len(parts)], parts, strict=True))
        return form(symbols[0].span.to(symbols[-1].span), **named)

    return build


def write(form: type[nodes.Write]) -> Callable[[Token, Expression, Token], Statement]:
    """For a keyword, one value and a `;`."""
    return lambda word, value, end: form(word.span.to(end.span), [value])


def function(
    header: Declaration,
    _: Token,
    parameters: list[Declaration] | None,
    __: Token,
    body: nodes.Block,
) -> Statement:
    for parameter in parameters or []:
        parameter.kind = Kind.PARAMETER
    span = header.span.to(body.span)
    return nodes.Function(span, header.name, header.type, parameters or [], body)


def sized(node: Declaration, _: Token, size: Token, closing: Token) -> Declaration:
    node.sizes.append(literal(size))
    node.type = Array(element_of(node.type), rank_of(node.type) + 1)
    node.span = node.span.to(closing.span)
    return node


def operators(grammar: Grammar, pattern: str, form: type[Expression], *spellings: str) -> None:
    """Add the rule `pattern` for each operator, which stands at its `{}`."""

    def binary(left: Expression, operator: Token, right: Expression) -> Expression:
        return form(left.span.to(right.span), operator, [left, right])

    grammar.rule(*(pattern.format(f"'{each}'") for each in spellings))(binary)


def unary(form: type[Expression]) -> Callable[[Token, Expression], Expression]:
    return lambda operator, operand: form(operator.span.to(operand.span), operator, [operand])


sign, not_ = unary(nodes.Sign), unary(nodes.Not)


def literal(token: Token) -> Expression:
    return nodes.Literal(token.span, token, [])


def place(name: Token) -> Expression:
    return nodes.Place(name.span, name, [])


def call(name: Token, _: Token, arguments: list[Expression] | None, end: Token) -> Expression:
    return nodes.Call(name.span.to(end.span), name, arguments or [])


def indexed(node: Expression, _: Token, index: Expression, closing: Token) -> Expression:
    node.operands.append(index)
    node.span = node.span.to(closing.span)
    return node


def parenthesised(opening: Token, inside: Expression, closing: Token) -> Expression:
    inside.span = opening.span.to(closing.span)
    inside.in_parentheses = True
    return inside
