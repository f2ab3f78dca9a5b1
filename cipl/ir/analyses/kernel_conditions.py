"""When a kernel does what its loop would have done.

A kernel runs the iterations of a loop in any order, several at once, and some that the loop would
never reach. That is right under these conditions:

1. The body only computes with numbers, and so does all that it calls. It may read globals, fault
   and never end. So no body reaches a `walk`, and no kernel starts while another runs.
2. It returns the constant 1 or 0. If it may return 0, it calls nothing recursive.
3. Its loops are its own, unless it calls something recursive.
4. An iteration contributes at most once to each accumulator, and always in the same way.
5. It reads no accumulator, since that would hold what another iteration gave it. A body with no
   loop or recursion may read one that every iteration gives an element, or an int that it adds.
   Any body may test a minimum or a maximum for NaN, which it can be only from the start.
6. Every variable of the loop is a cursor, a counter, an invariant or an accumulator, or else
   nothing in the loop reads it and a whole iteration of the loop follows.

The pass `vectorise_walks` makes a body only if it can show all six. The first five can be seen in
the body, so the verifier checks them again after every later pass.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from cipl.ir.analyses.vectorisable import Shape, Vectorisable, is_arithmetic
from cipl.ir.cfg import has_cycle, reached_from
from cipl.ir.kernel_body import Accumulator, accumulators, contributed, may_stop
from cipl.ir.model import Block, Function, Instruction, Node, Return
from cipl.ir.operations import CONTRIBUTIONS, Op
from cipl.ir.types import Value, integer

_EXTREMA = (Op.INTO_LEAST, Op.INTO_GREATEST)


def broken_conditions(
    body: Function, elements: Collection[Value], vectorisable: Vectorisable
) -> Iterator[str]:
    """Each as the end of a sentence about the loop."""
    callees = (vectorisable.of(i.callee).shape for i in body.instructions() if i.callee)
    shape = max(callees, default=Shape.STRAIGHT)
    bests = {i.operands[3] for i in body.instructions() if i.op in _EXTREMA}
    read = {value for node in body.nodes() for value in _read_by(node, bests)}
    if not all(value.type.is_number for value in read):
        yield "uses a list that it does not walk"
    if shape is Shape.OTHER or not all(map(is_arithmetic, body.instructions())):
        yield "does more than arithmetic"
    returns = (end for block in body.blocks if isinstance(end := block.terminator, Return))
    if not {end.value for end in returns} <= {integer(0), integer(1)}:
        yield "does not say plainly whether it goes on"
    if shape is Shape.RECURSIVE and may_stop(body):
        yield "calls a recursive function, and may stop early"
    if shape is Shape.LOOPING:
        yield "calls a function that loops"
    for each in accumulators(body):
        if not _contributes_once(each):
            yield "changes a variable twice, or in two ways"
        scans = each.scans
        if scans and not (len(scans) == 1 and each.is_always and each.sample.op is Op.INTO_SUM):
            yield "has a running total that not every iteration adds to"
        if each.parameter in read and not _keeps_an_element(each, elements):
            yield "needs a value from the iteration before"
        if (scans or each.parameter in read) and (shape or has_cycle(body)):
            yield f"has a loop inside it, and needs the previous {'sum' if scans else 'element'}"


def _keeps_an_element(accumulator: Accumulator, elements: Collection[Value]) -> bool:
    [value, *others] = {site.operands[1] for _, site in accumulator.sites}
    is_last = accumulator.sample.op is Op.INTO_LAST and accumulator.is_always
    return is_last and value in elements and not others


def _read_by(node: Node, bests: set[Value]) -> list[Value]:
    match node:
        case Instruction(Op.INTO_SUM | Op.SUM_BEFORE):
            return node.operands[1:]
        case Instruction(op) if op in CONTRIBUTIONS:
            return contributed(node)
        case Instruction(Op.EQ, _, [left, right]) if left is right and left in bests:
            return []
    return node.operands


def _contributes_once(accumulator: Accumulator) -> bool:
    ways = {(i.op, *i.operands[1 + len(contributed(i)) :]) for _, i in accumulator.sites}
    return len(ways) == 1 and are_exclusive([block for block, _ in accumulator.sites])


def are_exclusive(places: list[Block]) -> bool:
    """Whether no path comes to two of them, or to one twice."""
    later = {b for place in places for each in place.successors for b in reached_from(each)}
    return len(set(places)) == len(places) and later.isdisjoint(places)
