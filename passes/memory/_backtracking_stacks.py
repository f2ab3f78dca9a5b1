"""Let a backtracking function put its choices on one list in place, and take them off again.

    %b = cons %x, %path                 %b = push %x, %path
    %n = call @search, %b       =>      %n = call @search, %b
                                        pop %b, %path

The first `cons` on a list takes the slot below it for good, so every later one has to fork: it
allocates a chunk, and copies. A `pop` gives the slot back, unless some other list has been made to
hold the chunk meanwhile. Neither instruction changes a count, so the path can be borrowed.

This is a part of `place_counts`, because the other passes know nothing of these pairs.
`cipl.ir.analyses.backtracking` has the conditions under which they are right.
"""

from __future__ import annotations

from cipl.ir.analyses.backtracking import paths_of
from cipl.ir.analyses.def_use import find_homes
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.cfg import lay_out, leading_to, predecessors, split_edge
from cipl.ir.model import Block, Function, Instruction, Return
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.passes.memory._ownership import with_derived

MAX_PUSHES = 64
"""In one function. Each takes a sweep over it."""


def push_and_pop(function: Function) -> list[Variable]:
    """Gives the paths, which the function must borrow."""
    paths = paths_of(function)
    if not paths or sum(map(len, paths.values())) > MAX_PUSHES or _may_be_trapped(function):
        return []
    for extensions in paths.values():
        # The last first: its `pop` is a use of the list that it builds on.
        for push in reversed(extensions):
            push.op = Op.PUSH
            _place_pops(function, push)
    return list(paths)


def _may_be_trapped(function: Function) -> bool:
    """In a loop with no way out, no `pop` lies ahead, and the list would be released instead."""
    returning = (block for block in function.blocks if isinstance(block.terminator, Return))
    return len(leading_to(returning, predecessors(function))) < len(function.blocks)


def _place_pops(function: Function, push: Instruction) -> None:
    """On every path, once the list and its tails are no longer in use.

    A phi or a `return` may still follow. The list is then retained before its `pop`, which makes
    it an ordinary one.
    """
    assert push.result
    dominators = Dominators(function)
    home = find_homes(function.blocks)[push.result]
    region = [block for block in function.blocks if dominators.dominates(home, block)]
    family: set[Value | None] = {*with_derived(push.result, function)}

    def touches(instruction: Instruction) -> bool:
        return instruction.result in family or not family.isdisjoint(instruction.operands)

    using = (block for block in region if any(map(touches, block.instructions)))
    entered = leading_to(using, dominators.predecessors, avoiding={home})

    def pop() -> Instruction:
        assert push.result
        return Instruction(Op.POP, None, [push.result, push.operands[1]], push.span)

    edges: dict[Block, list[Block]] = {}
    for block in filter({home, *entered}.__contains__, region):
        if entered.isdisjoint(block.successors):
            last = max(place for place, each in enumerate(block.instructions) if touches(each))
            block.instructions.insert(last + 1, pop())
            continue
        for successor in block.successors:
            if successor not in entered:
                edges.setdefault(block, []).append(edge := split_edge(block, successor))
                edge.instructions.append(pop())
    lay_out(function, after=edges)
