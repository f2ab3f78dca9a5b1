"""Turn a checked tree into IR. Every variable is a local of its function.

All goes left to right: each index is checked as soon as it is worked out, and the indexes of a
place come before the value that is stored there.
"""

from __future__ import annotations

from functools import partial

from cipl.frontends.checking.scopes import Kind, Symbol
from cipl.frontends.lowering.control import OPERATIONS, Condition, ControlBuilder, set_entry
from cipl.frontends.syntax.tokens import just_after
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.types import Array, Scalar, Type
from cipl.frontends.tree.walking import Walk, each, run
from cipl.ir import types
from cipl.ir.arithmetic import to_binary32, wrap
from cipl.ir.model import Block, Function, Module
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable, integer, zero
from cipl.source import Span

INT, FLOAT, STRING = types.Type.INT, types.Type.FLOAT, types.Type.STRING
_TYPES = {Scalar.FLOAT: FLOAT, Scalar.STRING: STRING, Scalar.NULL: types.Type.INT_ARRAY}


def ir_type(type: Type) -> types.Type:
    return ir_type(type.element).as_array if isinstance(type, Array) else _TYPES.get(type, INT)


class Lowering:
    """Of one function. A language subclasses it for what runs differently."""

    def __init__(self, name: str, parameters: list[Statement], span: Span) -> None:
        self.variables: dict[Symbol[Type], Variable] = {}
        self.fixed_sizes: dict[Symbol[Type], list[Value]] = {}
        self.skippable: set[Statement] = set()
        variables = [self.variable(node) for node in parameters if isinstance(node, Declaration)]
        self.code = ControlBuilder(Function(name, variables, INT, span))

    @classmethod
    def module(cls, program: list[Statement], entry: Symbol[Type] | None) -> Module:
        module = Module()
        for node in program:
            if isinstance(node, tree.Function):
                lowering = cls(node.name.text, node.body[:-1], node.name.span)
                module.functions[node.name.text] = lowering.finish(node.body[-1:])
        if entry:
            set_entry(module, entry.name)
        elif program and not module.functions:
            module.functions["main"] = cls("main", [], program[-1].span).finish(program)
            set_entry(module, "main")
        return module

    def finish(self, body: list[Statement]) -> Function:
        for node in tree.skippable_declarations(*body):
            self.skippable.add(node)
            self.clear(self.variable(node), node.span)
        run(self.statements(body))
        return self.code.finish(just_after(body[-1].span))

    def variable(self, node: Declaration) -> Variable:
        return self.variables.setdefault(node.symbol, Variable(ir_type(node.type), node.name.text))

    def clear(self, variable: Variable, span: Span) -> None:
        self.code.assign(variable, zero(variable.type), span)

    # Statements

    def statements(self, nodes: list[Statement]) -> Walk[None]:
        for node in nodes:
            yield self.statement(node)

    def statement(self, node: Statement) -> Walk[None]:
        code, span = self.code, node.span
        match node:
            case tree.Assignment(_, [target, source]):
                indexes = yield from self.indexes(target)
                self.store(target, indexes, (yield self.value(source)), span)
            case tree.Read(_, [target]):
                indexes = yield from self.indexes(target)
                self.store(target, indexes, self.read(target.type, span), span)
            case tree.Write():
                for operand in node.operands:
                    yield self.write(operand, span)
                if isinstance(node, tree.WriteLine):
                    self.write_text(b"\n", span)
            case Declaration() if node.kind is not Kind.CONSTANT:
                yield from self.declaration(node)
            case tree.Block():
                yield self.statements(node.body)
            case tree.If(_, [condition], [then, *otherwise]):
                other = self.statements(otherwise) if otherwise else None
                yield code.if_else(self.test(condition), self.statement(then), other, span)
            case tree.Loop(_, [condition]):
                if isinstance(node, tree.For):
                    yield self.statement(node.body[0])
                turn, test_first = self.statements(tree.turn_of(node)), type(node) is not tree.Do
                yield code.repeat(self.test(condition), turn, span, test_first=test_first)
            case tree.Break():
                code.break_(span)
            case tree.Return():
                code.return_(integer(0), span)

    def declaration(self, node: Declaration) -> Walk[None]:
        code, variable, span = self.code, self.variable(node), node.span
        if isinstance(node.type, Array) and node.operands:
            sizes = yield from each(self.value, node.operands)
            code.move(variable, code.compute(Op.NEW_ARRAY, variable.type, *sizes, span=span), span)
            if not node.symbol.writes and node not in self.skippable:
                self.fixed_sizes[node.symbol] = sizes
            return
        uses = node.symbol.uses
        if not node.operands or (uses and uses[0][:2] < span[2:]):  # As in `int n = n + 1`.
            self.clear(variable, span)
        for initial in node.operands:
            code.move(variable, (yield self.value(initial)), span)

    def read(self, type: Type, span: Span) -> Value:
        return self.code.compute(Op.READ, ir_type(type), span=span)

    def write(self, node: Expression, span: Span) -> Walk[None]:
        self.code.perform(Op.WRITE, (yield self.value(node)), span=span)

    def write_text(self, text: bytes, span: Span) -> None:
        """Text straight after other text is one `write`."""
        for latest in self.code.block.instructions[-1:]:
            match latest.op, latest.operands:
                case Op.WRITE, [Constant(bytes(before))] if latest.span == span:
                    latest.operands[0] = Constant(before + text, STRING)
                    return
        self.code.perform(Op.WRITE, Constant(text, STRING), span=span)

    # Places

    def indexes(self, place: Expression) -> Walk[list[Value]]:
        assert place.symbol
        code, array, indexes = self.code, self.variables[place.symbol], []
        sizes = self.fixed_sizes.get(place.symbol)
        for dimension, operand in enumerate(place.operands):
            indexes.append((yield self.value(operand)))
            if sizes:
                size = sizes[dimension]
            else:
                size = code.compute(Op.EXTENT, INT, array, integer(dimension), span=place.span)
            code.perform(Op.CHECK_INDEX, indexes[-1], size, span=operand.span)
        return indexes

    def store(self, place: Expression, indexes: list[Value], value: Value, span: Span) -> None:
        assert place.symbol
        if indexes:
            self.code.perform(Op.SET, self.variables[place.symbol], value, *indexes, span=span)
        else:
            self.code.move(self.variables[place.symbol], value, span)

    # Expressions

    def test(self, node: Expression) -> Condition:
        return partial(self.branch, node)

    def branch(self, node: Expression, if_true: Block, if_false: Block) -> Walk[None]:
        if isinstance(node, tree.Logical):
            combine = self.code.both if isinstance(node, tree.And) else self.code.either
            left, right = map(self.test, node.operands)
            yield combine(left, right, if_true, if_false)
        elif isinstance(node, tree.Not):
            yield self.branch(node.operands[0], if_false, if_true)
        else:
            self.code.branch((yield self.value(node)), if_true, if_false, node.span)

    def value(self, node: Expression) -> Walk[Value]:
        code, type = self.code, ir_type(node.type)
        match node.value, node:
            case int(number), _:
                return integer(wrap(number))
            case float(number), _:
                return Constant(to_binary32(number), FLOAT)
            case bytes(text), _:
                return Constant(text, STRING)
            case _, tree.Literal():
                return zero(type)
            case _, tree.Place(span, symbol=symbol) if symbol:
                variable, indexes = self.variables[symbol], (yield from self.indexes(node))
                if indexes:
                    return code.compute(Op.GET, type, variable, *indexes, span=span)
                return variable
            case _, tree.Logical():
                return (yield from code.truth(self.test(node), node.span))
        return self.operation(node, (yield from each(self.value, node.operands)))

    def operation(self, node: Expression, operands: list[Value]) -> Value:
        code, type, operator = self.code, ir_type(node.type), node.token.type
        match node:
            case tree.Conversion(span):
                return code.convert(operands[0], type, span)
            case tree.Sign() if operator == "+":
                return operands[0]
            case tree.Sign(span):
                return code.compute(Op.NEG, type, *operands, span=span)
            case tree.Not(span):
                return code.compute(Op.EQ, INT, *operands, integer(0), span=span)
            case tree.New(span):
                return code.compute(Op.NEW_ARRAY, type, *operands, span=span)
            case tree.Call(span, name):
                code.compute(Op.CALL, INT, *operands, span=span, callee=name.text)
                return zero(type)
        span = node.token.span.to(node.operands[1].span)  # A fault points at the operator.
        if operands[0].type.is_array:
            array = operands[node.operands[0].type is Scalar.NULL]
            operands = [code.compute(Op.IS_EMPTY, INT, array, span=span), integer(1)]
        op = Op.JOIN if type is STRING else OPERATIONS[operator]
        return code.compute(op, type, *operands, span=span)
