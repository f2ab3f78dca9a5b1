"""Turn a checked program into IR. A language subclasses `Lowering` for what runs differently.

A program without functions becomes the body of `main`, and its variables are locals there.
"""

from __future__ import annotations

from typing import assert_never

from cipl.base.source import Span
from cipl.frontends.lowering.expressions import INT, STRING, ExpressionLowering, ir_type
from cipl.frontends.syntax.tokens import just_after
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit, each, run
from cipl.frontends.tree.types import Scalar, Type
from cipl.ir.builder import Builder
from cipl.ir.model import Block, Function, Module
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable, integer, zero


class Lowering(ExpressionLowering):
    """Of one function."""

    def __init__(self, name: str, parameters: list[Declaration], result: Type, span: Span) -> None:
        self.variables, self.fixed_sizes = {}, {}
        self.skippable: set[Statement] = set()
        self.exits: list[Block] = []
        """For each loop around the present statement, where a `break` goes."""
        variables = [self.variable(node) for node in parameters]
        self.code = Builder(Function(name, variables, ir_type(result), span))

    @classmethod
    def module(cls, program: list[Statement], entry: Symbol | None) -> Module:
        module = Module()
        for node in program:
            if isinstance(node, nodes.Function):
                lowering = cls(node.name.text, node.parameters, node.type, node.name.span)
                module.functions[node.name.text] = lowering.finish(
                    node.body, node.body.closing_brace
                )
            elif isinstance(node, Declaration) and entry:
                module.globals[node.name.text] = ir_type(node.type)
        if entry:
            _set_entry(module, entry.name)
        elif program and not module.functions:
            span = program[-1].span
            lowering = cls("main", [], Scalar.INT, span)
            module.functions["main"] = lowering.finish(nodes.Block(span, program), just_after(span))
            _set_entry(module, "main")
        return module

    def finish(self, body: Statement, end: Span) -> Function:
        for node in nodes.skippable_declarations(body):
            self.skippable.add(node)
            self.clear(self.variable(node), self.code.function.span)
        run(self.statement(body))
        return self.code.finish(end)

    def variable(self, node: Declaration) -> Variable:
        variable = Variable(ir_type(node.type), node.name.text, node.name.span)
        return self.variables.setdefault(node.symbol, variable)

    def clear(self, variable: Variable, span: Span) -> None:
        self.code.assign(variable, zero(variable.type), span)

    def statement(self, node: Statement) -> Visit[None]:
        code, span = self.code, node.span
        match node:
            case nodes.Evaluate(_, value):
                yield self.value(value)
            case nodes.Assignment(_, target, source):
                indexes = yield from self.indexes(target)
                self.store(target, indexes, (yield self.value(source)), span)
            case nodes.Read(_, target):
                indexes = yield from self.indexes(target)
                self.store(target, indexes, self.read(target.type, span), span)
            case nodes.Write(_, values):
                for value in values:
                    yield self.write(value, span)
                if isinstance(node, nodes.WriteLine):
                    self.write_text(b"\n", span)
            case Declaration():
                if node.kind is not Kind.CONSTANT:
                    yield from self.declaration(node)
            case nodes.Block(_, items):
                yield from each(self.statement, items)
            case nodes.If():
                yield from self.if_(node)
            case nodes.Loop():
                yield from self.loop(node)
            case nodes.Break():
                code.jump(self.exits[-1], span)
            case nodes.Return(_, result):
                code.return_((yield self.value(result)) if result else integer(0), span)
            case nodes.Empty() | nodes.Function():
                pass
            case _:
                assert_never(node)

    def if_(self, node: nodes.If) -> Visit[None]:
        code, if_true, after = self.code, Block("then"), Block("endif")
        if_false = Block("else") if node.otherwise else after
        yield self.branch(node.condition, if_true, if_false)
        for block, arm in (if_true, node.then), (if_false, node.otherwise):
            if arm:
                code.start(block)
                yield self.statement(arm)
                # The jump carries on from the code before it, and not from the line of the `if`.
                before = code.block.instructions
                code.jump(after, before[-1].span if before else node.span)
        code.start(after)

    def loop(self, node: nodes.Loop) -> Visit[None]:
        code, span = self.code, node.span
        test, body, after = Block("loop"), Block("body"), Block("endloop")
        if node.start:
            yield self.statement(node.start)
        code.jump(body if isinstance(node, nodes.Do) else test, span)
        code.start(test)
        if node.condition:
            yield self.branch(node.condition, body, after)
        else:
            code.jump(body, span)
        code.start(body)
        self.exits.append(after)
        yield self.statement(node.body)
        if node.step:
            yield self.statement(node.step)
        code.jump(test, span)
        code.start(self.exits.pop())

    def declaration(self, node: Declaration) -> Visit[None]:
        code, variable, span = self.code, self.variable(node), node.span
        if node.sizes:
            sizes = yield from each(self.value, node.sizes)
            self.move(variable, code.compute(Op.NEW_ARRAY, variable.type, *sizes, span=span), span)
            if not node.symbol.writes and node not in self.skippable:
                self.fixed_sizes[node.symbol] = sizes
            return
        uses = node.symbol.uses
        if not node.initial or (uses and uses[0][:2] < span[2:]):  # As in `int n = n + 1`.
            self.clear(variable, span)
        if node.initial:
            self.move(variable, (yield self.value(node.initial)), span)

    def read(self, type: Type, span: Span) -> Value:
        return self.code.compute(Op.READ, ir_type(type), span=span)

    def write(self, node: Expression, span: Span) -> Visit[None]:
        self.code.perform(Op.WRITE, (yield self.value(node)), span=span)

    def write_text(self, text: bytes, span: Span) -> None:
        """Text straight after other text is one `write`."""
        for latest in self.code.block.instructions[-1:]:
            match latest.op, latest.operands:
                case Op.WRITE, [Constant(bytes(before))] if latest.span == span:
                    latest.operands[0] = Constant(before + text, STRING)
                    return
        self.code.perform(Op.WRITE, Constant(text, STRING), span=span)


def _set_entry(module: Module, name: str) -> None:
    """A function that has parameters, or whose result is no exit status, gets one that calls it."""
    main, module.entry = module.functions[name], name
    if main.parameters or main.result is not INT:
        module.entry, span = f"{name}.start", main.span
        code = Builder(Function(module.entry, [], INT, span))
        arguments = [zero(parameter.type) for parameter in main.parameters]
        result = code.compute(Op.CALL, main.result, *arguments, span=span, callee=name)
        code.return_(result if main.result is INT else integer(0), span)
        module.functions[module.entry] = code.finish(span)
