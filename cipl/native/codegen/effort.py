"""How hard LLVM should try: one budget for the whole module.

Most of LLVM's time goes to copies of the runtime's longer functions, and to loops that it unrolls
and vectorises. A program gets all of those if they fit in the budget. Otherwise:

- Code that is known to run seldom gets nothing: it calls the runtime, and a function with no other
  code is not optimised.
- The rest buys what it can, the most frequent first. What is left out is still optimised, but for
  size, and that takes time in proportion to the source.

Sizes count IR instructions. A typical line of source has two or three. Work is in units of what
one plain instruction costs LLVM, which is about 0.1 ms on an AMD Zen 5.
"""

from __future__ import annotations

from enum import Enum

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.cfg import loop_headers
from cipl.ir.model import Block, Function, Instruction, Module
from cipl.ir.operations import Op

BUDGET = 6000
"""Well under a second. Every benchmark and example fits."""

LARGE = 1500
"""LLVM's time grows faster than a function does, so the loops of such a one are taken out."""
HUGE = 4000
"""LLVM does not optimise a function that is this large even without its loops."""
VAST = 20000
"""With such a function, all the program gets the quick register allocator."""
LONG_BLOCK = 200
"""A longer block is cut: even in code that is not optimised, LLVM's machine combiner takes time
that grows with the square of a block."""

LOOP_WORK = 120
"""To unroll and vectorise one loop."""
KERNEL_WORK = 100
"""For the loop of one map, filter or walk. The analysis `vectorisable` bounds the code inside."""
_INLINING_WORK = {
    Op.SPLICE_COPY: 40,
    Op.CONS: 25,
    Op.APPEND: 25,
    Op.PUSH: 15,
    Op.POP: 10,
    Op.SPLICE: 10,
    Op.WRITE: 8,
    Op.RELEASE: 6,
    Op.CALL: 6,
    Op.DIV: 4,
}
_OPTIONAL = frozenset({Op.SPLICE_COPY, Op.CONS, Op.APPEND, Op.WRITE})
"""These do enough to be worth a call. All else is always inlined where it may run often."""

KEEP_CALLS = "call void @llvm.sideeffect()"
"""Opens each function that unoptimised code may call. LLVM's quick instruction selector drops a
call that writes no memory and whose result is unused, even if it would never return. This counts
as a write, and is no machine code."""


class Attributes(Enum):
    """The groups that every definition picks from, in the runtime too."""

    ORDINARY = "#0"
    OUT_OF_LINE = "#1"
    UNOPTIMISED = "#2"
    COMPACT = "#1 optsize noimplicitfloat"
    """The last attribute is the one that turns LLVM's vectorisers off."""


def _size(function: Function) -> int:
    return sum(map(block_size, function.blocks))


def block_size(block: Block) -> int:
    return len(block.instructions) + len(block.phis)


def is_large(function: Function, budget: int) -> bool:
    """Whether its loops are better compiled one by one."""
    return _size(function) > LARGE or _work(function) > budget


def large_functions(module: Module, budget: int) -> list[Function]:
    return [function for function in module.functions.values() if is_large(function, budget)]


class Effort:
    def __init__(self, module: Module, graph: CallGraph, budget: int = BUDGET) -> None:
        functions = module.functions
        self.attributes = dict.fromkeys(functions, Attributes.ORDINARY)
        self.calls_runtime: set[Instruction] = set()
        """Nothing is inlined for these."""
        sizes = {name: _size(function) for name, function in functions.items()}
        self.is_vast = any(each > VAST for each in sizes.values())
        instructions = (i for function in functions.values() for i in function.instructions())
        kernels = {i.stages or i.callee for i in instructions if i.op in (Op.TRANSFORM, Op.WALK)}
        self._left = budget - min(len(kernels) * KERNEL_WORK, budget // 2)
        if sum(sizes.values()) > LARGE or sum(map(_work, functions.values())) > self._left:
            self._share_out(module, graph, sizes)

    def _share_out(self, module: Module, graph: CallGraph, sizes: dict[str, int]) -> None:
        from cipl.ir.analyses.frequencies import ITERATIONS, frequencies

        runs = frequencies(module, graph)
        offers: dict[Function | Instruction, tuple[float, int]] = {}
        for name, function in module.functions.items():
            is_hot = (
                sizes[name] <= HUGE and max(map(runs.__getitem__, function.blocks)) >= ITERATIONS
            )
            self.attributes[name] = Attributes.OUT_OF_LINE if is_hot else Attributes.UNOPTIMISED
            for block in function.blocks:
                if not is_hot or runs[block] < ITERATIONS:
                    self.calls_runtime.update(block.instructions)
                else:
                    optional = [i for i in block.instructions if i.op in _OPTIONAL]
                    offers |= {i: (runs[block], _INLINING_WORK[i.op]) for i in optional}
            if is_hot and (headers := loop_headers(function)):
                offers[function] = max(map(runs.__getitem__, headers)), len(headers) * LOOP_WORK
        for item, (_, work) in sorted(offers.items(), key=lambda each: -each[1][0] / each[1][1]):
            if work <= self._left:
                self._left -= work
            elif isinstance(item, Function):
                self.attributes[item.name] = Attributes.COMPACT
            else:
                self.calls_runtime.add(item)


def _work(function: Function) -> int:
    inlined = sum(_INLINING_WORK.get(i.op, 0) for i in function.instructions())
    return _size(function) + inlined + len(loop_headers(function)) * LOOP_WORK
