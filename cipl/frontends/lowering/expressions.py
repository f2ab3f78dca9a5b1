"""Turn checked expressions into IR whose variables are the source's own.

All goes left to right, and each index is checked as soon as it is worked out.
"""

from __future__ import annotations

from cipl.base.source import Span
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.traversal import Visit, each
from cipl.frontends.tree.types import Array, List, Scalar, Type
from cipl.ir import types
from cipl.ir.arithmetic import to_binary32, wrap
from cipl.ir.builder import Builder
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
    code: Builder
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
            self.move(variable, value, span)
            return variable
        return value

    def move(self, variable: Variable, value: Value, span: Span) -> None:
        """Assign a value that has no other use: `x = add a, b` needs no temporary."""
        latest = self.code.block.instructions[-1] if self.code.block.instructions else None
        if latest and isinstance(value, Variable) and latest.result is value and not value.name:
            latest.result = variable
        else:
            self.code.assign(variable, value, span)

    def branch(self, node: Expression, if_true: Block, if_false: Block) -> Visit[None]:
        """Go to the first block if the condition holds, and to the second if not."""
        if isinstance(node, nodes.Logical):
            left, right = node.operands
            if isinstance(node, nodes.And):
                yield self.branch(left, second := Block("and"), if_false)
            else:
                yield self.branch(left, if_true, second := Block("or"))
            self.code.start(second)
            yield self.branch(right, if_true, if_false)
        elif isinstance(node, nodes.Not):
            yield self.branch(node.operands[0], if_false, if_true)
        else:
            self.code.branch((yield self.value(node)), if_true, if_false, node.span)

    def truth(self, node: Expression) -> Visit[Value]:
        """A condition as the int 0 or 1."""
        result = Variable(INT)
        if_true, if_false, after = Block("true"), Block("false"), Block("endtest")
        yield self.branch(node, if_true, if_false)
        for block, value in (if_true, 1), (if_false, 0):
            self.code.start(block)
            self.code.assign(result, integer(value), node.span)
            self.code.jump(after, node.span)
        self.code.start(after)
        return result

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
                return (yield from self.truth(node))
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
