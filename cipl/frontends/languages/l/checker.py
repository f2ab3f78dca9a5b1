"""The types of L: short ints, bytes, named constants, and booleans as values."""

from __future__ import annotations

from cipl.base.diagnostics import Note
from cipl.frontends.checking import checker
from cipl.frontends.languages.l.lexer import string_value
from cipl.frontends.syntax.tokens import STRING
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression
from cipl.frontends.tree.symbols import Kind
from cipl.frontends.tree.types import INTEGERS, UNKNOWN, Scalar, Type


class Checker(checker.Checker):
    int_bits = 16

    def declaration(self, node: Declaration) -> None:
        if node.kind is Kind.CONSTANT and node.initial:
            node.type = node.symbol.type = node.initial.type
            node.symbol.value = node.initial.value
        else:
            super().declaration(node)

    def printed(self, node: Expression) -> None:
        """Every value can be."""

    def assigned(self, node: Expression, wanted: Type, context: str, *notes: Note) -> Expression:
        if wanted is Scalar.BYTE and node.type is Scalar.INT:
            for part in nodes.top_down(node):
                if isinstance(part, Expression) and (flaw := _unfit_for_byte(part)):
                    hint = "a byte takes only bytes and constants from 0 to 255, without a sign"
                    message = f"{context} a `byte`, but this {flaw}"
                    self.report.error("E200", part.span, message, hint, *notes)
                    break
        return super().assigned(node, wanted, context, *notes)

    def literal(self, node: Expression) -> Type:
        token = node.token
        if token.type == STRING:
            node.value = string_value(token.text)
            return Scalar.STRING
        if token.type in ("true", "false"):
            node.value = int(token.type == "true")
            return Scalar.BOOLEAN
        if token.text.startswith("0h"):
            node.value = int(token.text[2:], 16)
            return Scalar.BYTE
        return super().literal(node)

    def are_comparable(self, node: Expression) -> bool:
        are_numbers = all(operand.type in INTEGERS for operand in node.operands)
        if node.token.type in ("==", "!=") and not are_numbers:
            return self.are_alike(node)
        return super().are_comparable(node)

    def logical(self, node: Expression) -> Type:
        if not isinstance(node, nodes.Not):
            return super().logical(node)
        fits = self.takes(node, (Scalar.BOOLEAN, *INTEGERS), "a boolean or a number")
        return node.operands[0].type if fits else UNKNOWN


def _unfit_for_byte(node: Expression) -> str:
    if isinstance(node, nodes.Sign):
        return "has a sign"
    if isinstance(node.value, int):
        return "" if 0 <= node.value <= 255 else f"is {node.value}"
    return "is an `int`" if isinstance(node, nodes.Place) and node.type is Scalar.INT else ""
