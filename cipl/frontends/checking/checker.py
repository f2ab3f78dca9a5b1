"""Give each expression its type, and make its conversions explicit.

Nodes are visited bottom up, so the types of a node's operands are known when it is reached. A
language subclasses `Checker` for the rules in which it differs.
"""

from __future__ import annotations

from collections.abc import Container
from typing import ClassVar

from cipl.base.diagnostics import Note
from cipl.base.source import NOWHERE
from cipl.frontends.report import Report
from cipl.frontends.syntax.literals import integer_value, string_value
from cipl.frontends.syntax.tokens import FLOAT, INT, STRING, quoted
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Part, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.types import (
    INTEGERS,
    NUMBERS,
    UNKNOWN,
    Array,
    Scalar,
    Type,
    described,
    element_of,
    rank_of,
)


class Checker:
    int_bits: ClassVar[int] = 32
    has_floats: ClassVar[bool] = False
    truth: ClassVar[Scalar] = Scalar.BOOLEAN
    """What a comparison gives."""
    conditions: ClassVar[Container[Type]] = (Scalar.BOOLEAN,)

    def __init__(self, report: Report) -> None:
        self.report = report
        self._negated: set[Expression] = set()
        self._latest_misfit = NOWHERE

    def check(self, parts: list[Part]) -> None:
        self._negated = {
            node.operands[0]
            for node in parts
            if isinstance(node, nodes.Sign) and node.token.type == "-"
        }
        for node in parts:
            if isinstance(node, Expression):
                node.type = self.expression(node)
            else:
                self.statement(node)

    # Statements

    def statement(self, node: Statement) -> None:
        match node:
            case nodes.Assignment(_, target, value):
                node.value = self.stored(target, value)
            case nodes.If(_, condition) | nodes.Loop(_, condition) if condition:
                self.condition(condition)
            case nodes.Read(_, target):
                self.require_plain(target, "read")
            case nodes.Write(_, values):
                for value in values:
                    self.printed(value)
            case Declaration():
                self.declaration(node)

    def declaration(self, node: Declaration) -> None:
        if node.initial and not node.symbol.doubtful:
            node.initial = self.assigned(node.initial, node.type, f"{quoted(node.name.text)} is")

    def condition(self, node: Expression) -> None:
        if node.type not in self.conditions and node.type is not UNKNOWN:
            wanted = "a number" if self.truth in NUMBERS else described(self.truth)
            message = f"a condition must be {wanted}, but this is {described(node.type)}"
            other = "0" if node.type in NUMBERS else '""' if node.type is Scalar.STRING else "null"
            hint = f"compare it, as in `{self.report.spelling(node.span)} != {other}`"
            self.report.error("E029", node.span, message, hint)

    def printed(self, node: Expression) -> None:
        self.require_plain(node, "printed")

    def require_plain(self, node: Expression, action: str) -> None:
        if node.type not in (*NUMBERS, Scalar.STRING, UNKNOWN):
            hint = "go through its elements in a loop" if isinstance(node.type, Array) else ""
            self.report.error("E031", node.span, f"{described(node.type)} cannot be {action}", hint)

    def stored(self, target: Expression, value: Expression) -> Expression:
        if not target.symbol:
            return value
        subject = "an element of " * bool(target.operands) + quoted(target.token.text)
        return self.assigned(value, target.type, f"{subject} is", target.symbol.declared_here)

    def assigned(self, node: Expression, wanted: Type, context: str, *notes: Note) -> Expression:
        """The node as a value of the wanted type. `context` is the start of the error's text."""
        found = node.type
        if found in NUMBERS and wanted in NUMBERS:
            return converted(node, wanted)
        if found is Scalar.NULL and isinstance(wanted, Array):
            node.type = wanted
        elif found != wanted and UNKNOWN not in (found, wanted):
            message = f"{context} {described(wanted)}, but this is {described(found)}"
            self.report.error("E025", node.span, message, self.mismatch_hint(node, wanted), *notes)
        return node

    def mismatch_hint(self, node: Expression, wanted: Type) -> str:
        return ""

    # Expressions

    def expression(self, node: Expression) -> Type:
        match node:
            case nodes.Place():
                return self.place(node)
            case nodes.Literal():
                return UNKNOWN if node.token.damaged else self.literal(node)
            case nodes.Arithmetic():
                return self.arithmetic(node)
            case nodes.Comparison():
                return self.truth if self.are_comparable(node) else UNKNOWN
            case nodes.Sign():
                return self.sign(node)
            case nodes.Call():
                return self.call(node, node.symbol) if node.symbol else UNKNOWN
        assert isinstance(node, nodes.Logical | nodes.Not)
        return self.logical(node)

    def literal(self, node: Expression) -> Type:
        token = node.token
        if token.type == STRING:
            node.value = string_value(token.text)
            return Scalar.STRING
        if token.type == FLOAT:
            node.value = float(token.text)
            return Scalar.FLOAT
        if token.type != INT:
            return Scalar(token.type)  # `null` and `NIL` each have a type of their own.
        value, limit = integer_value(token.text), 2 ** (self.int_bits - 1)
        if value >= limit + (node in self._negated and not node.in_parentheses):
            hint = f"ints go from {-limit} to {limit - 1}"
            hint += "; add `.0` to make this a float" * self.has_floats
            message = f"{quoted(token.text)} is too large for an int"
            self.report.error("E006", token.span, message, hint)
            return UNKNOWN
        node.value = value
        return Scalar.INT

    def place(self, node: Expression) -> Type:
        symbol = node.symbol
        if symbol is None or symbol.doubtful or symbol.kind is Kind.FUNCTION:
            return UNKNOWN
        node.value = symbol.value
        if len(node.operands) != rank_of(symbol.type) and not self.may_stand_whole(node):
            rank, name = rank_of(symbol.type), quoted(symbol.name)
            count = f"{rank} indexes" if rank > 1 else "1 index"
            message = f"{name} takes {count}, not {len(node.operands)}"
            message = message if rank else f"{name} is not an array"
            self.report.error("E030", node.span, message, "", symbol.declared_here)
            return UNKNOWN
        self.require_ints(node, "an index")
        return element_of(symbol.type) if node.operands else symbol.type

    def may_stand_whole(self, place: Expression) -> bool:
        """Whether this is an array without indexes, in a language where that is a value."""
        return False

    def require_ints(self, node: Expression, what: str) -> None:
        for operand in node.operands:
            if operand.type not in (*INTEGERS, UNKNOWN):
                message = f"{what} must be an `int`, but this is {described(operand.type)}"
                hint = "`/` always gives a `float`: assign the quotient to an `int` first"
                is_quotient = operand.token.type == "/"
                self.report.error("E025", operand.span, message, hint * is_quotient)

    def call(self, node: Expression, function: Symbol) -> Type:
        name, count = quoted(function.name), len(function.parameter_symbols)
        if len(node.operands) != count:
            message = f"{name} takes {count} argument{'s' * (count != 1)}, not {len(node.operands)}"
            hint = f"it is `{signature(function)}`"
            self.report.error("E024", node.span, message, hint, function.declared_here)
            return UNKNOWN
        for index, parameter in enumerate(function.parameter_symbols):
            wanted = UNKNOWN if parameter.doubtful else parameter.type
            context, note = f"argument {index + 1} of {name} must be", parameter.declared_here
            node.operands[index] = self.assigned(node.operands[index], wanted, context, note)
        return function.type

    def sign(self, node: Expression) -> Type:
        [operand] = node.operands
        if not self.takes(node, NUMBERS, "a number"):
            return UNKNOWN
        if isinstance(operand, nodes.Literal):
            node.value = nodes.constant_number(node)
        return Scalar.FLOAT if operand.type is Scalar.FLOAT else Scalar.INT

    def arithmetic(self, node: Expression) -> Type:
        operator, (left, right) = node.token.type, node.operands
        if operator == "+" and Scalar.STRING in (left.type, right.type):
            is_join = self.takes(node, [Scalar.STRING], "two numbers or two strings")
            return Scalar.STRING if is_join else UNKNOWN
        allowed, what = (INTEGERS, "ints") if operator == "%" else (NUMBERS, "numbers")
        if not self.takes(node, allowed, what):
            return UNKNOWN
        common = self.balance(node)
        if operator in "/%" and nodes.constant_number(right) == 0:
            result = "gives an infinity or NaN" if common is Scalar.FLOAT else "stops the program"
            self.report.warn("W006", node.from_operator, "division by zero", f"this {result}")
        return common

    def balance(self, node: Expression) -> Type:
        """Convert two numbers to the type in which they are worked on."""
        if all(operand.type in INTEGERS for operand in node.operands):
            return Scalar.INT
        node.operands = [converted(operand, Scalar.FLOAT) for operand in node.operands]
        return Scalar.FLOAT

    def are_comparable(self, node: Expression) -> bool:
        are_numbers = self.takes(node, NUMBERS, "numbers")
        if are_numbers:
            self.balance(node)
        return are_numbers

    def are_alike(self, node: Expression) -> bool:
        left, right = node.operands
        if UNKNOWN in (left.type, right.type):
            return False
        if left.type != right.type:
            message = f"cannot compare {described(left.type)} with {described(right.type)}"
            self.report.error("E026", node.span, message)
        return left.type == right.type

    def logical(self, node: Expression) -> Type:
        what = "a boolean" if isinstance(node, nodes.Not) else "booleans"
        hint = "it has a higher precedence than a comparison, so put each comparison in parentheses"
        return Scalar.BOOLEAN if self.takes(node, [Scalar.BOOLEAN], what, hint) else UNKNOWN

    def takes(self, node: Expression, allowed: Container[Type], what: str, hint: str = "") -> bool:
        """In a run of operators, only the first operand that does not fit is reported."""
        misfits = [operand for operand in node.operands if operand.type not in allowed]
        known = next((operand for operand in misfits if operand.type is not UNKNOWN), None)
        is_in_run = self._latest_misfit >= node.span[:2] and misfits != [known]
        if known and not is_in_run:
            self._latest_misfit = known.span
            message = f"`{node.token.text}` takes {what}, but this is {described(known.type)}"
            self.report.error("E026", known.span, message, hint or self.operand_hint(known))
        return not misfits

    def operand_hint(self, misfit: Expression) -> str:
        return ""


def converted(node: Expression, to: Type) -> Expression:
    """A byte is an int as it stands."""
    if node.type is to or (node.type is Scalar.BYTE and to is Scalar.INT):
        return node
    return nodes.Conversion(node.span, node.token, [node], to)


def signature(function: Symbol) -> str:
    parameters = ", ".join(f"{each.type} {each.name}" for each in function.parameter_symbols)
    return f"{function.type} {function.name}({parameters})".removeprefix(f"{Scalar.VOID} ")
