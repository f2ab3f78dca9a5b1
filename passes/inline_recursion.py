"""Inline a short recursive function into itself, so that one call does the work of several levels.

Most calls of a branching recursion are at its leaves, and do little besides being calls. Those
become a test in the caller.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.ir.calls import own_calls
from cipl.ir.cfg import has_cycle
from cipl.ir.copying import copy_function, inline_calls, size
from cipl.ir.model import Function, Module
from cipl.passes.clean_blocks import clean_blocks
from cipl.passes.target import Target


class _Budget(NamedTuple):
    levels: int
    size: int
    """Instructions in the function afterwards."""


USUAL = _Budget(levels=2, size=64)
DEEP = _Budget(levels=7, size=250)
"""For native code of a tiny function on numbers that branches: calls are then all that it costs."""


def inline_recursion(module: Module, target: Target) -> bool:
    return sum(_inline(function, target) for function in module.functions.values()) > 0


def _budget(function: Function, target: Target) -> _Budget:
    deserves_depth = (
        target is Target.NATIVE
        and size(function) * (DEEP.levels + 1) <= DEEP.size
        and (len(own_calls(function)) > 1 or has_cycle(function))
        and all(value.type.is_number for node in function.nodes() for value in node.operands)
    )
    return DEEP if deserves_depth else USUAL


def _inline(function: Function, target: Target) -> bool:
    if not own_calls(function):
        return False
    budget, original = _budget(function, target), None
    for _ in range(budget.levels):
        calls = own_calls(function)
        if not calls or size(function) + len(calls) * size(original or function) > budget.size:
            break
        original = original or copy_function(function)
        inline_calls(function, dict.fromkeys(calls, original))
    if original:
        clean_blocks(function)
    return original is not None
