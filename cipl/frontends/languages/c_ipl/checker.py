"""Check declarations and statements. `expressions` does the rest."""

from __future__ import annotations

from cipl.diagnostics import Note
from cipl.frontends.checking.scopes import Kind, Symbol
from cipl.frontends.languages.c_ipl import tree
from cipl.frontends.languages.c_ipl.expressions import ExpressionChecker, constant_value
from cipl.frontends.languages.c_ipl.tree import ELEMENT_OF, Declaration, Expression, Statement, Type
from cipl.frontends.report import Report
from cipl.frontends.tree.walking import Walk, run
from cipl.source import Span


def check(program: tree.Program, end: Span, report: Report) -> list[Symbol[Type]]:
    checker = Checker(report)
    checker.program(program, end)
    return checker.scopes.symbols


class Checker(ExpressionChecker):
    function: Symbol[Type]

    def program(self, program: tree.Program, end: Span) -> None:
        for item in program:
            if isinstance(item, Declaration):
                self.declare(item, Kind.VARIABLE, item.span)
            else:
                self.define(item)
        main = self.scopes.find("main")
        if main is None:
            self.report_no_main(program, end)
        elif main.kind is not Kind.FUNCTION and not main.doubtful:
            self.report.error(
                "E027", main.span, "`main` must be a function", "write `int main() {`"
            )
        if not self.report.has_errors:
            self.scopes.warn_of_unused(main)
            self.report.diagnostics += self.flow.finish()

    def report_no_main(self, program: tree.Program, end: Span) -> None:
        if self.report.is_cut_short or self.scopes.may_be_lost("main", end):
            return
        if not program:
            if not self.report.has_errors:
                message = "the program is empty: it needs a function `main`"
                self.report.error("E027", end, message)
            return
        from cipl.frontends.syntax.spelling import nearest

        functions = {each.name: each for each in self.scopes.symbols if each.kind is Kind.FUNCTION}
        near = nearest("main", functions)
        span = functions[near].span if near else end
        hint = f"should `{near}` be `main`?" if near else "running starts at `int main() { ... }`"
        self.report.error("E027", span, "the program has no function `main`", hint)

    def declare(self, node: Declaration, kind: Kind, extent: Span) -> Symbol[Type]:
        node.symbol = self.scopes.declare(node.name, kind, node.type, extent)
        return node.symbol

    def define(self, node: tree.Function) -> None:
        self.function = self.declare(node.header, Kind.FUNCTION, node.span)
        self.function.parameters = [parameter.type for parameter in node.parameters]
        self.scopes.open(self.function.name)
        for parameter in node.parameters:
            self.declare(parameter, Kind.PARAMETER, parameter.span)
        for item in node.body.items:
            run(self.statement(item))
        self.scopes.close()
        self.pops.end_function()
        self.flow.end_function(
            self.function, node.closing_brace, needs_result=self.function.name != "main"
        )

    def statement(self, node: Statement) -> Walk[None]:
        match node:
            case tree.Simple():
                self.flow.statement(node.span)
                yield from self.simple(node)
            case Declaration():
                self.declare(node, Kind.VARIABLE, node.span)
            case tree.Block(_, items):
                self.scopes.open()
                for item in items:
                    yield self.statement(item)
                self.scopes.close()
            case tree.If(span, condition, then, otherwise):
                self.flow.statement(span)
                yield self.condition(condition)
                other = self.arm(otherwise) if otherwise else None
                yield self.flow.branch(self.arm(then), other, span)
            case tree.For(span, start, condition):
                self.flow.statement(span)
                if start:
                    yield self.expression(start)
                endless = condition is None or bool(constant_value(condition))
                yield self.flow.loop(self.turn(node), span, endless=endless)

    def arm(self, node: Statement) -> Walk[None]:
        self.pops.start_stretch()
        yield self.statement(node)
        self.pops.start_stretch()

    def turn(self, node: tree.For) -> Walk[None]:
        if node.condition:
            yield self.condition(node.condition)
        yield self.arm(node.body)
        if node.step:
            yield self.expression(node.step)
        self.pops.start_stretch()

    def condition(self, node: Expression) -> Walk[None]:
        yield self.expression(node)
        if isinstance(node, tree.Assignment) and not node.in_parentheses:
            hint = "compare with `==`, or put the assignment in parentheses of its own"
            self.report.warn("W101", node.token.span, "this condition assigns with `=`", hint)

    def simple(self, node: tree.Simple) -> Walk[None]:
        value = node.value
        match node:
            case tree.Evaluate():
                yield self.expression(value)
            case tree.Return():
                function = self.function
                wanted = Type.UNKNOWN if function.doubtful else function.type
                yield self.expression(value, wanted)
                note = Note(function.span, f"declared to return `{wanted}`")
                node.value = self.convert(value, wanted, f"`{function.name}` returns", note)
                self.pops.leave_function()
                self.flow.leave_function()
            case tree.Read():
                if symbol := self.variable(value):
                    self.flow.assign(symbol, value.span)
                if value.type in ELEMENT_OF:
                    hint = "read a number, and put it in front of the list: `read(x); l = x : l;`"
                    self.report.error("E104", value.span, "`read` cannot read a list", hint)
            case tree.Write():
                yield self.expression(value)
                if value.type in ELEMENT_OF or value.type is Type.NIL:
                    hint = "print each element: `for (; l != NIL; l = !l) writeln(?l);`"
                    word = "writeln" if isinstance(node, tree.WriteLine) else "write"
                    self.report.error("E104", value.span, f"`{word}` cannot print a list", hint)
