"""Turn checked expressions into IR whose variables are the source's own.

All goes left to right, and each index is checked as soon as it is worked out.
"""

from __future__ import annotations

from functools import partial

from cipl.base.source import Span
from cipl.frontends.lowering.control import Condition, ControlBuilder
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.traversal import Visit, each
from cipl.frontends.tree.types import Array, List, Scalar, Type
from cipl.ir import types
from cipl.ir.arithmetic import to_binary32, wrap
from cipl.ir.model import Block
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable, integer, zero

INT, FLOAT, STRING = types.Type.INT, types.Type.FLOAT, types.Type.STRING
_TYPES: dict[Type, types.Type] = {
    Scalar.FLOAT: FLOAT,
    Scalar.STRING: STRING,
    List(Scalar.INT): types.Type.INT_LIST,
    List(Scalar.FLOAT): types.Type.FLOAT_LIST,
    # Where nothing asks for a kind of element, either will do.
    Scalar.NULL: types.Type.INT_ARRAY,
    Scalar.NIL: types.Type.INT_LIST,
}
_OPERATIONS = {
    "+": Op.ADD,
    "-": Op.SUB,
    "*": Op.MUL,
    "/": Op.DIV,
    "%": Op.REM,
    "==": Op.EQ,
    "!=": Op.NE,
    "<": Op.LT,
    "<=": Op.LE,
    ">": Op.GT,
    ">=": Op.GE,
}


def ir_type(type: Type) -> types.Type:
    return ir_type(type.element).as_array if isinstance(type, Array) else _TYPES.get(type, INT)


class ExpressionLowering:
    code: ControlBuilder
    variables: dict[Symbol | None, Variable]
    """The function's own. Any other name is a global."""
    fixed_sizes: dict[Symbol | None, list[Value]]

    def indexes(self, place: Expression) -> Visit[list[Value]]:
        code, sizes, indexes = self.code, self.fixed_sizes.get(place.symbol), []
        for dimension, operand in enumerate(place.operands):
            indexes.append((yield self.value(operand)))
            if sizes:
                size = sizes[dimension]
            else:
                array = self.variables[place.symbol]
                size = code.compute(Op.EXTENT, INT, array, integer(dimension), span=place.span)
            code.perform(Op.CHECK_INDEX, indexes[-1], size, span=operand.span)
        return indexes

    def store(self, place: Expression, indexes: list[Value], value: Value, span: Span) -> Value:
        """Gives what now holds the value."""
        variable = self.variables.get(place.symbol)
        if variable is None:
            self.code.perform(Op.STORE, value, span=span, global_name=place.token.text)
        elif indexes:
            self.code.perform(Op.SET, variable, value, *indexes, span=span)
        else:
            self.code.move(variable, value, span)
            return variable
        return value

    def test(self, node: Expression) -> Condition:
        return partial(self.branch, node)

    def branch(self, node: Expression, if_true: Block, if_false: Block) -> Visit[None]:
        if isinstance(node, nodes.Logical):
            combine = self.code.both if isinstance(node, nodes.And) else self.code.either
            left, right = map(self.test, node.operands)
            yield combine(left, right, if_true, if_false)
        elif isinstance(node, nodes.Not):
            yield self.branch(node.operands[0], if_false, if_true)
        else:
            self.code.branch((yield self.value(node)), if_true, if_false, node.span)

    def value(self, node: Expression) -> Visit[Value]:
        code, type = self.code, ir_type(node.type)
        match node.value:
            case int(number):
                return integer(wrap(number))
            case float(number):
                return Constant(to_binary32(number), FLOAT)
            case bytes(text):
                return Constant(text, STRING)
        match node:
            case nodes.Place(span, name) if node.symbol not in self.variables:
                return code.compute(Op.LOAD, type, span=span, global_name=name.text)
            case nodes.Place(_, _, []):
                return self.variables[node.symbol]
            case nodes.Place(span):
                indexes = yield from self.indexes(node)
                return code.compute(Op.GET, type, self.variables[node.symbol], *indexes, span=span)
            case nodes.Literal():
                return zero(type)
            case nodes.Logical():
                return (yield from code.truth(self.test(node), node.span))
        return self.operation(node, (yield from self.operands(node)))

    def operands(self, node: Expression) -> Visit[list[Value]]:
        return each(self.value, node.operands)

    def operation(self, node: Expression, operands: list[Value]) -> Value:
        code, type, operator = self.code, ir_type(node.type), node.token.type
        match node:
            case nodes.Conversion(span):
                return code.convert(operands[0], type, span)
            case nodes.Call(span, name, symbol=Symbol(type=result)):
                value = code.compute(
                    Op.CALL, ir_type(result), *operands, span=span, callee=name.text
                )
                return zero(type) if result is Scalar.VOID else value
            case nodes.New(span):
                return code.compute(Op.NEW_ARRAY, type, *operands, span=span)
        span = node.from_operator
        if isinstance(node, nodes.Sign):
            return (
                code.compute(Op.NEG, type, *operands, span=span) if operator == "-" else operands[0]
            )
        if isinstance(node, nodes.Not):
            return code.compute(Op.EQ, INT, *operands, zero(operands[0].type), span=span)
        if operands[0].type.is_array:
            array = operands[node.operands[0].type is Scalar.NULL]
            operands = [code.compute(Op.IS_EMPTY, INT, array, span=span), integer(1)]
        op = Op.JOIN if type is STRING else _OPERATIONS[operator]
        return code.compute(op, type, *operands, span=span)
