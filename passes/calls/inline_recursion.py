"""Inline a short recursive function into itself, so that one call does the work of several levels.

Most calls of a branching recursion are at its leaves, and do little besides being calls. Those
become a test in the caller. This is right for any function, as long as each copy is of a body that
does just what the function does. An endless recursion still makes calls, so it still overflows.
"""

from __future__ import annotations

from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.calls import branches, own_calls
from cipl.ir.editing.copying import copy_function, inline_calls, size
from cipl.ir.model import Function, Module
from cipl.ir.operations import Op
from cipl.passes.calls._shared_sum import pass_sums, take_sum
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.target import Target


class _Budget(NamedTuple):
    levels: int
    size: int
    """Instructions in the function afterwards."""


USUAL = _Budget(levels=2, size=64)
BRANCHING = _Budget(levels=1, size=100)
"""For native code of a function that may call itself several times."""
DEEP = _Budget(levels=11, size=200)
"""If that function is also tiny, and makes only numbers: calls are then all that it costs."""
TINY = 32
MODULE_GROWTH = 1000
"""Once the program has grown by so many instructions, the rest gets the usual budget."""


def inline_recursion(module: Module, target: Target) -> bool:
    growth, changed = 0, False
    for function in module.functions.values():
        if own_calls(function):
            is_usual = target is Target.TAC or growth > MODULE_GROWTH or not branches(function)
            before = size(function)
            changed |= _inline(function, USUAL if is_usual else _larger_budget(function))
            growth += size(function) - before
    return changed


def _larger_budget(function: Function) -> _Budget:
    made = (i.result for i in function.instructions() if i.result and i.op is not Op.TAIL)
    is_light = size(function) <= TINY and all(each.type.is_number for each in made)
    return DEEP if is_light else BRANCHING


def _inline(function: Function, budget: _Budget) -> bool:
    original, has_sum = None, False
    for _ in range(budget.levels):
        calls = own_calls(function)
        if not calls or size(function) + len(calls) * size(original or function) > budget.size:
            break
        if not original:
            original = copy_function(function)
            has_sum = budget is DEEP and take_sum(original)
        if has_sum:
            pass_sums(function)
        inline_calls(function, dict.fromkeys(calls, original))
    if original:
        clean_blocks_in(function)
    return original is not None
