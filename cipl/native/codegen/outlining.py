"""Make each loop of a large function into a function of its own.

LLVM can then afford to optimise the loops, where the time is spent, however long the code around
them is. The values that a loop reads become parameters. Those that it leaves behind come back
through globals, and the result says which way the loop was left.

The reference counts are already placed, and values only change places: a `store` and a `take` hand
over a reference as it is.
"""

from __future__ import annotations

from cipl.base.source import Span
from cipl.ir.analyses.def_use import find_homes
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.frequencies import loop_depths
from cipl.ir.analyses.liveness import VariableSet, liveness
from cipl.ir.analyses.loops import Loop, find_loops
from cipl.ir.cfg import lay_out, split_edge
from cipl.ir.editing.copying import copy_function
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Module, Return
from cipl.ir.operations import Op
from cipl.ir.types import Type, Variable, integer, zero
from cipl.native.codegen.effort import HUGE, block_size, is_large

MAX_LOOPS = 200
"""For one function, the most deeply nested first. Each costs LLVM about 5 ms."""
_UNLISTED = Span(0, 1, 0, 1)
"""A position on no line, so that a call stack leaves out a call that the source does not have."""


def with_loops_outlined(module: Module, large: list[Function], budget: int) -> Module:
    """The given module stays as it is."""
    result = Module(dict(module.globals), dict(module.functions), module.entry)
    for function in map(copy_function, large):
        result.functions[function.name] = function
        _outline_loops(function, result, budget)
    return result


def _outline_loops(
    function: Function, module: Module, budget: int, own: Block | None = None
) -> None:
    """`own` is the header of the loop that the function was made for."""
    if not (loops := _chosen_loops(function, own)):
        return
    # With a block of its own before each loop, no edge leads from one loop straight into another.
    preheaders = {loop: _own_preheader(loop) for loop in loops}
    lay_out(function, before={loop.header: [preheaders[loop]] for loop in loops})
    moved = {block for loop in loops for block in loop.blocks}
    homes = find_homes(moved)
    live_in = liveness(function, homes.__contains__).live_in
    added = {}
    for loop, preheader in preheaders.items():
        name = f"{function.name}.loop.{len(module.functions)}"
        outliner = _Outliner(module, loop, name)
        added[preheader] = outliner.replace_by_call(preheader, live_in, function.result)
        if is_large(module.functions[name], budget):
            _outline_loops(module.functions[name], module, budget, loop.header)
    lay_out(function, after=added)
    function.blocks = [block for block in function.blocks if block not in moved]
    construct_ssa(function)


def _chosen_loops(function: Function, own: Block | None) -> list[Loop]:
    """The outermost that LLVM can optimise."""
    loops: list[Loop] = []
    covered = {own}
    for loop in reversed(find_loops(Dominators(function))):
        if loop.header not in covered and sum(map(block_size, loop.blocks)) <= HUGE:
            loops.append(loop)
            covered.update(loop.blocks)
    depths = loop_depths(function)
    return sorted(loops, key=lambda loop: -max(map(depths.__getitem__, loop.blocks)))[:MAX_LOOPS]


def _own_preheader(loop: Loop) -> Block:
    """A new block, even where the loop has one that would do. Another loop may hold that one."""
    return loop.preheader() if len(loop.entries) > 1 else split_edge(loop.entries[0], loop.header)


class _Outliner:
    def __init__(self, module: Module, loop: Loop, name: str) -> None:
        self._module = module
        self._loop = loop
        self._span = loop.header.terminator.span
        self._nodes = [node for block in loop.blocks for node in block.nodes()]
        self._assigned = {node.result for node in self._nodes}
        self._callee = Function(name, [], Type.INT, self._span, is_ssa=True)
        module.functions[name] = self._callee

    def replace_by_call(
        self, preheader: Block, live_in: dict[Block, VariableSet], result: Type
    ) -> list[Block]:
        """The caller's new blocks. They assign the loop's variables again."""
        callee, loop, span = self._callee, self._loop, self._span
        read = (value for node in self._nodes for value in node.operands)
        outer = (v for v in read if isinstance(v, Variable) and v not in self._assigned)
        callee.parameters = list(dict.fromkeys(outer))
        callee.blocks = [Block("entry"), *loop.blocks]
        callee.entry.terminator = Jump(loop.header, span)
        loop.header.rename_predecessor(preheader, callee.entry)

        way = Variable(Type.INT, "way")
        call = Instruction(Op.CALL, way, [*callee.parameters], _UNLISTED, callee=callee.name)
        preheader.instructions.append(call)
        added, current = [], preheader
        exits = list(loop.exits())
        for number, (source, target) in enumerate(exits):
            added.append(arrival := self._leave(number, source, target, live_in[target]))
            if number == len(exits) - 1:
                current.terminator = Jump(arrival, span)
            else:
                is_it = Variable(Type.INT)
                current.instructions.append(Instruction(Op.EQ, is_it, [way, integer(number)], span))
                added.append(other := Block("other_way"))
                current.terminator, current = Branch(is_it, arrival, other, span), other
        if not exits:
            preheader.terminator = Return(zero(result), span)  # The call never returns.
        return added

    def _leave(self, number: int, source: Block, target: Block, live: VariableSet) -> Block:
        """Cut an edge out of the loop in two, and give the caller's half."""
        span = self._span
        departure, arrival = Block("departure"), Block("arrival")
        needed = [*live, *(phi.incoming[source] for phi in target.phis)]
        for place, value in enumerate(dict.fromkeys(needed)):
            if isinstance(value, Variable) and value in self._assigned:
                name = f"{self._callee.name}.{place}.{value.type.value}"
                self._module.globals[name] = value.type
                fetch = Op.LOAD if value.type.is_number else Op.TAKE
                departure.instructions.append(Instruction(Op.STORE, None, [value], span, name))
                arrival.instructions.append(Instruction(fetch, value, [], span, name))
        departure.terminator, arrival.terminator = Return(integer(number), span), Jump(target, span)
        source.redirect(target, departure)
        target.rename_predecessor(source, arrival)
        self._callee.blocks.append(departure)
        return arrival
