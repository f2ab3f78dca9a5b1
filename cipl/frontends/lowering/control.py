"""Lay out branches and loops in IR, from visits that write their parts (see `traversal`)."""

from __future__ import annotations

from collections.abc import Callable

from cipl.base.source import Span
from cipl.frontends.tree.traversal import Visit
from cipl.ir.builder import Builder
from cipl.ir.model import Block, Function, Module
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value, Variable, integer, zero

Condition = Callable[[Block, Block], Visit[None]]
"""Writes code that goes to the first block if it holds, and to the second if not."""


class ControlBuilder(Builder):
    def __init__(self, function: Function) -> None:
        super().__init__(function)
        self._exits: list[Block] = []

    def if_else(
        self, condition: Condition, then: Visit[None], otherwise: Visit[None] | None, span: Span
    ) -> Visit[None]:
        if_true, after = Block("then"), Block("endif")
        if_false = Block("else") if otherwise else after
        yield condition(if_true, if_false)
        self.start(if_true)
        yield then
        # The jumps carry on from the code before them, and not from the line of the `if`.
        self.jump(after, self._latest(span))
        if otherwise:
            self.start(if_false)
            yield otherwise
            self.jump(after, self._latest(span))
        self.start(after)

    def _latest(self, fallback: Span) -> Span:
        return self.block.instructions[-1].span if self.block.instructions else fallback

    def repeat(
        self, condition: Condition | None, body: Visit[None], span: Span, *, test_first: bool = True
    ) -> Visit[None]:
        test, inside, after = Block("loop"), Block("body"), Block("endloop")
        self.jump(test if test_first else inside, span)
        self.start(test)
        if condition:
            yield condition(inside, after)
        else:
            self.jump(inside, span)
        self.start(inside)
        self._exits.append(after)
        yield body
        self._exits.pop()
        self.jump(test, span)
        self.start(after)

    def break_(self, span: Span) -> None:
        self.jump(self._exits[-1], span)

    def both(
        self, left: Condition, right: Condition, if_true: Block, if_false: Block
    ) -> Visit[None]:
        second = Block("and")
        yield left(second, if_false)
        self.start(second)
        yield right(if_true, if_false)

    def either(
        self, left: Condition, right: Condition, if_true: Block, if_false: Block
    ) -> Visit[None]:
        second = Block("or")
        yield left(if_true, second)
        self.start(second)
        yield right(if_true, if_false)

    def truth(self, condition: Condition, span: Span) -> Visit[Value]:
        """A condition as the int 0 or 1."""
        result = Variable(Type.INT)
        if_true, if_false, after = Block("true"), Block("false"), Block("endtest")
        yield condition(if_true, if_false)
        for block, value in (if_true, 1), (if_false, 0):
            self.start(block)
            self.assign(result, integer(value), span)
            self.jump(after, span)
        self.start(after)
        return result

    def move(self, variable: Variable, value: Value, span: Span) -> None:
        """Assign a value that has no other use: `x = add a, b` needs no temporary."""
        latest = self.block.instructions[-1] if self.block.instructions else None
        if latest and isinstance(value, Variable) and latest.result is value and not value.name:
            latest.result = variable
        else:
            self.assign(variable, value, span)


def set_entry(module: Module, name: str) -> None:
    """A function that has parameters, or whose result is no exit status, gets one that calls it."""
    main, module.entry = module.functions[name], name
    if main.parameters or main.result is not Type.INT:
        module.entry, span = f"{name}.start", main.span
        code = Builder(Function(module.entry, [], Type.INT, span))
        arguments = [zero(parameter.type) for parameter in main.parameters]
        result = code.compute(Op.CALL, main.result, *arguments, span=span, callee=name)
        code.return_(result if main.result is Type.INT else integer(0), span)
        module.functions[module.entry] = code.finish(span)
