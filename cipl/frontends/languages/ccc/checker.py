"""The types of CC-2020-2: arrays as values, calls, `/` in floats, and truth as an int."""

from __future__ import annotations

from cipl.frontends.checking import checker
from cipl.frontends.checking.checker import converted
from cipl.frontends.languages.ccc.arrays import infer_arrays
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Part, Statement
from cipl.frontends.tree.types import NUMBERS, UNKNOWN, Array, Scalar, Type, described, element_of


class Checker(checker.Checker):
    truth = Scalar.INT
    conditions = NUMBERS
    has_floats = True

    def check(self, parts: list[Part]) -> None:
        infer_arrays(parts, self.report)
        super().check(parts)

    def statement(self, node: Statement) -> None:
        match node:
            case nodes.Assignment(_, target, nodes.Call() as call):
                call.type = element_of(target.type)
                if isinstance(target.type, Array):
                    message = f"a call gives no array, but this is {described(target.type)}"
                    hint = "a call assigns 0, 0.0 or the empty string: use a plain variable"
                    self.report.error("E025", target.span, message, hint)
            case Declaration():
                node.type = node.symbol.type
            case _:
                super().statement(node)

    def mismatch_hint(self, node: Expression, wanted: Type) -> str:
        found = node.type
        if isinstance(found, Array) != isinstance(wanted, Array) or found is Scalar.NULL:
            return "a name without sizes is an array only if it is indexed or assigned a `new`"
        return "a string converts to nothing" if Scalar.STRING in (found, wanted) else ""

    def expression(self, node: Expression) -> Type:
        if not isinstance(node, nodes.New):
            return super().expression(node)
        self.require_ints(node, "a size")
        return Array(Scalar(node.token.type), len(node.operands))

    def may_stand_whole(self, place: Expression) -> bool:
        return not place.operands

    def balance(self, node: Expression) -> Type:
        if node.token.type == "/":
            node.operands = [converted(operand, Scalar.FLOAT) for operand in node.operands]
        return super().balance(node)

    def are_comparable(self, node: Expression) -> bool:
        types = [operand.type for operand in node.operands]
        if all(type in NUMBERS for type in types):
            return super().are_comparable(node)
        if UNKNOWN in types:
            return False
        references = [type for type in types if isinstance(type, Array) or type is Scalar.NULL]
        if not references:
            return self.are_alike(node)
        if len(references) == 2 and Scalar.NULL in types and node.token.type in ("==", "!="):
            return True
        message = "only an array can be compared with `null`, and only by `==` or `!=`"
        if Scalar.NULL not in types:
            message = "an array can be compared only with `null`"
        self.report.error("E026", node.span, message)
        return False
