"""Put the body of a function in place of a call to it.

Callees come first, so each is measured with its own calls already inlined. A short function is
inlined everywhere; a longer one where the call is likely to be frequent, or is its only one. A
caller grows by a bounded amount, so the whole program does too. Recursive functions are left to
`inline_recursion`, and a function that is no longer called to `drop_unused`.
"""

from __future__ import annotations

from collections import Counter

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.cfg import has_cycle
from cipl.ir.editing.copying import inline_calls, size
from cipl.ir.model import Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.passes.remarks import Topic, remark
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.target import Target

# The largest callee, in instructions.
MAX_ANYWHERE = 16
MAX_FREQUENT = 100
MAX_ONLY_CALL = 200

GROWTH_ALLOWANCE = 500
"""A caller may grow by this many instructions, and by twice its own size."""
MAX_PART = 3000
"""Nor may an outermost loop, or the code outside all loops, grow beyond this. Native code is made
of such parts, and LLVM does not optimise one that is much larger."""
MAX_WITH_LOOPS = 300
"""A callee with a loop must fit in this, together with the loop that the call is in, or else with
the whole caller. LLVM's time grows faster than the number of loops in a function."""


def inline(module: Module, target: Target) -> bool:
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
    looping: set[str] = set()
    changed = False
    for component in graph.components:
        for name in component:
            function = module.functions[name]
            if calls := _choose(function, sizes, uses, looping, name in graph.recursive):
                inline_in(function, calls, module)
                changed = True
            if name not in graph.recursive:
                sizes[name] = size(function)
                if has_cycle(function):
                    looping.add(name)
    return changed


def inline_in(function: Function, calls: list[Instruction], module: Module) -> None:
    for call in calls:
        remark(module, call.span, Topic.INLINING, f"inlined `{call.callee}`")
    inline_calls(function, {call: module.functions[call.callee] for call in calls})
    clean_blocks_in(function)


def _choose(
    function: Function,
    sizes: dict[str, int],
    uses: Counter[str],
    looping: set[str],
    is_recursive: bool,
) -> list[Instruction]:
    homes = {
        instruction: block
        for block in function.blocks
        for instruction in block.instructions
        if instruction.callee in sizes and instruction.op is Op.CALL
    }
    if not homes:
        return []
    # Inner loops come first, so that the outermost is the one that stays.
    in_loops = {b: loop for loop in loops_of(function) for b in loop.blocks}
    part_sizes: Counter[Loop | None] = Counter()
    for block in function.blocks:
        part_sizes[in_loops.get(block)] += len(block.instructions) + 1
    total = size(function)
    allowance = GROWTH_ALLOWANCE + 2 * total
    chosen = []
    for call in sorted(homes, key=lambda call: (homes[call] not in in_loops, sizes[call.callee])):
        if uses[call.callee] == 1:
            limit = MAX_ONLY_CALL
        else:
            limit = MAX_FREQUENT if is_recursive or homes[call] in in_loops else MAX_ANYWHERE
        part = in_loops.get(homes[call])
        room = MAX_PART - part_sizes[part]
        if call.callee in looping:
            room = MAX_WITH_LOOPS - (part_sizes[part] if part else total)
        if sizes[call.callee] <= min(limit, allowance, room):
            total += sizes[call.callee]
            part_sizes[part] += sizes[call.callee]
            allowance -= sizes[call.callee]
            chosen.append(call)
    return chosen
