"""Keep a global in a variable throughout a loop in which no call could tell.

                                        %v = load @g
    loop: %a = load @g                  loop: %v = add %v, 1
          store @g, (add %a, 1)   =>          branch %c, loop, done
          branch %c, loop, done         done: store @g, %v

A fault inside the loop skips the store, but nobody sees the globals after a fault. It is for
native code: in TAC a global costs no more than a variable, so the load and the store are a loss.
"""

from __future__ import annotations

from cipl.ir.analyses.effects import Effects, joined
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.cfg import lay_out, split_edge
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.types import Variable, zero
from cipl.passes.scalar.localise_globals import make_copy
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target

MAX_PER_LOOP = 16
"""More would not fit in registers, and each one adds a store to every way out."""


def promote_globals(module: Module, target: Target) -> bool:
    if not module.globals:
        return False
    effects = Effects(module)
    return sum(_promote_in(each, module, effects) for each in module.functions.values()) > 0


def _promote_in(function: Function, module: Module, effects: Effects) -> bool:
    # Outer loops choose first, and all choose before the graph changes.
    loads: dict[Loop, list[Instruction]] = {}
    stores: dict[tuple[Block, Block], list[Instruction]] = {}
    for loop in reversed(loops_of(function)):
        for name, accesses in _promotable(loop, module, effects).items():
            variable, span = Variable(module.globals[name], name), accesses[0].span
            before = loads.setdefault(loop, [])
            before.append(Instruction(Op.LOAD, variable, [], span, name))
            if any(access.op is Op.STORE for access in accesses):
                if not variable.type.is_number:  # or the global would keep its old list alive
                    before.append(Instruction(Op.STORE, None, [zero(variable.type)], span, name))
                for edge in loop.exits():
                    store = Instruction(Op.STORE, None, [variable], span, name)
                    stores.setdefault(edge, []).append(store)
            for access in accesses:
                make_copy(access, variable)
    if not loads:
        return False

    added: dict[Block, list[Block]] = {}
    exits = {edge: split_edge(*edge) for edge in stores}
    for (source, target), block in exits.items():
        block.instructions = stores[source, target]
        added.setdefault(target, []).append(block)
    known = {*function.blocks, *exits.values()}
    for loop, instructions in loads.items():
        loop.entries = [exits.get((entry, loop.header), entry) for entry in loop.entries]
        preheader = loop.preheader()
        preheader.instructions += instructions
        if preheader not in known:
            added.setdefault(loop.header, []).append(preheader)
    lay_out(function, before=added)
    construct_ssa(function)
    propagate_copies_in(function)
    return True


def _promotable(loop: Loop, module: Module, effects: Effects) -> dict[str, list[Instruction]]:
    accesses: dict[str, list[Instruction]] = {}
    calls = []
    for block in loop.blocks:
        for instruction in block.instructions:
            if instruction.global_name in module.globals:
                accesses.setdefault(instruction.global_name, []).append(instruction)
            elif instruction.callee or instruction.stages:
                calls.append(effects.of(instruction))
    called = joined(calls)
    free = [
        name
        for name in accesses
        if not joined(map(effects.of, accesses[name])).shared_memory(called)
    ]
    return {name: accesses[name] for name in free[:MAX_PER_LOOP]}
