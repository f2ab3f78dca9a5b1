"""Make one instruction of a long run of constants that go in front of a list.

    %a = cons 3, %l
    %b = cons 2, %a     =>    %c = prepend 1, 2, 3, %l
    %c = cons 1, %b

Native code copies them from constant data, where each `cons` would have had code of its own.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import count_uses
from cipl.ir.model import Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value
from cipl.passes.target import Target

MIN_LENGTH = 8
"""Fewer are quicker one by one, and other passes can see through them."""


def gather_literals(module: Module, target: Target) -> bool:
    return sum(map(_gather_in, module.functions.values())) > 0


def _conses_a_constant(instruction: Instruction) -> bool:
    return instruction.op is Op.CONS and isinstance(instruction.operands[0], Constant)


def _gather_in(function: Function) -> bool:
    if sum(map(_conses_a_constant, function.instructions())) < MIN_LENGTH:
        return False
    uses = count_uses(function.blocks)
    changed = False
    for block in function.blocks:
        runs: dict[Value | None, list[Instruction]] = {}
        for cons in filter(_conses_a_constant, block.instructions):
            rest = cons.operands[1]
            runs[cons.result] = runs.pop(rest, []) if uses[rest] == 1 else []
            runs[cons.result].append(cons)
        absorbed = set()
        for run in runs.values():
            if len(run) >= MIN_LENGTH:
                elements = [cons.operands[0] for cons in reversed(run)]
                run[-1].op, run[-1].operands = Op.PREPEND, [*elements, run[0].operands[1]]
                absorbed.update(run[:-1])
                changed = True
        block.instructions = [each for each in block.instructions if each not in absorbed]
    return changed
