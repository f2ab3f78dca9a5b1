"""Take a variable that seldom changes to be invariant, and stop the kernel where it does change.

    if (x == t && at < 0) at = i;    =>    if ((x == t && at < 0 ? i : at) != at) return 0;

The loop itself then does that iteration, and starts the kernel again with the new value.
"""

from __future__ import annotations

from cipl.ir.analyses.conditions import comparison
from cipl.ir.analyses.def_use import find_definitions, find_phis
from cipl.ir.cfg import reached_from, reverse_postorder
from cipl.ir.model import Block, Branch, Instruction, Return
from cipl.ir.operations import COMPARISONS, Op, fold
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.vectorise._iterations import Iteration


def seldom_changes(iteration: Iteration, variable: Variable) -> bool:
    """Whether it looks like a flag, or like something else that seldom changes."""
    if variable.type is not Type.INT or variable not in iteration.carried:
        return False
    following = iteration.next_value(variable)
    if instruction := find_definitions(iteration.body.blocks).get(following):
        return instruction.op in COMPARISONS
    copies = {variable}
    for _ in range(2):  # the second time around, for the phis of inner loops
        for block in reverse_postorder(iteration.body):
            copies.update(phi.result for phi in block.phis if copies.intersection(phi.operands))
    users = (
        i for i in iteration.body.instructions() if i.result and copies.intersection(i.operands)
    )
    return following in find_phis(iteration.body.blocks) and all(i.op in COMPARISONS for i in users)


def is_flag(iteration: Iteration, variable: Variable) -> bool:
    """Whether it is tested against a constant, and never leaves one side of that test. It then
    changes once, whatever the elements are."""
    definitions = find_definitions(iteration.body.blocks)
    for end in (each for each in iteration.body.nodes() if isinstance(each, Branch)):
        for holds, other_arm in (True, end.if_false), (False, end.if_true):
            op, left, right = comparison(end.condition, holds, definitions)
            if left is variable and isinstance(right, Constant):
                values = _next_values(iteration, variable, other_arm) - {variable}
                if all(
                    isinstance(each, Constant) and fold(op, [each, right], Type.INT) == integer(1)
                    for each in values
                ):
                    return True
    return False


def _next_values(iteration: Iteration, variable: Variable, avoiding: Block) -> set[Value]:
    reached = set(reached_from(iteration.body.entry, [avoiding]))
    values = {iteration.next_value(variable)} if iteration.latch in reached else set()
    for block in reversed(reverse_postorder(iteration.body)):
        for phi in (each for each in block.phis if each.result in values):
            values.update(value for source, value in phi.incoming.items() if source in reached)
            values.remove(phi.result)
    return values


def speculate_invariant(iteration: Iteration, variable: Variable) -> None:
    """Stop at an iteration that would change it. For all the others it is invariant."""
    test, changes = iteration.latch, Variable(Type.INT)
    operands = [iteration.next_value(variable), variable]
    iteration.mark_classified(variable)
    iteration.body.blocks += [stop := Block("stop"), latch := Block("next")]
    stop.terminator = Return(integer(0), iteration.span)
    latch.instructions, latch.terminator = test.instructions, test.terminator
    test.instructions = [Instruction(Op.NE, changes, operands, iteration.span)]
    test.terminator = Branch(changes, stop, latch, iteration.span)
    iteration.latch = latch
