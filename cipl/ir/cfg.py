"""The control-flow graph: its orders, its edges backwards, and edits that keep phis in step."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence

from cipl.ir.model import Block, Branch, Function, Jump
from cipl.ir.types import Constant


def predecessors(function: Function) -> dict[Block, list[Block]]:
    result: dict[Block, list[Block]] = {block: [] for block in function.blocks}
    for block in function.blocks:
        for successor in block.successors:
            result[successor].append(block)
    return result


def reverse_postorder(function: Function) -> list[Block]:
    """The reachable blocks, each before its successors except along a loop's back edge."""
    if len(function.blocks) == 1:
        return [function.entry]
    order: list[Block] = []
    seen = {function.entry}
    path = [(function.entry, reversed(function.entry.successors))]
    while path:
        block, unvisited = path[-1]
        for successor in unvisited:
            if successor not in seen:
                seen.add(successor)
                path.append((successor, reversed(successor.successors)))
                break
        else:
            order.append(block)
            path.pop()
    order.reverse()
    return order


def ranks(function: Function) -> dict[Block, int]:
    """Each block's place in reverse postorder. An edge goes back if it leads to no later place."""
    return {block: place for place, block in enumerate(reverse_postorder(function))}


def fold_branches(function: Function) -> bool:
    """Make a jump of each branch that can go only one way, and drop what is then unreachable."""
    changed = False
    for block in function.blocks:
        if isinstance(end := block.terminator, Branch):
            if isinstance(end.condition, Constant):
                block.jump_to(end.taken(end.condition))
            elif end.if_true is end.if_false:
                block.jump_to(end.if_true)
            changed |= block.terminator is not end
    if changed:
        remove_unreachable(function)
    return changed


def remove_unreachable(function: Function) -> bool:
    reachable = set(reverse_postorder(function))
    if len(reachable) == len(function.blocks):
        return False
    for block in function.blocks:
        if block not in reachable:
            for successor in block.successors:
                if successor in reachable:
                    successor.forget_predecessor(block)
    function.blocks = [block for block in function.blocks if block in reachable]
    return True


def split_edge(source: Block, target: Block) -> Block:
    """Put an empty block on an edge. The caller gives it a place in the function's layout."""
    middle = Block("edge")
    middle.terminator = Jump(target, source.terminator.span)
    source.redirect(target, middle)
    target.rename_predecessor(source, middle)
    return middle


def split_block(block: Block, place: int, label: str) -> Block:
    """Move what follows a place to a new block. The caller gives that a place in the layout."""
    rest = Block(label)
    block.instructions, rest.instructions = block.instructions[:place], block.instructions[place:]
    rest.terminator, block.terminator = block.terminator, Jump(rest, block.terminator.span)
    for successor in rest.successors:
        successor.rename_predecessor(block, rest)
    return rest


def has_cycle(function: Function) -> bool:
    # The layout is usually proof enough that there is none.
    return _goes_back(function.blocks) and _goes_back(reverse_postorder(function))


def _goes_back(order: list[Block]) -> bool:
    seen = set()
    for block in order:
        seen.add(block)
        if not seen.isdisjoint(block.successors):
            return True
    return False


def loop_headers(function: Function) -> list[Block]:
    """The blocks that an edge goes back to, in reverse postorder."""
    rank = ranks(function)
    targets = {
        target for block in rank for target in block.successors if rank[target] <= rank[block]
    }
    return [block for block in rank if block in targets]


def reached_from(start: Block, avoiding: Container[Block] = ()) -> list[Block]:
    """A block, and those that it leads to without entering any of `avoiding`."""
    reached, seen = [start], {start}
    for block in reached:
        found = [each for each in block.successors if each not in seen and each not in avoiding]
        seen.update(found)
        reached += found
    return reached


def leading_to(
    ends: Iterable[Block], sources: Mapping[Block, list[Block]], avoiding: Container[Block] = ()
) -> set[Block]:
    """The blocks from which one of `ends` is reached without entering any of `avoiding`."""
    found, pending = set(), list(ends)
    while pending:
        if (block := pending.pop()) not in found and block not in avoiding:
            found.add(block)
            pending += sources[block]
    return found


def lay_out(
    function: Function,
    before: Mapping[Block, Sequence[Block]] | None = None,
    after: Mapping[Block, Sequence[Block]] | None = None,
) -> None:
    """Give new blocks their places beside old ones, all in one sweep."""
    before, after = before or {}, after or {}
    function.blocks = [
        block
        for old in function.blocks
        for block in (*before.get(old, ()), old, *after.get(old, ()))
    ]
