"""Turn a checked tree into IR whose variables are the source's own.

Reading a local variable makes no copy. So that operands still run left to right, it is copied
only where a later operand assigns it, as in `x + (x = 5)`.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import partial

from cipl.frontends.checking.scopes import Symbol
from cipl.frontends.languages.c_ipl import tree
from cipl.frontends.languages.c_ipl.tree import NUMBERS, Expression, Statement, Type
from cipl.frontends.lowering.control import OPERATIONS, Condition, ControlBuilder, set_entry
from cipl.frontends.syntax.literals import integer_value, string_value
from cipl.frontends.tree.walking import Walk, run
from cipl.ir import model, types
from cipl.ir.arithmetic import to_binary32, wrap
from cipl.ir.model import Block, Module, Stage, StageKind
from cipl.ir.operations import Op, fold
from cipl.ir.types import Constant, Value, Variable, integer, zero
from cipl.source import Span

INT = types.Type.INT
_TYPES = {
    Type.INT: INT,
    Type.FLOAT: types.Type.FLOAT,
    Type.INT_LIST: types.Type.INT_LIST,
    Type.FLOAT_LIST: types.Type.FLOAT_LIST,
    Type.NIL: types.Type.INT_LIST,  # Where nothing asks for a kind of list, either will do.
}


def lower(program: tree.Program) -> Module:
    module = Module()
    for item in program:
        if isinstance(item, tree.Declaration):
            module.globals[item.name.text] = _TYPES[item.type]
        else:
            module.functions[item.header.name.text] = FunctionLowering(item).finish()
    set_entry(module, "main")
    return module


class FunctionLowering:
    def __init__(self, node: tree.Function) -> None:
        self.node = node
        self.variables: dict[Symbol[Type], Variable] = {}
        self.writes: dict[Value, list[Span]] = {}
        parameters = [self.declare(parameter) for parameter in node.parameters]
        name, result = node.header.name, _TYPES[node.header.type]
        self.code = ControlBuilder(model.Function(name.text, parameters, result, name.span))

    def finish(self) -> model.Function:
        run(self.statement(self.node.body))
        return self.code.finish(self.node.closing_brace)

    def declare(self, node: tree.Declaration) -> Variable:
        variable = self.variables[node.symbol] = Variable(_TYPES[node.type], node.name.text)
        self.writes[variable] = sorted(node.symbol.writes)
        return variable

    def statement(self, node: Statement) -> Walk[None]:
        code = self.code
        match node:
            case tree.Evaluate(_, value):
                yield self.value(value)
            case tree.Declaration(span):
                variable = self.declare(node)
                code.assign(variable, zero(variable.type), span)
            case tree.Block(_, items):
                for item in items:
                    yield self.statement(item)
            case tree.If(span, condition, then, otherwise):
                other = self.statement(otherwise) if otherwise else None
                yield code.if_else(self.test(condition), self.statement(then), other, span)
            case tree.For(span, start, condition):
                if start:
                    yield self.value(start)
                test = self.test(condition) if condition else None
                yield code.repeat(test, self.turn(node), span)
            case tree.Return(span, value):
                code.return_((yield self.value(value, code.function.result)), span)
            case tree.Read(span, target):
                self.store(target, code.compute(Op.READ, _TYPES[target.type], span=span), span)
            case tree.Write(span, value):
                ending = b"\n" if isinstance(node, tree.WriteLine) else b""
                if value.type is Type.STRING:
                    ending = string_value(value.token.text) + ending
                else:
                    code.perform(Op.WRITE, (yield self.value(value)), span=span)
                if ending:
                    code.perform(Op.WRITE, Constant(ending, types.Type.STRING), span=span)

    def turn(self, node: tree.For) -> Walk[None]:
        yield self.statement(node.body)
        if node.step:
            yield self.value(node.step)

    def test(self, node: Expression) -> Condition:
        return partial(self.branch, node)

    def branch(self, node: Expression, if_true: Block, if_false: Block) -> Walk[None]:
        if isinstance(node, tree.Logical):
            combine = self.code.both if node.token.type == "&&" else self.code.either
            left, right = node.operands
            yield combine(self.test(left), self.test(right), if_true, if_false)
        elif isinstance(node, tree.Unary) and node.token.type == "!" and node.type is Type.INT:
            yield self.branch(node.operands[0], if_false, if_true)
        elif compared := _compared_with_nil(node):
            if node.token.type == "==":
                if_true, if_false = if_false, if_true
            self.code.branch((yield self.value(compared)), if_true, if_false, node.span)
        else:
            self.code.branch((yield self.value(node)), if_true, if_false, node.span)

    def value(self, node: Expression, wanted: types.Type | None = None) -> Walk[Value]:
        """`wanted` says which empty list a `NIL` is."""
        code, type = self.code, _TYPES[node.type]
        if node.type is Type.NIL:
            return zero(wanted or type)
        match node:
            case tree.Name():
                return self.load(node)
            case tree.Literal() if type is INT:
                return integer(wrap(integer_value(node.token.text)))
            case tree.Literal():
                return Constant(to_binary32(float(node.token.text)), type)
            case tree.Binary():
                return (yield from self.binary(node))
            case tree.Assignment():
                target, source = node.operands
                return self.store(target, (yield self.value(source, type)), node.span)
            case tree.Unary():
                return self.unary(node, (yield self.value(node.operands[0])))
            case tree.Conversion():
                operand: Value = yield self.value(node.operands[0])
                return code.convert(operand, type, node.span)
            case tree.Call():
                assert node.symbol
                parameters = [_TYPES[parameter] for parameter in node.symbol.parameters]
                arguments = yield from self.operands(node, parameters)
                name = node.symbol.name
                return code.compute(Op.CALL, type, *arguments, span=node.span, callee=name)
            case tree.Logical():
                return (yield from code.truth(self.test(node), node.span))
            case tree.Cons():
                operands = yield from self.operands(node, [type, type])
                return code.compute(Op.CONS, type, *operands, span=_from_operator(node))
        assert isinstance(node, tree.Transform)
        function, source = node.operands
        kind = StageKind.MAP if node.token.type == ">>" else StageKind.FILTER
        stages = (Stage(kind, function.token.text, node.span),)
        items = yield self.value(source)
        return code.compute(Op.TRANSFORM, type, items, span=node.span, stages=stages)

    def operands(self, node: Expression, wanted: list[types.Type]) -> Walk[list[Value]]:
        values = []
        for operand, type in zip(node.operands, wanted, strict=True):
            value: Value = yield self.value(operand, type)
            if writes := isinstance(value, Variable) and self.writes.get(value):
                index = bisect_left(writes, operand.span[2:])
                if index < len(writes) and writes[index][:2] < node.span[2:]:
                    value = self.code.compute(Op.COPY, value.type, value, span=operand.span)
            values.append(value)
        return values

    def binary(self, node: Expression) -> Walk[Value]:
        code, op, type = self.code, OPERATIONS[node.token.type], _TYPES[node.type]
        span = _from_operator(node)
        if compared := _compared_with_nil(node):
            empty = code.compute(Op.IS_EMPTY, INT, (yield self.value(compared)), span=span)
            return empty if op is Op.EQ else code.compute(Op.EQ, INT, empty, integer(0), span=span)
        operands = yield from self.operands(node, [type, type])
        return code.compute(op, type, *operands, span=span)

    def unary(self, node: Expression, value: Value) -> Value:
        code, operator, span = self.code, node.token.type, _from_operator(node)
        if operator == "+":
            return value
        if operator == "-":
            # People read `-1` as one literal, so even `-O0` writes it so.
            literal = fold(Op.NEG, [value], value.type) if isinstance(value, Constant) else None
            return literal or code.compute(Op.NEG, value.type, value, span=span)
        if value.type.is_number:
            return code.compute(Op.EQ, INT, value, zero(value.type), span=span)
        code.perform(Op.CHECK_LIST, value, span=span)
        op = Op.HEAD if operator == "?" else Op.TAIL
        part = code.compute(op, _TYPES[node.type], value, span=span)
        if operator == "%" and isinstance(node.operands[0], tree.Name):
            return self.store(node.operands[0], part, span)
        return part

    def load(self, name: Expression) -> Value:
        if name.symbol in self.variables:
            return self.variables[name.symbol]
        return self.code.compute(
            Op.LOAD, _TYPES[name.type], span=name.span, global_name=name.token.text
        )

    def store(self, name: Expression, value: Value, span: Span) -> Value:
        if name.symbol in self.variables:
            self.code.move(self.variables[name.symbol], value, span)
            return self.variables[name.symbol]
        self.code.perform(Op.STORE, value, span=span, global_name=name.token.text)
        return value


def _from_operator(node: Expression) -> Span:
    """A fault points at the operator."""
    return node.token.span.to(node.operands[-1].span)


def _compared_with_nil(node: Expression) -> Expression | None:
    """The list of `l == NIL`, `NIL != l` and the like."""
    if not isinstance(node, tree.Binary) or node.operands[0].type in NUMBERS:
        return None
    left, right = node.operands
    return right if left.type is Type.NIL else left
