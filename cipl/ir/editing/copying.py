"""Copy code: blocks for some of their predecessors, or a function's body in place of a call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from cipl.base.call_stacks import inlined
from cipl.base.source import Span
from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Phi, Return, Terminator
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable


def size(function: Function) -> int:
    return sum(len(block.instructions) + 1 for block in function.blocks)


_UNIQUE = (Op.OPEN_LIST, Op.SUM_BEFORE)


def copy_instruction(old: Instruction) -> Instruction:
    return Instruction(
        old.op, old.result, list(old.operands), old.span, old.global_name, old.callee, old.stages
    )


def copy_terminator(old: Terminator) -> Terminator:
    match old:
        case Jump():
            return Jump(old.target, old.span)
        case Branch():
            return Branch(old.condition, old.if_true, old.if_false, old.span)
        case Return():
            return Return(old.value, old.span)


def can_duplicate(block: Block, limit: int) -> bool:
    """Each `close_list` must keep naming its one `open_list`, and a running total has one place."""
    instructions = block.instructions
    return len(instructions) <= limit and all(i.op not in _UNIQUE for i in instructions)


def duplicate_region(
    successors: Mapping[Block, Sequence[Block]],
    sources: Iterable[Block],
    *,
    goes_around: bool = False,
) -> dict[Block, Block]:
    """Give some predecessors of the first block a copy of these blocks to themselves.

    A copy keeps only the given successors. An edge back to the first block leads to the original,
    unless the copy `goes_around` by itself. The copies assign the same variables, so the caller
    lays them out and then calls `construct_ssa`.
    """
    start = next(iter(successors))
    copies = {block: Block(block.label) for block in successors}
    for block, copy in copies.items():
        copy.phis = [Phi(phi.result, {}, phi.span) for phi in block.phis]
        copy.instructions = list(map(copy_instruction, block.instructions))
        copy.terminator = copy_terminator(block.terminator)
        if len(successors[block]) < len(block.successors):
            copy.terminator = Jump(successors[block][0], block.terminator.span)
    for block, copy in copies.items():
        for old in successors[block]:
            new = copies.get(old, old) if goes_around or old is not start else old
            copy.redirect(old, new)
            for original, phi in zip(old.phis, new.phis, strict=True):
                phi.incoming[copy] = original.incoming[block]
    for source in sources:
        enter_copy(source, start, copies[start])
    return copies


def enter_copy(source: Block, original: Block, copy: Block) -> None:
    """Move an edge from a block to its copy, with the values that it gives the phis."""
    source.redirect(original, copy)
    for old, new in zip(original.phis, copy.phis, strict=True):
        new.incoming[source] = old.incoming.pop(source)


def duplicate_for(predecessor: Block, block: Block) -> Block:
    return duplicate_region({block: block.successors}, [predecessor])[block]


def copy_body(function: Function, arguments: Sequence[Value]) -> list[Block]:
    given = dict(zip(function.parameters, arguments, strict=True))
    return list(copy_blocks(function.blocks, given).values())


def copy_blocks(originals: Iterable[Block], given: Mapping[Variable, Value]) -> dict[Block, Block]:
    """Blocks in SSA form, with variables of their own, and with these values for those from
    outside. Their edges to other blocks stay, and nothing leads to them yet."""
    blocks = {block: Block(block.label) for block in originals}
    fresh = {
        v: Variable(v.type, v.name) for b in blocks for node in b.nodes() if (v := node.result)
    }
    values = {**given, **fresh}
    for old, new in blocks.items():
        for phi in old.phis:
            incoming = {blocks[b]: value for b, value in phi.incoming.items() if b in blocks}
            new.phis.append(Phi(fresh[phi.result], incoming, phi.span))
        for instruction in map(copy_instruction, old.instructions):
            instruction.result = instruction.result and fresh[instruction.result]
            new.instructions.append(instruction)
        new.terminator = copy_terminator(old.terminator)
        for successor in old.successors:
            new.redirect(successor, blocks.get(successor, successor))
        for node in new.nodes():
            node.substitute(values)
    return blocks


def copy_function(function: Function) -> Function:
    """It shares only the parameters with the original."""
    blocks = copy_body(function, function.parameters)
    return Function(
        function.name, function.parameters, function.result, function.span, blocks, True
    )


def change_positions(blocks: Iterable[Block], change: Callable[[Span], Span]) -> None:
    for block in blocks:
        for node in block.nodes():
            node.span = change(node.span)
            if isinstance(node, Instruction) and node.stages:
                node.stages = tuple(each._replace(span=change(each.span)) for each in node.stages)


def inline_calls(function: Function, callees: Mapping[Instruction, Function]) -> None:
    """Cut each block at these calls, and put the callee's body between the halves."""
    # Copy first, since a callee may be the function itself.
    bodies = {call: copy_body(callee, call.operands) for call, callee in callees.items()}
    for call, callee in callees.items():
        change_positions(bodies[call], partial(inlined, function=callee.name, call=call.span))
    layout = []
    for block in function.blocks:
        instructions, terminator = block.instructions, block.terminator
        current = block
        current.instructions = []
        layout.append(block)
        for instruction in instructions:
            if body := bodies.get(instruction):
                current.terminator = Jump(body[0], instruction.span)
                current = _gather_returns(body, instruction)
                layout += [*body, current]
            else:
                current.instructions.append(instruction)
        current.terminator = terminator
        if current is not block:
            for successor in current.successors:
                successor.rename_predecessor(block, current)
    function.blocks = layout
    remove_unreachable(function)  # what follows a callee that never returns


def _gather_returns(body: list[Block], call: Instruction) -> Block:
    assert call.result
    returned = Block("returned")
    returned.phis.append(phi := Phi(call.result, {}, call.span))
    for block in body:
        if isinstance(end := block.terminator, Return):
            phi.incoming[block] = end.value
            block.terminator = Jump(returned, end.span)
    return returned
