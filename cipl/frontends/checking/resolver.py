"""Give each name its symbol, and follow the flow of control for the warnings.

This is done before any type is worked out, since a type may depend on a use further down.
"""

from __future__ import annotations

from cipl.diagnostics import Note
from cipl.frontends.checking.flow import Flow
from cipl.frontends.checking.scopes import Kind, Scopes, Symbol
from cipl.frontends.syntax.literals import integer_value
from cipl.frontends.syntax.tokens import INT, quoted
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.types import Array, Type, described
from cipl.frontends.tree.walking import Walk, run


class Resolver:
    def __init__(self, scopes: Scopes[Type]) -> None:
        self.scopes = scopes
        self.report = scopes.report
        self.flow = Flow()
        self.functions: dict[str, Symbol[Type]] = {}

    def program(self, program: list[Statement]) -> None:
        for node in program:
            if isinstance(node, tree.Function):
                self.functions[node.name.text] = self.declare(node)
        run(self.statements(program))
        self.scopes.symbols.sort(key=lambda symbol: symbol.span)

    def declare(self, node: Declaration) -> Symbol[Type]:
        node.symbol = self.scopes.declare(node.name, node.kind, node.type, node.span)
        return node.symbol

    def statements(self, nodes: list[Statement]) -> Walk[None]:
        for node in nodes:
            yield self.statement(node)

    def statement(self, node: Statement) -> Walk[None]:
        match node:
            case tree.Function():
                self.scopes.open(node.name.text)
                yield self.statements(node.contents)
                self.scopes.close()
                self.flow.end_function(node.symbol, node.span, needs_result=False)
            case Declaration():
                self.declare(node)
                self.read(*node.operands)
                if node.operands and not isinstance(node.type, Array):
                    self.flow.assign(node.symbol, node.name.span)
            case tree.Block():
                self.scopes.open()
                yield self.statements(node.body)
                self.scopes.close()
            case _ if type(node) is not Statement:
                self.flow.statement(node.span)
                yield from self.action(node)

    def action(self, node: Statement) -> Walk[None]:
        match node:
            case tree.Assignment(_, [target, *values]) | tree.Read(_, [target, *values]):
                self.variable(target)
                self.read(*target.operands, *values)
                self.write(target)
            case tree.Write():
                self.read(*node.operands)
            case tree.If(span, [condition], [then, *otherwise]):
                self.read(condition)
                other = self.statements(otherwise) if otherwise else None
                yield self.flow.branch(self.statement(then), other, span)
            case tree.Loop(span, [condition]):
                if isinstance(node, tree.For):
                    yield self.statement(node.body[0])
                yield self.flow.loop(self.turn(node), span, endless=_always_holds(condition))
            case tree.Break() if self.flow.is_in_loop:
                self.flow.leave_loop()
            case tree.Break(span):
                hint = "to leave a function, write `return;`"
                self.report.error("E032", span, "this `break` is not inside a loop", hint)
            case tree.Return():
                self.flow.leave_function()

    def turn(self, node: tree.Loop) -> Walk[None]:
        if not isinstance(node, tree.Do):
            self.read(*node.operands)
        first, *step = tree.turn_of(node)
        yield self.statement(first)
        for assignment in step:  # A body that always leaves is no reason to warn of the step.
            yield self.action(assignment)
        if isinstance(node, tree.Do):
            self.read(*node.operands)

    def read(self, *expressions: Expression) -> None:
        for node in tree.top_down(*expressions):
            if isinstance(node, tree.Call):
                self.call(node)
            elif isinstance(node, tree.Place):
                self.variable(node)
                if node.symbol and not node.operands and not isinstance(node.symbol.type, Array):
                    self.flow.read(node.symbol, node.token.span)

    def write(self, target: Expression) -> None:
        symbol = target.symbol
        if symbol and symbol.kind is Kind.CONSTANT:
            message = f"{quoted(symbol.name)} is a constant, so it cannot change"
            self.report.error("E033", target.span, message, "", declared(symbol))
            target.symbol = None
        elif symbol and not target.operands:
            self.flow.assign(symbol, target.span)

    def variable(self, node: Expression) -> None:
        symbol = self.scopes.use(node.token)
        if symbol and symbol.kind is Kind.FUNCTION:
            message = f"{quoted(symbol.name)} is a function, not a variable"
            hint = f"call it as `result = {symbol.name}(...);`"
            self.report.error("E023", node.token.span, message, hint, declared(symbol))
        else:
            node.symbol = symbol

    def call(self, node: Expression) -> None:
        """Only a function can be called, so a variable of the same name does not hide it."""
        name = node.token
        if function := self.functions.get(name.text):
            function.uses.append(name.span)
            node.symbol = None if function.doubtful else function
        elif symbol := self.scopes.use(name):
            message = f"{quoted(name.text)} is {described(symbol.type)}, not a function"
            self.report.error("E022", name.span, message, "", declared(symbol))


def declared(symbol: Symbol[Type]) -> Note:
    return Note(symbol.span, "declared here")


def _always_holds(condition: Expression) -> bool:
    token = condition.token
    return token.type == "true" or (token.type == INT and integer_value(token.text) != 0)
