"""The lists that a backtracking function uses as a stack of its choices.

    int choose(int n, int list chosen) { ... choose(n - 1, n : chosen) + choose(n - 1, chosen) }

A parameter is such a path if the function passes it on with more or fewer elements in front, and
still needs it when a call of itself has returned. That only says where `push` and `pop` pay.

A `push` may write the slot below its list without taking a reference, and its `pop` gives the slot
back if the chunk has only one. That is right under these conditions:

1. Somebody else holds a reference to the list from the `push` to the `pop`. So the list is a
   parameter that the function only borrows, or a pushed list, or a tail of one of those.
2. On every path from a `push` there is exactly one `pop`, before the function returns and before
   that `push` runs again. It names the same list.
3. A list is popped only after all that were pushed on it.
4. A pushed list, or a tail of it, is used after its `pop` only if it was retained before. Whatever
   keeps it then shows in the count, and the slot stays in use.

`broken_stack_conditions` checks the first three, and the fourth for the pushed list itself. For its
tails that is the rule of every borrowed value, which the runtime's checking mode watches.
"""

from __future__ import annotations

from collections.abc import Iterator

from cipl.ir.analyses.calls import own_calls
from cipl.ir.analyses.def_use import find_definitions
from cipl.ir.analyses.liveness import liveness
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Block, Function, Instruction, Node, Return
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable

_SHORTENING = (Op.TAIL, Op.NEAR_TAIL, Op.ADVANCE, Op.COPY)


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


def broken_stack_conditions(function: Function) -> Iterator[tuple[Node, str]]:
    """For the verifier, once the reference counts are placed."""
    definitions = find_definitions(function.blocks)
    pushes = {result: each for result, each in definitions.items() if each.op is Op.PUSH}
    if not any(each.op in (Op.PUSH, Op.POP) for each in function.instructions()):
        return

    def base(push: Instruction) -> Value:
        """The list of which it extends a tail."""
        value = push.operands[1]
        while (made := definitions.get(value)) and made.op in _SHORTENING:
            value = made.operands[0]
        return value

    paths = {base(push) for push in pushes.values()}.intersection(function.parameters)
    live_out = liveness(function, pushes.__contains__).live_out
    open_on_entry: dict[Block, set[Value]] = {function.entry: set()}
    for block in reverse_postorder(function):
        pushed = set(open_on_entry[block])
        for place, each in enumerate(block.instructions):
            if each.op in (Op.RELEASE, Op.ADVANCE) and each.operands[0] in pushed | paths:
                yield each, "gives up a list that is only borrowed"
            elif each.op is Op.PUSH and each.result:
                if base(each) not in pushed | paths:
                    yield each, "extends a list that nothing is known to hold"
                pushed.add(each.result)
            elif each.op is Op.POP:
                popped, rest = each.operands
                if popped not in pushed or pushes[popped].operands[1] is not rest:
                    yield each, "undoes no `push` that is still open"
                pushed.discard(popped)
                if any(base(pushes[other]) is popped for other in pushed):
                    yield each, "comes before the `pop` of a longer list"
                is_needed = popped in live_out[block] or any(
                    popped in node.operands
                    for node in (*block.instructions[place + 1 :], block.terminator)
                )
                if is_needed and not _retains(block.instructions[place - 1], popped):
                    yield each, "frees the slot of a list that is used again"
        if isinstance(block.terminator, Return) and pushed:
            yield block.terminator, "leaves a `push` without its `pop`"
        for successor in block.successors:
            if open_on_entry.setdefault(successor, pushed) != pushed:
                yield block.terminator, "meets a path with other lists pushed"


def _retains(instruction: Instruction, value: Value) -> bool:
    return instruction.op is Op.RETAIN and instruction.operands == [value]
