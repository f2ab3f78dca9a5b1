"""The types of CC-2020-2: arrays as values, calls, `/` in floats, and truth as an int."""

from __future__ import annotations

from cipl.frontends.checking import checker
from cipl.frontends.checking.checker import UNKNOWN, converted
from cipl.frontends.checking.resolver import declared
from cipl.frontends.checking.scopes import Symbol
from cipl.frontends.languages.ccc.arrays import infer_arrays
from cipl.frontends.syntax.tokens import quoted
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Declaration, Expression, Part, Statement
from cipl.frontends.tree.types import NUMBERS, Array, Scalar, Type, described, element_of


class Checker(checker.Checker):
    truth = Scalar.INT
    conditions = NUMBERS
    parameters: dict[Symbol[Type], list[Symbol[Type]]]

    def check(self, nodes: list[Part]) -> None:
        self.parameters = {
            node.symbol: [each.symbol for each in node.body if isinstance(each, Declaration)]
            for node in nodes
            if isinstance(node, tree.Function)
        }
        infer_arrays(nodes, self.parameters, self.report)
        for function, parameters in self.parameters.items():
            function.parameters = [parameter.type for parameter in parameters]
        super().check(nodes)

    def statement(self, node: Statement) -> None:
        match node:
            case tree.Assignment(_, [target, tree.Call() as call]):
                call.type = element_of(target.type)
                if isinstance(target.type, Array):
                    message = f"a call gives no array, but this is {described(target.type)}"
                    hint = "a call assigns 0, 0.0 or the empty string: use a plain variable"
                    self.report.error("E025", target.span, message, hint)
            case Declaration():
                node.type = node.symbol.type
            case _:
                super().statement(node)

    def mismatch_hint(self, found: Type, wanted: Type) -> str:
        if isinstance(found, Array) != isinstance(wanted, Array) or found is Scalar.NULL:
            return "a name without sizes is an array only if it is indexed or assigned a `new`"
        return "a string converts to nothing" if Scalar.STRING in (found, wanted) else ""

    def expression(self, node: Expression) -> Type:
        match node:
            case tree.Call() if node.symbol:
                self.call(node, node.symbol)
            case tree.New():
                self.require_ints(node, "a size")
                return Array(Scalar(node.token.type), len(node.operands))
            case tree.Literal() if node.token.type == "null":
                return Scalar.NULL
        return UNKNOWN if isinstance(node, tree.Call) else super().expression(node)

    def call(self, node: Expression, function: Symbol[Type]) -> None:
        name, parameters = quoted(function.name), self.parameters[function]
        if len(node.operands) != (count := len(parameters)):
            message = f"{name} takes {count} argument{'s' * (count != 1)}, not {len(node.operands)}"
            self.report.error("E024", node.span, message, "", declared(function))
            return
        for index, parameter in enumerate(parameters):
            wanted = UNKNOWN if parameter.doubtful else parameter.type
            context, note = f"argument {index + 1} of {name} must be", declared(parameter)
            node.operands[index] = self.assigned(node.operands[index], wanted, context, note)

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
