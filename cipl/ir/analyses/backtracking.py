"""The lists that a backtracking function uses as a stack of its choices.

    int choose(int n, int list chosen) { ... choose(n - 1, n : chosen) + choose(n - 1, chosen) }

A parameter is such a path if the function passes it on with more or fewer elements in front, and
still needs it when a call of itself has returned.
"""

from __future__ import annotations

from cipl.ir.analyses.calls import own_calls
from cipl.ir.analyses.liveness import liveness
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Function, Instruction, Node
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable


def paths_of(function: Function) -> dict[Variable, list[Instruction]]:
    """For each path, the `cons` instructions that extend it, each after those that it builds on."""
    if not any(p.type.is_list for p in function.parameters) or not (calls := own_calls(function)):
        return {}
    order = [i for block in reverse_postorder(function) for i in block.instructions]
    paths = {}
    for place, parameter in enumerate(function.parameters):
        versions: set[Value | None] = {parameter}
        extensions = []
        for instruction in order if parameter.type.is_list else ():
            if (
                instruction.op in (Op.CONS, Op.TAIL, Op.COPY)
                and instruction.operands[-1] in versions
            ):
                versions.add(instruction.result)
                extensions += [instruction] * (instruction.op is Op.CONS)
        passed = (call.operands[place] for call in calls)
        if (
            extensions
            and all(value in versions or isinstance(value, Constant) for value in passed)
            and _survives_a_call(function, versions)
        ):
            paths[parameter] = extensions
    return paths


def _survives_a_call(function: Function, versions: set[Value | None]) -> bool:
    live_out = liveness(function, versions.__contains__).live_out
    for block in function.blocks:
        live: set[Value | None] = {*live_out[block]}
        nodes: list[Node] = [*block.instructions, block.terminator]
        for node in reversed(nodes):
            live.discard(node.result)
            if live and isinstance(node, Instruction) and node.callee == function.name:
                return True
            live |= versions.intersection(node.operands)
    return False
