"""Make one instruction of a long run of constants that go in front of a list.

    %a = cons 3, %l
    %b = cons 2, %a     =>    %c = prepend 1, 2, 3, %l
    %c = cons 1, %b

Native code copies them from constant data, where each `cons` would have had code of its own.
"""

from __future__ import annotations

from collections import Counter

from cipl.ir.model import Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable
from cipl.passes.target import Target

MIN_LENGTH = 8
"""Fewer are quicker one by one, and other passes can see through them."""


def gather_literals(module: Module, target: Target) -> bool:
    return sum(map(_gather_in, module.functions.values())) > 0


def _pushes_constant(instruction: Instruction) -> bool:
    return instruction.op is Op.CONS and isinstance(instruction.operands[0], Constant)


def _gather_in(function: Function) -> bool:
    if sum(map(_pushes_constant, function.instructions())) < MIN_LENGTH:
        return False
    uses = Counter(v for node in function.nodes() for v in node.operands if isinstance(v, Variable))
    changed = False
    for block in function.blocks:
        runs: dict[Value | None, list[Instruction]] = {}
        for push in filter(_pushes_constant, block.instructions):
            rest = push.operands[1]
            is_inner = isinstance(rest, Variable) and uses[rest] == 1
            runs[push.result] = runs.pop(rest, []) if is_inner else []
            runs[push.result].append(push)
        absorbed = set()
        for run in runs.values():
            if len(run) >= MIN_LENGTH:
                elements = [push.operands[0] for push in reversed(run)]
                run[-1].op, run[-1].operands = Op.PREPEND, [*elements, run[0].operands[1]]
                absorbed.update(run[:-1])
                changed = True
        block.instructions = [each for each in block.instructions if each not in absorbed]
    return changed
