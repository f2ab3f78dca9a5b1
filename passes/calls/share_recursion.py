"""Solve once the subproblems that the branches of a pure recursion have in common.

    paths(x - 1, y) + paths(x, y - 1)       one level down, both call paths(x - 1, y - 1)

Inline one level, give each path through the result blocks of its own, and number the values: a
call is then dominated by the same call made earlier. The copy replaces the function only if that
has removed one. Each level saves a share of the calls, so the base of the exponential falls.

Inlining and copying are right for any function. A call is removed only under the conditions of
`number_values`: the function neither prints, reads input nor writes, and an equal call has already
returned on every path to it.
"""

from __future__ import annotations

from cipl.ir.analyses.calls import own_calls
from cipl.ir.analyses.effects import Effects
from cipl.ir.cfg import has_cycle, predecessors, reverse_postorder
from cipl.ir.editing.copying import can_duplicate, copy_function, duplicate_for, inline_calls, size
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Function, Module
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.scalar.number_values import number_values_in
from cipl.passes.scalar.simplify import simplify_in
from cipl.passes.target import Target

MAX_SIZE_BEFORE = 30
MAX_SIZE_AFTER = 200


def share_recursion(module: Module, target: Target) -> bool:
    candidates = [function for function in module.functions.values() if _branches(function)]
    if not candidates:
        return False
    effects = Effects(module)
    changed = False
    for function in candidates:
        if effects.of_function[function.name].is_repeatable:
            changed |= _share(function, effects, target)
    return changed


def _branches(function: Function) -> bool:
    """Whether it is short, has no loop, and calls itself twice in a row."""
    return (
        size(function) <= MAX_SIZE_BEFORE
        and any(sum(i.callee == function.name for i in b.instructions) > 1 for b in function.blocks)
        and not has_cycle(function)
    )


def _share(function: Function, effects: Effects, target: Target) -> bool:
    trial = copy_function(function)
    inline_calls(trial, dict.fromkeys(own_calls(trial), function))
    clean_blocks_in(trial)
    if not _separate_paths(trial):
        return False
    clean_blocks_in(trial)
    simplify_in(trial, Target.NATIVE)  # without joins there are no moves for TAC to avoid
    calls = len(own_calls(trial))
    number_values_in(trial, effects, target)
    if len(own_calls(trial)) == calls:
        return False
    clean_blocks_in(trial)
    function.blocks = trial.blocks
    return True


def _separate_paths(function: Function) -> bool:
    """Copy every join for each way into it. False if that takes too much code."""
    sources = predecessors(function)
    room = MAX_SIZE_AFTER - size(function)
    for join in reverse_postorder(function):
        for source in sources[join][1:]:
            if not can_duplicate(join, room):
                return False
            room -= len(join.instructions) + 1
            function.blocks.append(copy := duplicate_for(source, join))
            for successor in join.successors:
                sources[successor].append(copy)
    function.blocks = reverse_postorder(function)
    construct_ssa(function)
    return True
