"""Make a local variable of each global that only the entry function touches.

The entry runs once, so its variables last as long as globals do, and every pass understands them
better. A global that nothing assigns is just its type's zero.

In TAC a global number is as cheap as a local and starts at zero for free, so it is left alone
unless it is assigned before it is read.
"""

from __future__ import annotations

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.types import Variable, zero
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target


def localise_globals(module: Module, target: Target) -> bool:
    if module.entry is None or not module.globals:
        return False
    entry = module.functions[module.entry]
    assigned, shared = set(), set()
    for function in module.functions.values():
        for instruction in function.instructions():
            if instruction.op is Op.STORE:
                assigned.add(instruction.global_name)
            if function is not entry or instruction.named == entry.name:
                shared.add(instruction.named)
    own = set() if entry.name in shared else assigned - shared
    if own and target is Target.TAC:
        own -= {name for name in _read_unassigned(entry) if module.globals[name].is_number}
    variables = {name: Variable(of, name) for name, of in module.globals.items() if name in own}
    unassigned = module.globals.keys() - assigned
    if not variables and not unassigned:
        return False

    for function in module.functions.values():
        accesses = [
            i
            for i in function.instructions()
            if i.global_name in own or i.global_name in unassigned
        ]
        for access in accesses:
            make_copy(access, variables.get(access.global_name))
        if accesses:
            construct_ssa(function, variables.values() if function is entry else ())
            propagate_copies_in(function)
    module.globals = {n: of for n, of in module.globals.items() if n in assigned and n not in own}
    return True


def make_copy(access: Instruction, variable: Variable | None) -> None:
    """Turn a load or a store into a copy from or to the variable. Without one, it loads zero."""
    if access.result:
        access.operands = [variable or zero(access.result.type)]
    else:
        access.result = variable
    access.op, access.global_name = Op.COPY, ""


def _read_unassigned(function: Function) -> set[str]:
    """The globals with a load that the function's first store to them does not dominate."""
    dominators = Dominators(function)
    first_stores: dict[str, Block] = {}
    found = set()
    for block in dominators.order:
        for instruction in block.instructions:
            if instruction.op is Op.STORE:
                first_stores.setdefault(instruction.global_name, block)
            elif instruction.op is Op.LOAD:
                store = first_stores.get(instruction.global_name)
                if not store or not dominators.dominates(store, block):
                    found.add(instruction.global_name)
    return found
