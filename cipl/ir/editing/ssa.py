"""Give every assignment a variable of its own, and merge them with phis.

    x = 0                       x.1 = 0
    loop: x = add x, 1    =>    loop: x.2 = phi entry: x.1, loop: x.3
                                      x.3 = add x.2, 1

Cytron and others, "Efficiently Computing Static Single Assignment Form" (1991), with phis only for
variables that cross a block's border (Briggs's semi-pruned form), and unused ones removed.

It also repairs. A pass may assign a variable of an SSA function many times, and then call this.
"""

from __future__ import annotations

from collections.abc import Iterable

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Function, Instruction, Phi, substituted
from cipl.ir.types import Value, Variable, zero


def construct_ssa(function: Function, also: Iterable[Variable] = ()) -> None:
    """`also` names variables assigned only once, but not on every path to their uses.

    Where no assignment reaches one of those, it is zero.
    """
    remove_unreachable(function)
    function.is_ssa = True
    sites = _assignment_sites(function)
    renamed = {variable: blocks for variable, blocks in sites.items() if len(blocks) > 1}
    renamed |= {variable: [function.entry, *sites.get(variable, [])] for variable in also}
    if renamed:
        dominators = Dominators(function)
        added = _place_phis(function, renamed, dominators)
        _rename(function, renamed, dominators)
        _remove_unused(function, added)


def _assignment_sites(function: Function) -> dict[Variable, list[Block]]:
    sites = {parameter: [function.entry] for parameter in function.parameters}
    for block in function.blocks:
        for node in block.nodes():
            if node.result:
                sites.setdefault(node.result, []).append(block)
    return sites


def _reads(function: Function, variables: Iterable[Variable]) -> dict[Value, list[Block]]:
    """For each variable, the blocks that may read a value that another block gave it."""
    reads: dict[Value, list[Block]] = {variable: [] for variable in variables}
    for block in function.blocks:
        for phi in block.phis:
            for source, value in phi.incoming.items():
                if isinstance(value, Variable) and value in reads:
                    reads[value].append(source)
        assigned: set[Variable | None] = {phi.result for phi in block.phis}
        for node in (*block.instructions, block.terminator):
            for value in node.operands:
                if isinstance(value, Variable) and value in reads and value not in assigned:
                    reads[value].append(block)
            assigned.add(node.result)
    return reads


def _live_region(sites: list[Block], reads: list[Block], dominators: Dominators) -> range:
    """A subtree of the dominator tree, outside which the variable is dead.

    That is the lowest assignment above all the reads, or else the lowest block above all the
    assignments, since a variable is assigned before it is read.
    """
    subtree = dominators.subtree
    places = [subtree[block].start for block in reads]
    first, last = min(places), max(places)
    covering = [r for block in sites if (r := subtree[block]).start < first and last < r.stop]
    return min(covering, key=len) if covering else subtree[dominators.common(sites)]


def _place_phis(
    function: Function, sites: dict[Variable, list[Block]], dominators: Dominators
) -> list[Phi]:
    frontiers, subtree = dominators.frontiers(), dominators.subtree
    reads = _reads(function, sites)
    merged = {(block, phi.result) for block in function.blocks for phi in block.phis}
    added = []
    for variable, blocks in sites.items():
        if not reads[variable]:
            continue
        region = _live_region(blocks, reads[variable], dominators)[1:]
        pending = [block for block in dict.fromkeys(blocks) if subtree[block].start in region]
        while pending:
            for join in frontiers[pending.pop()]:
                if (join, variable) not in merged and subtree[join].start in region:
                    merged.add((join, variable))
                    phi = Phi(variable, dict.fromkeys(dominators.predecessors[join], variable))
                    join.phis.append(phi)
                    added.append(phi)
                    pending.append(join)
    return added


def _rename(function: Function, variables: Iterable[Variable], dominators: Dominators) -> None:
    current: dict[Variable, Value] = {variable: zero(variable.type) for variable in variables}
    current |= {parameter: parameter for parameter in function.parameters if parameter in current}
    shadowed: dict[Block, dict[Variable, Value]] = {}

    def assign(node: Phi | Instruction, block: Block) -> None:
        if (variable := node.result) in current:
            shadowed[block].setdefault(variable, current[variable])
            current[variable] = node.result = Variable(variable.type, variable.name)

    for block, entering in dominators.traverse():
        if not entering:
            current |= shadowed.pop(block)
            continue
        shadowed[block] = {}
        for phi in block.phis:
            assign(phi, block)
        for instruction in block.instructions:
            instruction.substitute(current)
            assign(instruction, block)
        block.terminator.substitute(current)
        for successor in block.successors:
            for phi in successor.phis:
                phi.incoming[block] = substituted(phi.incoming[block], current)


def _remove_unused(function: Function, phis: list[Phi]) -> None:
    unused: dict[Value | None, Phi] = {phi.result: phi for phi in phis}
    pending = [node for node in function.nodes() if node.result not in unused]
    while pending:
        for operand in pending.pop().operands:
            if isinstance(operand, Variable) and operand in unused:
                pending.append(unused.pop(operand))
    function.remove_definitions(unused)
