"""Follow one path through a function, and work out what is constant on it."""

from __future__ import annotations

from cipl.ir.model import Block, Branch, Instruction, substituted
from cipl.ir.operations import fold
from cipl.ir.types import Constant, Value, Variable


class Known(dict[Variable, Value]):
    """What each variable is on the path so far: a constant, or else a value that it copies."""

    def enter(self, source: Block, target: Block) -> None:
        self.update({p.result: substituted(p.incoming[source], self) for p in target.phis})

    def run(self, instruction: Instruction) -> bool:
        """Whether it gives a constant. It then has no effect."""
        if not (result := instruction.result):
            return False
        operands = [substituted(operand, self) for operand in instruction.operands]
        constants = [operand for operand in operands if isinstance(operand, Constant)]
        value = len(constants) == len(operands) and fold(instruction.op, constants, result.type)
        self[result] = value or result
        return bool(value)

    def successor(self, block: Block) -> Block | None:
        """Where the path goes on, unless it returns or may go either way."""
        if not isinstance(end := block.terminator, Branch):
            return next(iter(block.successors), None)
        condition = substituted(end.condition, self)
        return end.taken(condition) if isinstance(condition, Constant) else None
