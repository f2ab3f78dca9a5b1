"""How hard LLVM should try. Its time grows faster than a function does, so large ones get less.

Sizes count IR instructions. A typical line of source has two or three.
"""

from __future__ import annotations

from enum import Enum

from cipl.ir.model import Function, Module

LARGE = 1500
"""Such a function calls the runtime rather than taking in copies of it. In a program that is this
large as a whole, LLVM inlines none of its functions, or it might merge them all."""
HUGE = 4000
"""LLVM does not optimise such a function."""
VAST = 20000
"""With such a function, all the program gets the quick register allocator."""


class Attributes(Enum):
    """The groups that every definition picks from, in the runtime too."""

    ORDINARY = "#0"
    OUT_OF_LINE = "#1"
    UNOPTIMISED = "#2"


KEEP_CALLS = "call void @llvm.sideeffect()"
"""Opens each function that unoptimised code may call. LLVM's quick instruction selector drops a
call that writes no memory and whose result is unused, even if it would never return. This counts
as a write, and is no machine code."""


def size(function: Function) -> int:
    return sum(len(block.instructions) + len(block.phis) for block in function.blocks)


def attributes_for(module: Module) -> dict[str, Attributes]:
    sizes = {name: size(function) for name, function in module.functions.items()}
    usual = Attributes.OUT_OF_LINE if sum(sizes.values()) > LARGE else Attributes.ORDINARY
    return {name: Attributes.UNOPTIMISED if sizes[name] > HUGE else usual for name in sizes}


def has_vast_function(module: Module) -> bool:
    return any(size(function) > VAST for function in module.functions.values())
