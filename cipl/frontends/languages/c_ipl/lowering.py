"""What only C-IPL lowers: lists, and assignment as a value.

Reading a local variable makes no copy. So that operands still run left to right, it is copied
only where a later operand assigns it, as in `x + (x = 5)`.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property

from cipl.base.source import Span
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Head, Map, Pop, Tail, Transform
from cipl.frontends.lowering import statements
from cipl.frontends.lowering.expressions import INT, ir_type
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression
from cipl.frontends.tree.traversal import Visit
from cipl.frontends.tree.types import NUMBERS, Scalar
from cipl.ir.model import Block, Stage, StageKind
from cipl.ir.operations import Op, fold
from cipl.ir.types import Constant, Value, Variable, integer


class Lowering(statements.Lowering):
    @cached_property
    def writes(self) -> dict[Variable, list[Span]]:
        return {}

    def variable(self, node: Declaration) -> Variable:
        variable = super().variable(node)
        self.writes[variable] = sorted(node.symbol.writes)
        return variable

    def write(self, node: Expression, span: Span) -> Visit[None]:
        if node.value != b"":
            yield from super().write(node, span)

    def branch(self, node: Expression, if_true: Block, if_false: Block) -> Visit[None]:
        if compared := _compared_with_nil(node):
            if node.token.type == "==":
                if_true, if_false = if_false, if_true
            self.code.branch((yield self.value(compared)), if_true, if_false, node.span)
        else:
            yield from super().branch(node, if_true, if_false)

    def value(self, node: Expression) -> Visit[Value]:
        code = self.code
        match node:
            case Assign(span, _, [target, source]):
                return self.store(target, [], (yield self.value(source)), span)
            case Transform(_, _, [_, source]) if node.type is Scalar.NIL:
                return (yield from self.value(source))
            case Transform(span, _, [function, source]):
                kind = StageKind.MAP if isinstance(node, Map) else StageKind.FILTER
                items, stages = (
                    (yield self.value(source)),
                    (Stage(kind, function.token.text, span),),
                )
                return code.compute(
                    Op.TRANSFORM, ir_type(node.type), items, span=span, stages=stages
                )
        if compared := _compared_with_nil(node):
            span = node.from_operator
            empty = code.compute(Op.IS_EMPTY, INT, (yield self.value(compared)), span=span)
            is_equal = node.token.type == "=="
            return empty if is_equal else code.compute(Op.EQ, INT, empty, integer(0), span=span)
        return (yield from super().value(node))

    def operands(self, node: Expression) -> Visit[list[Value]]:
        values = []
        for operand in node.operands:
            value: Value = yield self.value(operand)
            if writes := isinstance(value, Variable) and self.writes.get(value):
                index = bisect_left(writes, operand.span[2:])
                if index < len(writes) and writes[index][:2] < node.span[2:]:
                    value = self.code.compute(Op.COPY, value.type, value, span=operand.span)
            values.append(value)
        return values

    def operation(self, node: Expression, operands: list[Value]) -> Value:
        code, type = self.code, ir_type(node.type)
        match node, operands:
            case Cons(), _:
                return code.compute(Op.CONS, type, *operands, span=node.from_operator)
            case Head() | Tail() | Pop(), [items]:
                span, [place] = node.from_operator, node.operands
                code.perform(Op.CHECK_LIST, items, span=span)
                part = code.compute(
                    Op.HEAD if isinstance(node, Head) else Op.TAIL, type, items, span=span
                )
                is_stored = isinstance(node, Pop) and isinstance(place, nodes.Place)
                return self.store(place, [], part, span) if is_stored else part
            case nodes.Sign(), [Constant() as number] if node.token.type == "-":
                return fold(Op.NEG, [number], type) or super().operation(node, operands)
        return super().operation(node, operands)


def _compared_with_nil(node: Expression) -> Expression | None:
    """The list of `l == NIL`, `NIL != l` and the like."""
    if not isinstance(node, nodes.Comparison) or node.operands[0].type in NUMBERS:
        return None
    left, right = node.operands
    return right if left.type is Scalar.NIL else left
