"""Find the calls that a function makes of itself with so little left to do that a loop can do it.

A loop runs all that follows such a call before it. That is right under these conditions:

- What does not depend on the call's result has no effect, and reads no global or array. It may need
  a check, since that check then stands before the call.
- What does depend on it is one chain from the call to the return, and each link uses the value so
  far once.
- The chains of all the calls can be regrouped together. They hold only `+`, `-` and `*` of ints,
  since wrapping ints form a ring; or only the maximum of ints; or only the minimum; or only `cons`.
  The last is "tail recursion modulo cons", which in TAC costs more than a shallow recursion does.

A function whose every return gives the same constant may also ignore the call's result.
"""

from __future__ import annotations

from cipl.base.source import Span
from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.conditions import SWAPPED
from cipl.ir.model import Block, Branch, Instruction, Return, substituted
from cipl.ir.operations import Effect, Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.target import Target

EXTREMES = {Op.GT: Op.GT, Op.GE: Op.GT, Op.LT: Op.LT, Op.LE: Op.LT}
"""Of two equal ints, it does not matter which is taken."""


class Deferred(NamedTuple):
    """Something done to the call's result: `op` with `operand`. With `gt` or `lt`, the operand
    takes the result's place if it is greater, or less."""

    op: Op
    operand: Value
    span: Span


class TailCall(NamedTuple):
    block: Block
    call: Instruction
    kept: list[Instruction]
    """The block's instructions that do not depend on the call."""
    deferred: list[Deferred]


def find_tail_calls(blocks: list[Block], name: str, target: Target) -> list[TailCall]:
    results = {b.terminator.value for b in blocks if isinstance(b.terminator, Return)}
    is_constant = len(results) == 1 and isinstance(results.pop(), Constant)
    sites = [site for block in blocks if (site := tail_call(block, name, target, is_constant))]
    if len({each.op for site in sites for each in site.deferred}) > 1:
        return [site for site in sites if all(each.op not in EXTREMES for each in site.deferred)]
    return sites


def can_run_earlier(instruction: Instruction) -> bool:
    return instruction.effects in (Effect.NONE, Effect.GUARDED)


def tail_call(
    block: Block, name: str, target: Target, is_constant: bool = False
) -> TailCall | None:
    """`is_constant` says that the function always gives the same result."""
    places = [place for place, i in enumerate(block.instructions) if i.callee == name]
    if not places:
        return None
    call, *later = block.instructions[places[-1] :]
    site = TailCall(block, call, block.instructions[: places[-1]], [])
    result = call.result
    dependent: set[Value | None] = {result}
    for instruction in later:
        others = [operand for operand in instruction.operands if operand not in dependent]
        if len(others) == len(instruction.operands) and can_run_earlier(instruction):
            site.kept.append(instruction)
        elif len(others) == 1 and (links := _links(instruction, result, others[0], target)):
            site.deferred.extend(links)
            result = instruction.result
            dependent.add(result)
        elif instruction is later[-1] and (choice := _choice(block, call.result)):
            return None if site.deferred else site._replace(deferred=[choice])
        else:
            return None
    end = block.terminator
    is_last = isinstance(end, Return) and (
        end.value is result or (is_constant and not site.deferred)
    )
    return site if is_last else None


def _links(
    instruction: Instruction, result: Variable | None, other: Value, target: Target
) -> list[Deferred]:
    op, span = instruction.op, instruction.span
    match instruction:
        case Instruction(Op.SUB, Variable(Type.INT), [_, subtrahend]) if subtrahend is result:
            return [Deferred(Op.MUL, integer(-1), span), Deferred(Op.ADD, other, span)]
        case Instruction(Op.ADD | Op.SUB | Op.MUL, Variable(Type.INT), both) if result in both:
            return [Deferred(op, other, span)]
        case Instruction(Op.CONS, _, [_, rest]) if rest is result and target is Target.NATIVE:
            return [Deferred(op, other, span)]
    return []


def _choice(block: Block, result: Variable | None) -> Deferred | None:
    """If the block ends by comparing the result with another int, and returns one of the two."""
    test, end = block.instructions[-1], block.terminator
    if not isinstance(end, Branch) or end.condition is not test.result or test.op not in EXTREMES:
        return None
    op, (other, own) = test.op, test.operands
    if other is result:
        op, other, own = SWAPPED[op], own, other
    returned = [_returned(block, arm) for arm in (end.if_true, end.if_false)]
    if own is not result or other is result or own.type is not Type.INT:
        return None
    if returned == [other, own]:
        return Deferred(EXTREMES[op], other, test.span)
    return Deferred(SWAPPED[EXTREMES[op]], other, test.span) if returned == [own, other] else None


def _returned(source: Block, arm: Block) -> Value | None:
    if arm.instructions or not isinstance(arm.terminator, Return):
        return None
    return substituted(arm.terminator.value, {p.result: p.incoming[source] for p in arm.phis})
