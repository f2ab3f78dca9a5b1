"""Put a function into SSA form, which every optional pass needs."""

from cipl.ir.cfg import remove_unreachable
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Function, Module
from cipl.passes.target import Target


def ssa(module: Module, target: Target) -> bool:
    return sum(map(ssa_in, module.functions.values())) > 0


def ssa_in(function: Function) -> bool:
    if function.is_ssa:
        return remove_unreachable(function)
    construct_ssa(function)
    return True
