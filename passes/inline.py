"""Put the body of a function in place of a call to it.

Callees come first, so each is measured with its own calls already inlined. A short function is
inlined everywhere; a longer one where the call is likely to be frequent, or is its only one. A
caller grows by a bounded amount, so the whole program does too. Recursive functions are left to
`inline_recursion`, and a function that is no longer called to `drop_unused`.
"""

from __future__ import annotations

from collections import Counter

from cipl.ir.calls import CallGraph
from cipl.ir.copying import inline_calls, size
from cipl.ir.dominators import Dominators
from cipl.ir.loops import find_loops
from cipl.ir.model import Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.passes.clean_blocks import clean_blocks

# The largest callee, in instructions.
MAX_ANYWHERE = 16
MAX_FREQUENT = 100
MAX_ONLY_CALL = 200

GROWTH_ALLOWANCE = 500
"""A caller may grow by this many instructions, and by twice its own size."""


def inline(module: Module) -> bool:
    graph = CallGraph(module)
    uses = Counter(
        callee
        for function in module.functions.values()
        for instruction in function.instructions()
        if instruction.callee or instruction.stages
        for callee in instruction.callees
    )
    sizes: dict[str, int] = {}
    """Of the functions that may be inlined."""
    changed = False
    for component in graph.components:
        for name in component:
            function = module.functions[name]
            if calls := _choose(function, sizes, uses, name in graph.recursive):
                inline_calls(function, {call: module.functions[call.callee] for call in calls})
                clean_blocks(function)
                changed = True
            if name not in graph.recursive:
                sizes[name] = size(function)
    return changed


def _choose(
    function: Function, sizes: dict[str, int], uses: Counter[str], is_recursive: bool
) -> list[Instruction]:
    homes = {
        instruction: block
        for block in function.blocks
        for instruction in block.instructions
        if instruction.callee in sizes and instruction.op is Op.CALL
    }
    if not homes:
        return []
    in_loops = {block for loop in find_loops(Dominators(function)) for block in loop.blocks}
    allowance = GROWTH_ALLOWANCE + 2 * size(function)
    chosen = []
    for call in sorted(homes, key=lambda call: (homes[call] not in in_loops, sizes[call.callee])):
        if uses[call.callee] == 1:
            limit = MAX_ONLY_CALL
        else:
            limit = MAX_FREQUENT if is_recursive or homes[call] in in_loops else MAX_ANYWHERE
        if sizes[call.callee] <= min(limit, allowance):
            allowance -= sizes[call.callee]
            chosen.append(call)
    return chosen
