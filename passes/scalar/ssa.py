"""Put a function into SSA form, which every optional pass needs. `cipl.ir.ssa` does the work."""

from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Function
from cipl.ir.ssa import construct_ssa


def ssa(function: Function) -> bool:
    if function.is_ssa:
        return remove_unreachable(function)
    construct_ssa(function)
    return True
