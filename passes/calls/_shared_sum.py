"""Let the inlined copies of a recursion add to one sum, rather than each to a sum of its own.

    f(x):       s = 0; loop { s = s + f(y) }; return s
    f(x, s):           loop { s = f(y, s) };  return s

One register then serves every level. Wrapping ints add up the same in any order, so this is right
if the sum starts at a constant, and is only added to, merged with itself and returned.
"""

from __future__ import annotations

from cipl.ir.analyses.calls import own_calls
from cipl.ir.analyses.def_use import find_phis, find_users
from cipl.ir.model import Function, Instruction, Node, Phi, Return
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value, Variable, integer

_ZERO = integer(0)


def take_sum(copy: Function) -> bool:
    """Give a copy one more parameter, which it adds to its result. False if it has no such sum."""
    users = find_users(copy.blocks)
    for phi in find_phis(copy.blocks).values() if copy.result is Type.INT else ():
        if phi.operands.count(_ZERO) == 1 and (sums := _sums_from(phi, users)):
            copy.parameters = [*copy.parameters, start := Variable(Type.INT, phi.result.name)]
            phi.incoming = {b: start if v == _ZERO else v for b, v in phi.incoming.items()}
            for block in copy.blocks:
                if isinstance(end := block.terminator, Return) and end.value not in sums:
                    total = Variable(Type.INT)
                    block.instructions.append(
                        Instruction(Op.ADD, total, [start, end.value], end.span)
                    )
                    end.value = total
            return True
    return False


def _sums_from(first: Phi, users: dict[Value, list[Node]]) -> set[Value]:
    """The values that hold the phi's zero exactly once. Empty if anything else reads one."""
    nodes: dict[Node, None] = {first: None}
    pending = [first.result]
    while pending:
        for user in users.get(pending.pop(), ()):
            if user.result and user not in nodes:
                pending.append(user.result)
            nodes[user] = None
    sums: set[Value] = {node.result for node in nodes if node.result}

    def keeps_it(node: Node) -> bool:
        others = [value for value in node.operands if value not in sums]
        if isinstance(node, Instruction):
            return node.op is Op.ADD and len(others) == 1
        return isinstance(node, Phi | Return) and others == [_ZERO] * (node is first)

    return sums if all(map(keeps_it, nodes)) else set()


def pass_sums(function: Function) -> None:
    """Give each call of itself the operand for `take_sum`: what its result is added to, or zero."""
    users, phis = find_users(function.blocks), find_phis(function.blocks)
    homes = {each: block for block in function.blocks for each in block.instructions}
    for call in own_calls(function):
        assert call.result
        start: Value = _ZERO
        match users.get(call.result):
            case [Instruction(Op.ADD, _, operands) as add] if homes[add] is homes[call]:
                # A phi that the addition can see is there before the call too.
                if (other := operands[operands[0] is call.result]) in phis:
                    start, add.op, add.operands = other, Op.COPY, [call.result]
        call.operands.append(start)
