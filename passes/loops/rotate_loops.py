"""Test a loop's condition at its bottom, so that its body runs whenever the loop is entered.

    loop: branch %c, body, done             branch %c, body, done
    body: ...                       =>      body: ...
          jump loop                         loop: branch %c, body, done

The way in gets its own copy of the test, which often folds, and `hoist_invariants` can now take
from the body. The TAC emitter saves the jump by itself, so for TAC a loop is rotated only if there
is something to hoist.
"""

from __future__ import annotations

from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.cfg import lay_out
from cipl.ir.editing.copying import can_duplicate, duplicate_for
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Jump, Module
from cipl.ir.operations import Op
from cipl.ir.types import Value
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.tac_costs import folds_into_operand
from cipl.passes.target import Target

MAX_COPIED = 12
MAX_ENTRIES = 2


def rotate_loops(module: Module, target: Target) -> bool:
    return sum(_rotate_in(f, target) for f in module.functions.values()) > 0


def _rotate_in(function: Function, target: Target) -> bool:
    loops = [loop for loop in loops_of(function) if _tests_at_top(loop)]
    if target is Target.TAC:
        loops = [loop for loop in loops if _starts_with_invariant(loop)]
    # Where one loop's test leads straight into another loop, their copies would tangle.
    headers = {loop.header for loop in loops}
    loops = [loop for loop in loops if headers.isdisjoint(loop.entries)]
    if not loops:
        return False
    places = {block: place for place, block in enumerate(function.blocks)}
    guards: dict[Block, list[Block]] = {}
    bottoms: dict[Block, list[Block]] = {}
    for loop in loops:
        guards[loop.header] = [duplicate_for(entry, loop.header) for entry in loop.entries]
        last = max(
            (b for b in loop.latches if isinstance(b.terminator, Jump)), key=places.__getitem__
        )
        bottoms[last] = [loop.header]
    function.blocks = [new for old in function.blocks for new in guards.get(old, [old])]
    lay_out(function, after=bottoms)
    construct_ssa(function)
    propagate_copies_in(function)
    return True


def _tests_at_top(loop: Loop) -> bool:
    return (
        any(successor not in loop.blocks for successor in loop.header.successors)
        and any(isinstance(latch.terminator, Jump) for latch in loop.latches)
        and len(loop.entries) <= MAX_ENTRIES
        and can_duplicate(loop.header, MAX_COPIED)
    )


def _starts_with_invariant(loop: Loop) -> bool:
    """A guess, which takes globals to be invariant."""
    varying: set[Value | None] = {phi.result for phi in loop.header.phis}
    for block in list(loop.blocks)[:2]:
        for instruction in block.instructions:
            if instruction.op is Op.LOAD:
                continue
            if (
                block is not loop.header
                and instruction.op not in (Op.WRITE, Op.STORE, Op.READ)
                and not folds_into_operand(instruction)
                and varying.isdisjoint(instruction.operands)
            ):
                return True
            varying.add(instruction.result)
    return False
