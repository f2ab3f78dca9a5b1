"""Names in C-IPL: expressions that assign, functions left of `>>` and `<<`, and `main`."""

from __future__ import annotations

from cipl.base.source import Span
from cipl.frontends.checking import resolver
from cipl.frontends.languages.c_ipl.nodes import Assign, Pop, Transform
from cipl.frontends.tree.nodes import Call, Expression, Place, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit
from cipl.frontends.tree.types import List


class Resolver(resolver.Resolver):
    how_to_call = "call it as `{0}(...)`, or apply it to a list as `{0} >> ...`"

    def entry(self, program: list[Statement], end: Span) -> Symbol | None:
        report, main = self.report, self.scopes.find("main")
        if main and main.kind is not Kind.FUNCTION and not main.doubtful:
            report.error("E027", main.span, "`main` must be a function", "write `int main() {`")
        if main or report.is_cut_short or self.scopes.may_be_lost("main", end):
            return main
        if program:
            from cipl.frontends.syntax.spelling import nearest

            near = nearest("main", self.functions)
            span = self.functions[near].span if near else end
            hint = (
                f"should `{near}` be `main`?" if near else "running starts at `int main() { ... }`"
            )
            report.error("E027", span, "the program has no function `main`", hint)
        elif not report.has_errors:
            report.error("E027", end, "the program is empty: it needs a function `main`")
        return None

    def expression(self, node: Expression) -> Visit[None]:
        match node:
            case Assign():
                return self.store(*node.operands)
            case Pop():
                return self.pop(*node.operands)
            case Transform():
                return self.transform(node)
        return super().expression(node)

    def pop(self, operand: Expression) -> Visit[None]:
        yield self.expression(operand)
        if isinstance(operand, Place) and operand.symbol and isinstance(operand.symbol.type, List):
            operand.symbol.writes.append(operand.span)

    def transform(self, node: Expression) -> Visit[None]:
        """The node gets the symbol of its left side, which the checker may yet refuse."""
        left, right = node.operands
        if self.names_function(right) and not self.names_function(left):
            right.symbol = self.scopes.use(right.token)
        else:
            yield self.expression(right)
        if isinstance(left, Place | Call):  # `f() >> l` is one mistake, and not two.
            node.symbol = self.scopes.use(left.token, is_called=True)
        else:
            yield self.expression(left)

    def names_function(self, node: Expression) -> bool:
        symbol = self.scopes.find(node.token.text)
        is_bare_name = isinstance(node, Place) and not node.in_parentheses
        return is_bare_name and symbol is not None and symbol.kind is Kind.FUNCTION
