"""Remove a store to a global that nothing can read before the next one.

    store @g, 1     (goes)
    write "a"
    store @g, 2

Nobody sees the globals once the program has ended or faulted. One backward sweep finds which are
live; along a loop's back edge all are taken to be.
"""

from __future__ import annotations

from cipl.ir.cfg import reverse_postorder
from cipl.ir.effects import Effects, joined
from cipl.ir.model import Block, Function, Instruction, Module, Return
from cipl.ir.operations import Op
from cipl.ir.types import Constant


def remove_dead_stores(module: Module) -> bool:
    if not module.globals:
        return False
    effects = Effects(module)
    ever_read = joined(effects.of_function.values()).reads
    called = {name for callees in effects.graph.callees.values() for name in callees}
    changed = False
    for name, function in module.functions.items():
        if effects.of_function[name].writes:
            ends_program = name == module.entry and name not in called
            changed |= _sweep(function, effects, ever_read, 0 if ends_program else ever_read)
    return changed


def _sweep(function: Function, effects: Effects, ever_read: int, live_at_return: int) -> bool:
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
                if not summary.writes & (ever_read if _lets_go(instruction) else live):
                    changed = True
                    continue
                live &= ~summary.writes
            live |= summary.reads
            kept.append(instruction)
        block.instructions = kept[::-1]
        live_in[block] = live
    return changed


def _lets_go(store: Instruction) -> bool:
    """`g = NIL` frees memory that the code before the next store may need."""
    value = store.operands[0]
    return isinstance(value, Constant) and not value.type.is_number
