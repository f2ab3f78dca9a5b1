"""Make lists late, and be done with them early. Native code then allocates and counts less.

    %rest = tail %l                    %x = head %l
    %x = head %l                       %rest = tail %l         (%rest can inherit the reference)
    %path = cons %x, %done      =>     branch %leaf, then, else
    branch %leaf, then, else           else: %path = cons %x, %done
    else: call @search, %path                call @search, %path

Each move is right under its condition:

- A `head` moves up to a `tail` of the same list that dominates it, for the list is not empty there.
  A phi of which only the head is read becomes a phi of heads, if each list has such a `tail`.
- A `cons` has no effect, so it moves down to a block that dominates its uses, but into no loop.
- A `cons` on the empty list, of which the only use is to close an open list, becomes an `append`.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import find_definitions, find_users
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.model import Block, Function, Instruction, Module, Node, Phi
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Value, Variable
from cipl.passes.target import Target

_MOVED = frozenset({Op.TAIL, Op.CONS})


def shorten_lifetimes(module: Module, target: Target) -> bool:
    changed = False
    for function in module.functions.values():
        if any(each.op in _MOVED for each in function.instructions()):
            dominators = Dominators(function)
            changed |= _Heads(function, dominators).hoist()
            changed |= _append_last_elements(function)
            changed |= _sink_conses(function, dominators)
    return changed


def _is_head(node: Node) -> bool:
    return isinstance(node, Instruction) and node.op is Op.HEAD


class _Heads:
    def __init__(self, function: Function, dominators: Dominators) -> None:
        self._function = function
        self._dominators = dominators
        self._tails: dict[Value, list[tuple[Block, Instruction]]] = {}
        """Of each list, so far in reverse postorder."""
        self._heads: dict[Instruction, Instruction] = {}
        """What goes before a `tail`."""
        self._replaced: dict[Variable, Value] = {}

    def hoist(self) -> bool:
        for block in self._dominators.order:
            for each in block.instructions:
                if each.op is Op.TAIL:
                    self._tails.setdefault(each.operands[0], []).append((block, each))
                elif each.op is Op.HEAD and (tail := self._tail_above(each.operands[0], block)):
                    assert each.result
                    self._replaced[each.result] = self._head_before(tail)
        users = find_users(self._function.blocks)
        gone: set[Value | None] = set()
        for block in self._function.blocks:
            for phi in [*block.phis]:
                heads = users.get(phi.result, [])
                if heads and all(map(_is_head, heads)) and self._carry_head(block, phi, heads):
                    gone.add(phi.result)
        for block in self._function.blocks if self._replaced else ():
            pairs = ((self._heads.get(each), each) for each in block.instructions)
            block.instructions = [each for pair in pairs for each in pair if each]
        self._function.remove_definitions({*gone, *self._replaced})
        self._function.substitute(self._replaced)
        return bool(self._replaced)

    def _tail_above(self, whole: Value, block: Block) -> Instruction | None:
        tails = self._tails.get(whole, ())
        return next((tail for home, tail in tails if self._dominators.dominates(home, block)), None)

    def _head_before(self, tail: Instruction) -> Variable:
        element = Variable(tail.operands[0].type.element)
        head = self._heads.setdefault(
            tail, Instruction(Op.HEAD, element, [*tail.operands], tail.span)
        )
        assert head.result
        return head.result

    def _carry_head(self, block: Block, phi: Phi, heads: list[Node]) -> bool:
        tails = {source: self._tail_above(value, source) for source, value in phi.incoming.items()}
        if None in tails.values():
            return False
        element = Variable(phi.result.type.element)
        incoming: dict[Block, Value] = {
            source: self._head_before(tail) for source, tail in tails.items() if tail
        }
        block.phis.append(Phi(element, incoming, phi.span))
        self._replaced |= {head.result: element for head in heads if head.result}
        return True


def _append_last_elements(function: Function) -> bool:
    """Otherwise the last element gets a chunk of its own, and the others are copied to it."""
    if all(each.op is not Op.CLOSE_LIST for each in function.instructions()):
        return False
    definitions, users = find_definitions(function.blocks), find_users(function.blocks)
    changed = False
    for block in function.blocks:
        for closer in [each for each in block.instructions if each.op is Op.CLOSE_LIST]:
            first, last, rest = closer.operands
            match definitions.get(rest):
                case Instruction(Op.CONS, _, [element, Constant() as empty]) as cons if (
                    len(users[rest]) == 1 and cons in block.instructions
                ):
                    block.instructions.remove(cons)
                    block.instructions.insert(block.instructions.index(closer), cons)
                    cons.op, cons.operands = Op.APPEND, [last, element]
                    closer.operands = [first, rest, empty]
                    changed = True
    return changed


def _sink_conses(function: Function, dominators: Dominators) -> bool:
    """The last first, so that the conses of a chain follow one another."""
    users = find_users(function.blocks)
    homes = {node: block for block in function.blocks for node in block.nodes()}
    changed = False
    for block in reversed(dominators.order):
        for cons in [each for each in reversed(block.instructions) if each.op is Op.CONS]:
            places: set[Block] = set()
            for user in users.get(cons.result, ()) if cons.result else ():
                ways = user.incoming.items() if isinstance(user, Phi) else ()
                places |= {way for way, value in ways if value is cons.result} or {homes[user]}
            lowest = dominators.common(places) if places else block
            if (target := _outside_loops(dominators, block, lowest)) is not block:
                block.instructions.remove(cons)
                target.instructions.insert(0, cons)
                homes[cons] = target
                changed = True
    return changed


def _outside_loops(dominators: Dominators, upper: Block, lower: Block) -> Block:
    """The lowest block on the way down that runs no more often than `upper`, if that is near."""
    while lower is not upper and (between := dominators.between(upper, lower)) is not None:
        if lower not in between:
            return lower
        lower = dominators.parent[lower]
    return upper
