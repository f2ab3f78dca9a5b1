"""Remove a store to a global that nothing can read before the next one.

    store @g, 1     (goes)
    write "a"
    store @g, 2

Nobody sees the globals once the program has ended or faulted. One backward sweep finds which are
live; along a loop's back edge all are taken to be. A store to a list also frees the old list, so it
stays if memory may be needed before the next store.
"""

from __future__ import annotations

from cipl.ir.analyses.effects import Effects, joined
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Block, Function, Module, Return
from cipl.ir.operations import Op
from cipl.passes.target import Target


def remove_dead_stores(module: Module, target: Target) -> bool:
    if not module.globals:
        return False
    effects = Effects(module)
    ever_read = joined(effects.of_function.values()).reads
    lists = sum(effects.bit[name] for name, of in module.globals.items() if not of.is_number)
    called = {name for callees in effects.graph.callees.values() for name in callees}
    changed = False
    for name, function in module.functions.items():
        if effects.of_function[name].writes:
            ends_program = name == module.entry and name not in called
            live_at_return = 0 if ends_program else ever_read
            changed |= _sweep(function, effects, ever_read, live_at_return, lists & ever_read)
    return changed


def _sweep(
    function: Function, effects: Effects, ever_read: int, live_at_return: int, lists: int
) -> bool:
    live_in: dict[Block, int] = {}
    changed = False
    for block in reversed(reverse_postorder(function)):
        live = live_at_return if isinstance(block.terminator, Return) else 0
        for successor in block.successors:
            live |= live_in.get(successor, ever_read)
        kept = []
        for instruction in reversed(block.instructions):
            summary = effects.of(instruction)
            if instruction.op is Op.STORE:
                if not summary.writes & live:
                    changed = True
                    continue
                live &= ~summary.writes
            live |= summary.reads | (lists if effects.allocates(instruction) else 0)
            kept.append(instruction)
        block.instructions = kept[::-1]
        live_in[block] = live
    return changed
