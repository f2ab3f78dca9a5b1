"""Give each name its symbol, in the order in which the program runs.

This is done before any type is worked out, since a type may depend on a use further down.
"""

from __future__ import annotations

from collections.abc import Container
from typing import ClassVar, assert_never

from cipl.base.source import NOWHERE, Span
from cipl.frontends.checking.scopes import Scopes
from cipl.frontends.report import MAX_NESTING, too_deep
from cipl.frontends.syntax.tokens import quoted
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Function, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit, each, run
from cipl.frontends.tree.types import Array, described

# The keywords that an undeclared name may be meant as: in a value, and at a statement's start.
_VALUE_WORDS = ("NIL", "null", "true", "false")
_STATEMENT_WORDS = ("if", "else", "return", "read", "write", "writeln")


class Resolver:
    entries: ClassVar[tuple[str, ...]] = ()
    """Running starts at the statements outside functions, or else at the first of these."""
    hoists_functions: ClassVar[bool] = False
    """Whether a function can be called anywhere, even where a variable has its name."""
    how_to_call: ClassVar[str] = "call it as `... = {0}(...);`"

    def __init__(self, scopes: Scopes) -> None:
        self.scopes = scopes
        self.report = scopes.report
        self.functions: dict[str, Symbol] = {}
        self.early_reads: dict[Symbol, Span] = {}
        """The first read of each variable that nothing before it assigns."""
        self._depth = self._loops = 0
        self._statement = NOWHERE

    def program(self, program: list[Statement]) -> None:
        for node in program:
            if isinstance(node, Function) and self.hoists_functions:
                self.declare(node)
                node.symbol.visible = self.scopes.whole_file
        run(each(self.statement, program))
        self.scopes.symbols.sort(key=lambda symbol: symbol.span)

    def entry(self, program: list[Statement], end: Span) -> Symbol | None:
        return next(filter(None, map(self.functions.get, self.entries)), None)

    def declare(self, node: Declaration | Function) -> None:
        kind = Kind.FUNCTION if isinstance(node, Function) else node.kind
        node.symbol = self.scopes.declare(node.name, kind, node.type, node.span)
        if kind is Kind.FUNCTION:
            self.functions[node.name.text] = node.symbol

    def statement(self, node: Statement) -> Visit[None]:
        self._statement = node.span
        match node:
            case nodes.Evaluate() | nodes.Write() | nodes.Return():
                for value in nodes.parts_of(node):
                    assert isinstance(value, Expression)
                    yield self.expression(value)
            case nodes.Assignment(_, target, value):
                yield from self.store(target, value)
            case nodes.Read(_, target):
                yield from self.store(target)
            case Declaration():
                self.declare(node)
                if node.initial:
                    yield self.expression(node.initial)
                    node.symbol.writes.append(node.name.span)
            case nodes.Block(_, items):
                self.scopes.open(node.span)
                yield from each(self.statement, items)
                self.scopes.close()
            case nodes.If(span, condition, then, otherwise):
                yield self.expression(condition)
                yield from self.nested(self.statement(then), span)
                if otherwise:  # This does not count as nesting, so `else if` chains may be long.
                    yield self.statement(otherwise)
            case nodes.Loop(span, start=start):
                if start:
                    yield self.statement(start)
                yield from self.nested(self.iteration(node), span)
            case Function():
                if not self.hoists_functions:
                    self.declare(node)
                self.scopes.open(node.span, node.name.text)
                yield from each(self.statement, [*node.parameters, *node.body.items])
                self.scopes.close()
                node.symbol.parameter_symbols = [parameter.symbol for parameter in node.parameters]
            case nodes.Break() if not self._loops:
                hint = "to leave a function, write `return;`"
                self.report.error("E032", node.span, "this `break` is not inside a loop", hint)
            case nodes.Break() | nodes.Empty():
                pass
            case _:
                assert_never(node)

    def nested(self, inside: Visit[None], span: Span) -> Visit[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep(span)
        yield inside
        self._depth -= 1

    def iteration(self, node: nodes.Loop) -> Visit[None]:
        self._loops += 1
        if node.condition and not isinstance(node, nodes.Do):
            yield self.expression(node.condition)
        yield self.statement(node.body)
        if node.step:
            yield self.statement(node.step)
        if node.condition and isinstance(node, nodes.Do):
            yield self.expression(node.condition)
        self._loops -= 1

    def store(self, target: Expression, *value: Expression) -> Visit[None]:
        symbol = self.variable(target)
        yield from each(self.expression, [*target.operands, *value])
        if symbol and symbol.kind is Kind.CONSTANT:
            message = f"{quoted(symbol.name)} is a constant, so it cannot change"
            self.report.error("E033", target.span, message, "", symbol.declared_here)
            target.symbol = None
        elif symbol and not target.operands:
            symbol.writes.append(target.span)

    def expression(self, node: Expression) -> Visit[None]:
        if isinstance(node, nodes.Place):
            is_first = node.span[:2] == self._statement[:2]
            symbol = self.variable(node, _STATEMENT_WORDS if is_first else _VALUE_WORDS)
            is_unassigned = symbol and not symbol.writes and symbol.kind is Kind.VARIABLE
            if symbol and is_unassigned and not (node.operands or isinstance(symbol.type, Array)):
                self.early_reads.setdefault(symbol, node.token.span)
        elif isinstance(node, nodes.Call):
            self.call(node)
        for operand in node.operands:
            yield self.expression(operand)

    def variable(self, node: Expression, keywords: Container[str] = ()) -> Symbol | None:
        symbol = self.scopes.use(node.token, keywords)
        if symbol and symbol.kind is Kind.FUNCTION:
            message = f"{quoted(symbol.name)} is a function, not a variable"
            hint = self.how_to_call.format(symbol.name)
            self.report.error("E023", node.token.span, message, hint, symbol.declared_here)
        else:
            node.symbol = symbol
        return node.symbol

    def call(self, node: Expression) -> None:
        name = node.token
        words = _STATEMENT_WORDS if name.span[:2] == self._statement[:2] else ()
        if self.hoists_functions and (function := self.functions.get(name.text)):
            function.uses.append(name.span)
            node.symbol = None if function.doubtful else function
        elif (
            symbol := self.scopes.use(name, words, is_called=True)
        ) and symbol.kind is not Kind.FUNCTION:
            message = f"{quoted(name.text)} is {described(symbol.type)}, not a function"
            self.report.error("E022", name.span, message, "", symbol.declared_here)
        else:
            node.symbol = symbol
