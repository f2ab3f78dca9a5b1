"""Take a test out of a loop's body, by making a loop for each of its outcomes.

    for (; l; %l)                               if (squares) for (; l; %l) s = s + ?l * ?l;
        if (squares) s = s + ?l * ?l;   =>      else         for (; l; %l) s = s + ?l;
        else s = s + ?l;

That is right when the condition is computed outside the loop, which `hoist_invariants` sees to.

A test such as `i == 0` has one outcome in the first iteration, and the other for as long as the
counter does not wrap. So a copy of the old body runs while the counter is outside that range, and
the loop runs without the test while it is inside. This is index-set splitting.
"""

from __future__ import annotations

from functools import partial

from cipl.ir.analyses.conditions import comparison
from cipl.ir.analyses.constants import follow
from cipl.ir.analyses.def_use import Definitions, find_definitions, find_homes
from cipl.ir.analyses.induction import Induction
from cipl.ir.analyses.loops import Loop
from cipl.ir.analyses.vectorisable import effect_of
from cipl.ir.arithmetic import INT_MAX
from cipl.ir.cfg import split_block
from cipl.ir.editing.copying import duplicate_region
from cipl.ir.model import Block, Branch, Function, Instruction, Module
from cipl.ir.operations import Op, fold
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.loops._copying import can_copy, rewrite_loops
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

MAX_AMOUNT = 2**16
"""Of the counter's start, its stride, and what the test adds to it."""
LAST_IN_RANGE = INT_MAX - 2 * MAX_AMOUNT


def unswitch_loops(module: Module, target: Target) -> bool:
    return rewrite_loops(module, target, partial(_unswitch, module))


def _unswitch(module: Module, function: Function, loop: Loop) -> list[Block]:
    branches = [
        end
        for block in loop.blocks
        if isinstance(end := block.terminator, Branch) and {*block.successors} <= loop.blocks.keys()
    ]
    if not (branches and can_copy(loop.blocks) and follow(loop, loop.header, {})):
        return []
    homes = find_homes(loop.blocks)
    for branch in branches:
        if isinstance(branch.condition, Variable) and branch.condition not in homes:
            remark(module, branch.span, Topic.LOOP, "unswitched: each outcome has its own loop")
            return _on_invariant(loop, branch.condition)
    if effect_of(each for block in loop.blocks for each in block.instructions):
        return []  # The test stays in the loop, so only vector code gains.
    return _on_first_iteration(loop, branches)


def _on_invariant(loop: Loop, condition: Variable) -> list[Block]:
    known, preheader = set(loop.entries), loop.preheader()
    copies = duplicate_region({b: b.successors for b in loop.blocks}, [], goes_around=True)
    header = copies[loop.header]
    preheader.terminator = Branch(condition, header, loop.header, preheader.terminator.span)
    for old, new in zip(loop.header.phis, header.phis, strict=True):
        new.incoming[preheader] = old.incoming[preheader]
    for outcome, blocks in enumerate((loop.blocks, copies.values())):
        for block in blocks:
            if isinstance(end := block.terminator, Branch) and end.condition is condition:
                end.condition = integer(outcome)
    return [block for block in (preheader, *copies.values()) if block not in known]


def _on_first_iteration(loop: Loop, branches: list[Branch]) -> list[Block]:
    induction, definitions = Induction(loop), find_definitions(loop.blocks)
    tests = {branch: comparison(branch.condition, True, definitions) for branch in branches}
    for phi in loop.header.phis:
        counter, (start, *others) = phi.result, {phi.incoming[entry] for entry in loop.entries}
        if others or not (stride := induction.strides.get(counter)):
            continue
        leads = {v: at.amount for v, at in induction.offsets.items() if at.base is counter}
        own = {branch: test for branch, test in tests.items() if test[1] in leads}
        never_wraps = _stops_before_wrapping(loop, counter, stride, definitions) and not any(
            leads[value] for _, value, _ in own.values()
        )
        later = {}
        for branch, (op, value, limit) in own.items():
            if never_wraps and limit == start and op in (Op.EQ, Op.NE):
                later[branch] = integer(int(op is Op.NE))
            elif outcome := _after_the_first(op, start, leads[value], stride, limit):
                later[branch] = outcome
        if later:
            copies = duplicate_region({b: b.successors for b in loop.blocks}, loop.entries)
            loop.entries, added = [copies[latch] for latch in loop.latches], [*copies.values()]
            for branch, outcome in later.items():
                branch.condition = outcome
            if not never_wraps:
                added += _keep_in_range(loop, counter, start, stride, copies[loop.header])
            return list(dict.fromkeys(added))
    return []


def _after_the_first(op: Op, start: Value, lead: int, stride: int, limit: Value) -> Constant | None:
    """The outcome of `counter + lead op limit` until that wraps, if only the first one differs."""
    match start, limit:
        case Constant(int(first)), Constant() if max(map(abs, (first, lead, stride))) <= MAX_AMOUNT:
            values = (integer(first + lead + n * stride) for n in range(3))
            first_time, second, third = (fold(op, [each, limit], Type.INT) for each in values)
            return second if first_time != second == third else None
    return None


def _stops_before_wrapping(loop: Loop, counter: Value, stride: int, made: Definitions) -> bool:
    if not isinstance(end := loop.header.terminator, Branch):
        return False
    op, left, _ = comparison(end.condition, end.if_true in loop.blocks, made)
    is_exit = (end.if_true in loop.blocks) != (end.if_false in loop.blocks)
    return is_exit and left is counter and (op, stride) in ((Op.LT, 1), (Op.GT, -1))


def _keep_in_range(
    loop: Loop, counter: Value, start: Value, stride: int, old: Block
) -> list[Block]:
    """Enter the loop only from the counter's second value on, and leave it well before that wraps.
    Both tests fall back on the `old` header."""
    assert isinstance(start, Constant) and isinstance(start.value, int)
    second = start.value + stride
    header, preheader = loop.header, loop.preheader()
    body, span = split_block(header, 0, "in_range"), header.terminator.span

    reached, within = (Op.GE, Op.LT) if stride > 0 else (Op.LE, Op.GT)
    last = LAST_IN_RANGE if stride > 0 else -LAST_IN_RANGE
    for block, op, bound, then in (
        (preheader, reached, second, header),
        (header, within, last, body),
    ):
        now: dict[Value, Value] = {p.result: p.incoming.get(block, p.result) for p in header.phis}
        holds = Variable(Type.INT)
        block.instructions.append(Instruction(op, holds, [now[counter], integer(bound)], span))
        block.terminator = Branch(holds, then, old, span)
        for phi in old.phis:
            phi.incoming[block] = now[phi.result]
    return [preheader, body]
