"""Tidy the control-flow graph after the other passes.

    branch 1, then, else                =>    jump then
    jump empty ... empty: jump next     =>    jump next
    jump next ... next: (no other way in)     the two become one block

Cooper and Torczon's "Clean" (Engineering a Compiler, chapter 10), extended to phis.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import find_homes
from cipl.ir.cfg import fold_branches, predecessors, ranks
from cipl.ir.model import Block, Function, Instruction, Jump, Module, Phi, substituted
from cipl.ir.operations import Op
from cipl.ir.types import Value
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target


def clean_blocks(module: Module, target: Target) -> bool:
    return sum(map(clean_blocks_in, module.functions.values())) > 0


def clean_blocks_in(function: Function) -> bool:
    if len(function.blocks) == 1:
        return False
    changed = fold_branches(function)
    changed |= _merge_chains(function)
    if _bypass_empty_blocks(function):
        _merge_chains(function)
        changed = True
    if changed:
        propagate_copies_in(function)
    return changed


def _merge_chains(function: Function) -> bool:
    sources = predecessors(function)
    followers = {
        block: None
        for block, ways_in in sources.items()
        if len(ways_in) == 1 and isinstance(ways_in[0].terminator, Jump)
    }
    if not followers:
        return False
    function.blocks = [block for block in function.blocks if block not in followers]
    for block in function.blocks:
        last = block
        while isinstance(end := last.terminator, Jump) and end.target in followers:
            last = end.target
            block.instructions += [Instruction(Op.COPY, p.result, p.operands) for p in last.phis]
            block.instructions += last.instructions
        if last is not block:
            block.terminator = last.terminator
            for successor in block.successors:
                successor.rename_predecessor(last, block)
    return True


def _bypass_empty_blocks(function: Function) -> bool:
    if not any(map(_is_empty, function.blocks[1:])):
        return False
    sources = {block: dict.fromkeys(ways) for block, ways in predecessors(function).items()}
    needed = _needing_their_phis(function)
    changed = False
    rank = ranks(function)
    needed |= _loop_entrances(rank)
    # Backwards, so that each edge moves once along a chain of empty blocks.
    for block in list(rank)[:0:-1]:
        if block in needed or not _is_empty(block):
            continue
        (target,) = block.successors
        for source in list(sources[block]):
            if _bypass(source, block, target, source in sources[target]):
                del sources[block][source]
                sources[target][source] = None
                changed = True
        if not sources[block]:
            del sources[target][block]
            target.forget_predecessor(block)
    function.blocks[1:] = [block for block in function.blocks[1:] if sources[block]]
    return changed


def _is_empty(block: Block) -> bool:
    end = block.terminator
    return not block.instructions and isinstance(end, Jump) and end.target is not block


def _loop_entrances(rank: dict[Block, int]) -> set[Block]:
    """Headers, and the blocks that enter them. Without those, nested loops would run together."""
    edges = [(source, target) for source in rank for target in source.successors]
    headers = {target for source, target in edges if rank[target] <= rank[source]}
    return headers | {s for s, target in edges if target in headers and rank[s] < rank[target]}


def _needing_their_phis(function: Function) -> set[Block]:
    """The blocks with a phi that is used for more than handing it on to the next block's phi."""
    homes = find_homes(block for block in function.blocks if not block.instructions)
    used: set[Value] = set()
    for node in function.nodes() if homes else ():
        if isinstance(node, Phi):
            used.update(v for source, v in node.incoming.items() if homes.get(v) is not source)
        else:
            used.update(node.operands)
    return {home for variable, home in homes.items() if variable in used}


def _bypass(source: Block, empty: Block, target: Block, is_parallel: bool) -> bool:
    """`is_parallel` says that the source's other arm goes to the target already."""
    own = {phi.result: phi.incoming[source] for phi in empty.phis}
    values = [substituted(phi.incoming[empty], own) for phi in target.phis]
    if is_parallel and values != [phi.incoming[source] for phi in target.phis]:
        return False
    for phi, value in zip(target.phis, values, strict=True):
        phi.incoming[source] = value
    empty.forget_predecessor(source)
    source.redirect(empty, target)
    if is_parallel:
        source.jump_to(target)
    return True
