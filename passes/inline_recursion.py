"""Inline a short recursive function into itself, so that one call does the work of several levels.

Most calls of a branching recursion are at its leaves, and do little besides being calls. Those
become a test in the caller.
"""

from __future__ import annotations

from cipl.ir.copying import copy_function, inline_calls, size
from cipl.ir.model import Function
from cipl.passes.clean_blocks import clean_blocks

LEVELS = 2
MAX_SIZE = 64
"""Instructions in the function afterwards."""


def inline_recursion(function: Function) -> bool:
    original = None
    for _ in range(LEVELS):
        calls = [i for i in function.instructions() if i.symbol == function.name]
        if not calls or size(function) + len(calls) * size(original or function) > MAX_SIZE:
            break
        original = original or copy_function(function)
        inline_calls(function, dict.fromkeys(calls, original))
    if original:
        clean_blocks(function)
    return original is not None
