"""Test a loop's condition at its bottom, which saves a jump on every turn.

    loop: branch %c, body, done             branch %c, body, done
    body: ...                       =>      body: ...
          jump loop                         loop: branch %c, body, done

The way in gets its own copy of the test, which often folds. The body then runs on every entry to
what is left, so `hoist_invariants` can take from it.
"""

from __future__ import annotations

from cipl.ir.cfg import has_cycle, lay_out
from cipl.ir.copying import can_duplicate, duplicate_for
from cipl.ir.dominators import Dominators
from cipl.ir.loops import Loop, find_loops
from cipl.ir.model import Block, Function, Jump
from cipl.ir.ssa import construct_ssa
from cipl.passes.propagate_copies import propagate_copies

MAX_COPIED = 12
MAX_ENTRIES = 2


def rotate_loops(function: Function) -> bool:
    if not has_cycle(function):
        return False
    loops = [loop for loop in find_loops(Dominators(function)) if _tests_at_top(loop)]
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
    propagate_copies(function)
    return True


def _tests_at_top(loop: Loop) -> bool:
    return (
        any(successor not in loop.blocks for successor in loop.header.successors)
        and any(isinstance(latch.terminator, Jump) for latch in loop.latches)
        and len(loop.entries) <= MAX_ENTRIES
        and can_duplicate(loop.header, MAX_COPIED)
    )
