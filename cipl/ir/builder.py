"""Write a function one instruction after another."""

from __future__ import annotations

from cipl.base.source import Span
from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Return, Stage, Terminator
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value, Variable, zero


class Builder:
    """Appends to the current block. What follows a terminator is unreachable, and is dropped."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.block = Block("entry")
        function.blocks.append(self.block)

    def compute(
        self,
        op: Op,
        result: Type,
        *operands: Value,
        span: Span,
        global_name: str = "",
        callee: str = "",
        stages: tuple[Stage, ...] = (),
    ) -> Variable:
        temporary = Variable(result)
        self.block.instructions.append(
            Instruction(op, temporary, list(operands), span, global_name, callee, stages)
        )
        return temporary

    def perform(self, op: Op, *operands: Value, span: Span, global_name: str = "") -> None:
        self.block.instructions.append(Instruction(op, None, list(operands), span, global_name))

    def assign(self, variable: Variable, value: Value, span: Span) -> None:
        self.block.instructions.append(Instruction(Op.COPY, variable, [value], span))

    def convert(self, value: Value, to: Type, span: Span) -> Value:
        """A number as the other kind of number; a value of the right type as it is."""
        if value.type is to:
            return value
        op = Op.INT_TO_FLOAT if to is Type.FLOAT else Op.FLOAT_TO_INT
        return self.compute(op, to, value, span=span)

    def start(self, block: Block) -> None:
        """Continue in `block`. The current one must have been ended."""
        self.block = block
        self.function.blocks.append(block)

    def jump(self, target: Block, span: Span) -> None:
        self._end(Jump(target, span))

    def branch(self, value: Value, if_true: Block, if_false: Block, span: Span) -> None:
        """Go by the truth of a number (not zero) or a list (not empty)."""
        if value.type is Type.FLOAT:
            value = self.compute(Op.NE, Type.INT, value, zero(Type.FLOAT), span=span)
        elif value.type is not Type.INT:
            value = self.compute(Op.IS_EMPTY, Type.INT, value, span=span)
            if_true, if_false = if_false, if_true
        self._end(Branch(value, if_true, if_false, span))

    def return_(self, value: Value, span: Span) -> None:
        self._end(Return(value, span))

    def _end(self, terminator: Terminator) -> None:
        self.block.terminator = terminator
        self.block = Block("unreachable")

    def finish(self, span: Span) -> Function:
        """A function that runs off its end returns zero."""
        self.return_(zero(self.function.result), span)
        remove_unreachable(self.function)
        return self.function
