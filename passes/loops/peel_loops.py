"""Put a copy of a loop's first iteration in front of it, if the rest then has less to do.

    for (first = 1; l; %l) {                    if (l) {
        if (first || ?l > m) m = ?l;    =>          m = ?l;
        first = 0;                                  for (%l; l; %l) if (?l > m) m = ?l;
    }                                           }

That is right for any loop. It pays where the first iteration settles a flag, and where it computes
an invariant that `hoist_invariants` cannot move, because that may fault or never end.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from cipl.ir.analyses.constants import constant_phis, follow, steady_constants
from cipl.ir.analyses.def_use import find_homes
from cipl.ir.analyses.effects import Effects, joined
from cipl.ir.analyses.loops import Loop
from cipl.ir.editing.copying import duplicate_region
from cipl.ir.model import Block, Function, Module
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value
from cipl.passes.loops._copying import can_copy, rewrite_loops
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

_COSTLY = frozenset({Op.CALL, Op.DIV, Op.REM})


def peel_loops(module: Module, target: Target) -> bool:
    return rewrite_loops(module, target, partial(_peel, module, cache(partial(Effects, module))))


def _peel(
    module: Module, effects: Callable[[], Effects], function: Function, loop: Loop
) -> list[Block]:
    is_costly = any(i.op in _COSTLY and i.effects for b in loop.blocks for i in b.instructions)
    pays = _settles_a_flag(loop) or _starts_trailing(loop)
    if not (pays or (is_costly and _computes_an_invariant(loop, effects()))):
        return []
    first = follow(loop, loop.header, constant_phis(loop.header, loop.entries))
    if not (first and first.latches and can_copy(first.successors)):
        return []
    remark(module, loop.header.terminator.span, Topic.LOOP, "the first iteration is peeled")
    return list(duplicate_region(first.successors, loop.entries).values())


def _settles_a_flag(loop: Loop) -> bool:
    """Whether a variable gets a constant that it keeps from then on, and that decides a branch."""
    ways = (way for block in loop.blocks for phi in block.phis for way in phi.incoming.items())
    if not any(source in loop.blocks and isinstance(value, Constant) for source, value in ways):
        return False
    initial = constant_phis(loop.header, loop.entries)
    first = follow(loop, loop.header, initial)
    steady = steady_constants(loop, first.carried if first else {})
    later = follow(loop, loop.header, steady) if steady.items() - initial.items() else None
    return bool(later and later.decides_a_branch)


def _starts_trailing(loop: Loop) -> bool:
    """Whether a list is empty at first, and then stays an iteration behind another one."""
    variables = {phi.result for phi in loop.header.phis}
    empty = constant_phis(loop.header, loop.entries)
    return any(
        phi.result in empty
        and phi.result.type.is_list
        and all(phi.incoming[latch] in variables - {phi.result} for latch in loop.latches)
        for phi in loop.header.phis
    )


def _computes_an_invariant(loop: Loop, effects: Effects) -> bool:
    """Whether every iteration makes the same call or division. `number_values` will reuse it."""
    written = joined(effects.of(i) for block in loop.blocks for i in block.instructions).writes
    varying: set[Value | None] = {*find_homes(loop.blocks)}
    for block in loop.on_every_way_to(loop.latches):
        for each in block.instructions:
            summary = effects.of(each)
            is_same = varying.isdisjoint(each.operands) and not summary.reads & written
            if is_same and summary.is_repeatable and not effects.gives_new(each):
                if each.op in _COSTLY and summary.is_observable:
                    return True
                varying.discard(each.result)
    return False
