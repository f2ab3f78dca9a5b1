"""How to read a `walk` and its body.

    %done = walk @sum.walk, 100, %l, %s, %k         @sum.walk(%n: int, %x: int, %s: int, %k: int)
    %more = outcome %done, 0                            into_sum %s, (mul %x, %k), 1
    %s.1 = outcome %done, 2                             return 1

A `walk` runs some iterations of a loop, at most as many as its first operand says, and gives their
number. The body is one iteration. Its first parameter numbers the iterations from 0. Each other
parameter belongs to the operand in the same place, and is one of these:

- an *element*, if the operand is a list and the parameter is a number. The walk leaves at least
  the last element of each such list unvisited;
- an *accumulator*, if an `into_` instruction names it. `outcome` with its place gives what has
  become of it. If every iteration gives it an element to keep, reading it gives the previous one.
  If every iteration adds a term to it, `sum_before` gives what it was before this one;
- an *invariant*, which stays as it is during the loop.

The body returns 0 where the loop would have been left. The walk ends before the first iteration
that returns 0 or faults, and then `outcome` 0 is false. It may also end earlier, for reasons of
its own, and then that outcome says whether another walk is worth starting. Either way the loop
itself follows, and does what is left. `analyses.kernel_conditions` says what a body may do.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.ir.cfg import reached_from
from cipl.ir.model import Block, Function, Instruction, Return
from cipl.ir.operations import CONTRIBUTIONS, Op
from cipl.ir.types import Type, Value, Variable, integer

MORE = 0
"""The place of the outcome that says whether to go on."""


class Accumulator(NamedTuple):
    parameter: Variable
    sites: list[tuple[Block, Instruction]]
    """They differ only in their `contributed` operands."""
    is_always: bool
    """Every iteration that goes on contributes."""
    scans: list[Instruction]
    """Its `sum_before`, if it is a running total."""

    @property
    def sample(self) -> Instruction:
        return self.sites[0][1]

    @property
    def is_in_order(self) -> bool:
        """A sum or a product of floats depends on the order of its terms."""
        is_float = self.parameter.type is Type.FLOAT
        return is_float and self.sample.op in (Op.INTO_SUM, Op.INTO_PRODUCT)


def accumulators(body: Function) -> list[Accumulator]:
    sites: dict[Value, list[tuple[Block, Instruction]]] = {}
    for block in body.blocks:
        for instruction in block.instructions:
            if instruction.op in CONTRIBUTIONS:
                sites.setdefault(instruction.operands[0], []).append((block, instruction))

    def is_always(homes: set[Block]) -> bool:
        without = [] if body.entry in homes else reached_from(body.entry, homes)
        return all(block.successors or stops(block) for block in without)

    return [
        Accumulator(
            each,
            sites[each],
            is_always({block for block, _ in sites[each]}),
            [i for i in body.instructions() if i.op is Op.SUM_BEFORE and i.operands[0] is each],
        )
        for each in body.parameters
        if each in sites
    ]


def contributed(contribution: Instruction) -> list[Value]:
    """The operands that differ from one iteration to the next: the value, and perhaps its key."""
    has_key = contribution.op in (Op.INTO_LEAST, Op.INTO_GREATEST)
    return contribution.operands[1 : 3 if has_key else 2]


def elements(walk: Instruction, body: Function) -> list[Variable]:
    pairs = zip(body.parameters, walk.operands, strict=True)
    return [parameter for parameter, operand in pairs if parameter.type is not operand.type]


def stops(block: Block) -> bool:
    return isinstance(end := block.terminator, Return) and end.value != integer(1)


def may_stop(body: Function) -> bool:
    return any(map(stops, body.blocks))


def is_body(function: Function) -> bool:
    """One that contributes nothing is an ordinary function as well."""
    return any(each.op in CONTRIBUTIONS for each in function.instructions())
