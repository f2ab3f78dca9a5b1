"""One iteration of a loop as a function of its own, and what moves steadily from one to the next.

The copy takes the loop's variables as parameters. It returns 0 where the loop is left and 1 where
it goes on. A list that loses one element in each iteration is a *cursor*, and an int that grows by
a fixed amount is a *counter*. Both can be had from the number of the iteration, so they need not
wait for the iteration before. The loop's other variables are for `_reductions`.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.ir.analyses.conditions import SWAPPED, comparison
from cipl.ir.analyses.def_use import find_definitions, find_homes
from cipl.ir.analyses.induction import Offset, Offsets, find_offsets
from cipl.ir.analyses.loops import Loop
from cipl.ir.cfg import predecessors, reverse_postorder, split_edge
from cipl.ir.editing.copying import copy_blocks
from cipl.ir.kernel_body import stops
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Phi, Return
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.scalar.propagate_constants import propagate_constants_in
from cipl.passes.scalar.propagate_copies import propagate_copies_in

FURTHEST_LOOK = 4
"""Tails of a cursor that one iteration may take. A list that counts as long has more elements."""

_ON_CURSORS = (Op.HEAD, Op.TAIL, Op.IS_EMPTY, Op.CHECK_LIST)


class Obstacle(Exception):
    """The message says why, as the end of a sentence about the loop."""


class Dependence(Obstacle):
    def __init__(self, variable: Variable) -> None:
        super().__init__(f"needs the value that the iteration before gave {named(variable)}")
        self.variable = variable


class Bound(NamedTuple):
    """The loop goes on while `counter + lead` has not come to `limit`, moving by `stride`."""

    counter: Variable
    lead: int
    stride: int
    limit: Value


class Iteration:
    def __init__(self, function: Function, loop: Loop) -> None:
        self.span = loop.header.terminator.span
        self.number = Variable(Type.INT, "n")
        self.body = Function(f"{function.name}.walk", [], Type.INT, self.span, is_ssa=True)
        self.state: dict[Variable, Phi] = {}
        """The parameter for each of the loop's variables."""
        self.invariants: dict[Variable, Variable] = {}
        """The parameter for each variable from outside the loop."""
        self.latch = Block("next")
        self.latch.terminator = Return(integer(1), self.span)
        self.carried: dict[Variable, Instruction] = {}
        """Until it is classified, each variable's next value is the operand of an instruction
        in the latch, which keeps it up to date while passes work on the copy."""
        self.cursors: list[Variable] = []
        self.elements: dict[tuple[Variable, int], Variable] = {}
        """The parameter for the head of a cursor after so many tails."""
        self.heads: dict[Variable, Value] = {}
        """For each parameter that is the head of a list from outside the loop, that list."""
        self.deepest = 1
        self.counters: dict[Variable, Offset] = {}
        self.bound: Bound | None = None
        self._copy(loop)

    def next_value(self, variable: Variable) -> Value:
        return self.carried[variable].operands[0]

    def mark_classified(self, variable: Variable) -> None:
        self.latch.instructions.remove(self.carried.pop(variable))

    def _copy(self, loop: Loop) -> None:
        body, homes = self.body, find_homes(loop.blocks)
        used = (value for block in loop.blocks for node in block.nodes() for value in node.operands)
        outer = (value for value in used if isinstance(value, Variable) and value not in homes)
        self.invariants = {value: Variable(value.type, value.name) for value in outer}
        copies = copy_blocks(loop.blocks, self.invariants)
        start, inside = copies[loop.header], set(copies.values())
        body.blocks = [entry := Block("entry")]
        entry.terminator = Jump(start, self.span)
        for block in copies.values():
            body.blocks.append(block)
            block.redirect(start, self.latch)
            for successor in block.successors:
                if successor not in inside and successor is not self.latch:
                    body.blocks.append(stop := Block("stop"))
                    stop.terminator = Return(integer(0), block.terminator.span)
                    block.redirect(successor, stop)
        self.latch.phis, start.phis = start.phis, []
        for phi, original in zip(self.latch.phis, loop.header.phis, strict=True):
            variable, phi.result = phi.result, Variable(phi.result.type, phi.result.name)
            self.state[variable] = original
            self.carried[variable] = Instruction(Op.COPY, None, [phi.result], self.span)
        self.latch.instructions = list(self.carried.values())
        body.blocks.append(self.latch)
        body.parameters = [*self.state, *self.invariants.values()]
        # With a block on each edge from a branch to a join, what happens on an edge has a place.
        for join, sources in predecessors(body).items():
            for source in sources if len(sources) > 1 else ():
                if len(source.successors) > 1:
                    body.blocks.insert(body.blocks.index(source) + 1, split_edge(source, join))
        propagate_copies_in(body)

    def offsets(self) -> Offsets:
        return find_offsets(reverse_postorder(self.body), self.state, set(self.invariants.values()))

    def find_cursors(self) -> None:
        """Replace their heads by parameters. A walk keeps away from the end of each list, so no
        test finds it empty, and no check fails."""
        offsets, looked_at = self.offsets(), set()
        while tests := self._on_lists(offsets, Op.IS_EMPTY):
            for test in tests:
                looked_at.add(offsets[test.operands[0]])
                test.op, test.operands = Op.COPY, [integer(0)]
            propagate_constants_in(self.body)
            if self.latch not in self.body.blocks:
                raise Obstacle("goes on only with an empty list")
            propagate_copies_in(self.body)
            offsets = self.offsets()
        uses = self._on_lists(offsets, *_ON_CURSORS)
        looked_at.update(offsets[each.operands[0]] for each in uses)
        for variable in filter({offset.base for offset in looked_at}.__contains__, self.state):
            if offsets.get(self.next_value(variable)) != Offset(variable, 1):
                raise Obstacle(f"does not take one element of {named(variable)} in each iteration")
            self.cursors.append(variable)
            self.mark_classified(variable)
        on_cursors = {value: at for value, at in offsets.items() if at.base in self.cursors}
        self.deepest = max([1, *(offset.amount for offset in on_cursors.values())])
        if self.deepest > FURTHEST_LOOK:
            raise Obstacle("looks too far ahead in its list")
        heads: dict[Variable, Value] = {}
        for each in uses:
            if each.op is Op.HEAD and each.result:
                heads[each.result] = self._element(*offsets[each.operands[0]][:2])
        for cursor in self.cursors:
            # The walk leaves one more element than it visits.
            self._element(
                cursor, max(at.amount for at in on_cursors.values() if at.base is cursor) - 1
            )
        for block in self.body.blocks:
            block.phis = [phi for phi in block.phis if phi.result not in on_cursors]
            block.instructions = [each for each in block.instructions if each not in uses]
        self.body.substitute(heads)
        if any(value in on_cursors for node in self.body.nodes() for value in node.operands):
            self._let_trailing_go(on_cursors)
        propagate_copies_in(self.body)

    def _let_trailing_go(self, on_cursors: Offsets) -> None:
        """A variable that only remembers where a cursor was may be overwritten with anything."""
        for instruction in self.carried.values():
            if instruction.operands[0] in on_cursors:
                instruction.operands = [Constant(None, instruction.operands[0].type)]
        if any(value in on_cursors for node in self.body.nodes() for value in node.operands):
            raise Obstacle("uses more of its list than the next few elements")

    def _on_lists(self, offsets: Offsets, *ops: Op) -> list[Instruction]:
        return [i for i in self.body.instructions() if i.op in ops and i.operands[0] in offsets]

    def _element(self, cursor: Variable, depth: int) -> Variable:
        return self.elements.setdefault((cursor, depth), Variable(cursor.type.element, "x"))

    def find_invariant_heads(self) -> None:
        """The caller makes sure that these lists are not empty."""
        for outer, own in list(self.invariants.items()):
            uses = [each for each in self.body.instructions() if own in each.operands]
            if (
                own.type.is_list
                and uses
                and {Op.HEAD, Op.CHECK_LIST}.issuperset(i.op for i in uses)
            ):
                self.heads[head := Variable(own.type.element, own.name)] = outer
                self.body.parameters.append(head)
                self.body.substitute({each.result: head for each in uses if each.result})
                for block in self.body.blocks:
                    block.instructions = [each for each in block.instructions if each not in uses]

    def find_counters(self) -> None:
        offsets = self.offsets()
        for variable in list(self.carried):
            offset = offsets.get(self.next_value(variable))
            is_own = offset and offset.base is variable
            if offset and is_own and (variable.type is Type.INT or not offset.amount):
                self.counters[variable] = offset
                self.mark_classified(variable)

    def take_bound(self) -> None:
        """Remove one test of a counter against an invariant. The caller keeps within `bound`."""
        offsets, definitions = self.offsets(), find_definitions(self.body.blocks)
        for block in self.body.blocks:
            end = block.terminator
            if not isinstance(end, Branch) or stops(end.if_true) == stops(end.if_false):
                continue
            op, left, right = comparison(end.condition, not stops(end.if_true), definitions)
            if right in offsets and left not in offsets:
                op, left, right = SWAPPED[op], right, left
            offset = offsets.get(left)
            is_invariant = isinstance(right, Constant) or right in self.invariants.values()
            if not (offset and is_invariant and (pace := self.counters.get(offset.base))):
                continue
            if left.type is not Type.INT or {offset.unit, pace.unit} != {integer(1)}:
                continue
            towards = (Op.LT, Op.LE) if pace.amount > 0 else (Op.GT, Op.GE)
            if pace.amount and op in (*towards, Op.NE):
                self.bound = Bound(offset.base, offset.amount, pace.amount, right)
                end.condition = integer(int(stops(end.if_false)))
                propagate_constants_in(self.body)
                return

    def number_counters(self) -> None:
        """From here on, the parameter of a counter holds its value in the first iteration."""
        start, now = [], {}
        for counter, (_, amount, unit) in self.counters.items():
            if amount:
                stride, moved = Variable(Type.INT), Variable(Type.INT)
                now[counter] = Variable(Type.INT, counter.name)
                start += [
                    Instruction(Op.MUL, stride, [unit, integer(amount)], self.span),
                    Instruction(Op.MUL, moved, [self.number, stride], self.span),
                    Instruction(Op.ADD, now[counter], [counter, moved], self.span),
                ]
        self.body.substitute(now)
        self.body.entry.instructions[:0] = start


def named(variable: Variable) -> str:
    return f"`{variable.name}`" if variable.name else "a variable"
