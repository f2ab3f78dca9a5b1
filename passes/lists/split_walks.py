"""Make a loop over a native list into a loop over chunks, around a loop over one chunk.

    %rest = tail %l                    branch (ends_chunk %l), leave, stay
    branch (is_empty %rest), end, top  stay:  %rest = near_tail %l;  jump top
                                 =>    leave: %rest = tail %l;  branch (is_empty %rest), end, top

An element then costs one comparison rather than two. LLVM also sees a plain loop over an array,
so it can vectorise a sum or a maximum, and count a chunk's elements without visiting them.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import find_definitions
from cipl.ir.cfg import ranks
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Module
from cipl.ir.operations import Op
from cipl.ir.types import Type, Variable, integer
from cipl.passes.target import Target


def split_walks(module: Module, target: Target) -> bool:
    return sum(map(_split_walks_in, module.functions.values())) > 0


def _split_walks_in(function: Function) -> bool:
    rank = ranks(function)
    layout = []
    for block in function.blocks:
        layout.append(block)
        end = block.terminator
        if isinstance(end, Branch) and rank[end.if_false] <= rank[block] < rank[end.if_true]:
            layout += _split(block, end)
    if len(layout) == len(function.blocks):
        return False
    function.blocks = layout
    construct_ssa(function)
    return True


def _split(latch: Block, branch: Branch) -> list[Block]:
    """The two new blocks, if the latch tests a tail that it has no other use for."""
    definitions = find_definitions([latch])
    test = definitions.get(branch.condition)
    if not test or test.op is not Op.IS_EMPTY or not isinstance(rest := test.operands[0], Variable):
        return []
    tail = definitions.get(rest)
    others = [each for each in latch.instructions if each is not test and each is not tail]
    if not tail or tail.op is not Op.TAIL:
        return []
    if any(value in (rest, test.result) for each in others for value in each.operands):
        return []

    stay, leave, ends = Block("stay"), Block("leave"), Variable(Type.INT)
    latch.instructions = [*others, Instruction(Op.ENDS_CHUNK, ends, [*tail.operands], tail.span)]
    latch.terminator = Branch(ends, leave, stay, branch.span)
    leave.instructions, leave.terminator = [tail, test], branch
    stay.instructions = [Instruction(Op.NEAR_TAIL, rest, [*tail.operands], tail.span)]
    stay.terminator = Jump(branch.if_false, branch.span)
    for successor in leave.successors:
        successor.rename_predecessor(latch, leave)
    for phi in branch.if_false.phis:
        value = phi.incoming[leave]
        phi.incoming[stay] = integer(0) if value is test.result else value
    return [stay, leave]
