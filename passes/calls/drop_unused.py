"""Drop the functions that the entry never reaches, and the globals that the rest never name."""

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.model import Module
from cipl.passes.target import Target


def drop_unused(module: Module, target: Target) -> bool:
    if module.entry is None:
        return False
    before = len(module.functions) + len(module.globals)
    reached = CallGraph(module).reachable_from([module.entry])
    module.functions = {name: f for name, f in module.functions.items() if name in reached}
    named = {i.named for function in module.functions.values() for i in function.instructions()}
    module.globals = {name: of for name, of in module.globals.items() if name in named}
    return len(module.functions) + len(module.globals) < before
