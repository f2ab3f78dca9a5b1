"""Count the elements that a loop copies from the front of a list, and copy them all at its end.

    loop: %last = phi %first, %next                 loop: %n = phi 0, %next
          %rest = phi %l, (tail %rest)                    %rest = phi %l, (tail %rest)
          %next = append %last, (head %rest)   =>         %next = add %n, 1
    done: %r = close_list %first, %last, %end       done: %r = splice %l, %n, %end

After `loop_recursion`, every function with `return ?l : f(!l)` has such a loop: those that insert,
remove or replace an element, and those that join two lists. What is left of the loop only searches.
The `splice` changes the list in place where nothing else holds it.

It is right under these conditions:

1. The open list is empty when the loop starts, and only the loop adds to it.
2. One list variable of the loop, the cursor, moves on by one element for each `append`, and what is
   appended is the element that it passes. So the open list is always the front of the cursor's
   first value. `_follows` checks this from the header to each latch.
3. Nothing that may take much memory runs between the loop and a `close_list`, since the whole list
   now lives until then. Inside the loop, its front only takes the place of the copy.

The count is read as unsigned, and the runtime has no room for 2^32 elements.
"""

from __future__ import annotations

from itertools import takewhile

from cipl.ir.analyses.def_use import find_definitions, find_homes, find_users
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.effects import Effects
from cipl.ir.analyses.induction import Induction, Offset
from cipl.ir.analyses.loops import Loop, find_loops
from cipl.ir.cfg import leading_to
from cipl.ir.model import Function, Instruction, Module, Phi
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.target import Target


def splice_prefixes(module: Module, target: Target) -> bool:
    functions = [
        function
        for function in module.functions.values()
        if any(each.op is Op.APPEND for each in function.instructions())
    ]
    if not functions:
        return False
    effects = Effects(module)
    return sum(_Splicer(function, effects).run() for function in functions) > 0


class _Splicer:
    def __init__(self, function: Function, effects: Effects) -> None:
        self._function = function
        self._effects = effects
        self._dominators = Dominators(function)
        self._loops = find_loops(self._dominators)
        self._definitions = find_definitions(function.blocks)
        self._users = find_users(function.blocks)
        self._homes = find_homes(function.blocks)
        self._counts: dict[Variable, Value] = {}
        """What stands for each value of an open list."""
        self._gone: set[Value | None] = set()

    def run(self) -> bool:
        for loop in self._loops:
            for phi in loop.header.phis if len(loop.entries) == 1 else ():
                opener = self._definitions.get(phi.incoming[loop.entries[0]])
                if opener and opener.op is Op.OPEN_LIST:
                    self._try(loop, opener, phi)
        self._function.substitute(self._counts)
        self._function.remove_definitions(self._gone)
        return bool(self._gone)

    def _try(self, loop: Loop, opener: Instruction, last: Phi) -> None:
        assert opener.result
        lengths: dict[Value, int] = {last.result: 0}
        """The elements that this iteration has added."""
        appends, closers = [], []
        for value in (values := [last.result]):
            for user in self._users.get(value, ()):
                if isinstance(user, Instruction) and user.op is Op.CLOSE_LIST:
                    closers.append(user)
                elif isinstance(user, Instruction) and user.op is Op.APPEND and user.result:
                    appends.append(user)
                    values.append(user.result)
                    lengths[user.result] = lengths[value] + 1
                elif user is not last:
                    return
        if {*self._users[opener.result]} != {last, *closers} or self._allocates(loop, closers):
            return
        induction = Induction(loop)
        for cursor in loop.header.phis:
            if self._follows(loop, induction, cursor, last, appends, lengths):
                self._count(opener, last, appends)
                for closer in closers:
                    self._splice(closer, cursor.incoming[loop.entries[0]])
                return

    def _follows(
        self,
        loop: Loop,
        induction: Induction,
        cursor: Phi,
        last: Phi,
        appends: list[Instruction],
        lengths: dict[Value, int],
    ) -> bool:
        """Whether the cursor is always as far along as the open list is long."""
        pairs = [(last.incoming[latch], cursor.incoming[latch]) for latch in loop.latches]
        for append in appends:
            head = self._definitions.get(append.operands[1])
            if not head or head.op is not Op.HEAD:
                return False
            pairs.append((append.operands[0], head.operands[0]))
        return cursor.result.type is last.result.type and all(
            built in lengths
            and induction.offsets.get(rest) == Offset(cursor.result, lengths[built])
            for built, rest in pairs
        )

    def _allocates(self, loop: Loop, closers: list[Instruction]) -> bool:
        """Whether a call or another loop may, from the start of the last iteration to a closer."""
        others = [each.blocks for each in self._loops if loop.header not in each.blocks]
        ends = {self._homes[closer.result] for closer in closers if closer.result}
        for block in {loop.header, *leading_to(ends, self._dominators.predecessors, {loop.header})}:
            before = takewhile(lambda each: each not in closers, block.instructions)
            for each in filter(self._effects.allocates, before):
                if each.callees or any(block in other for other in others):
                    return True
        return False

    def _count(self, opener: Instruction, last: Phi, appends: list[Instruction]) -> None:
        assert opener.result
        self._gone.add(opener.result)
        self._counts[opener.result] = integer(0)
        for append in appends:
            append.op, append.operands[1] = Op.ADD, integer(1)
        nodes: list[Phi | Instruction] = [last, *appends]
        for node in nodes:
            assert node.result
            self._counts[node.result] = count = Variable(Type.INT, "count")
            node.result = count

    def _splice(self, closer: Instruction, whole: Value) -> None:
        """It takes in a `cons` that makes the rest, which would otherwise fork the list."""
        _, count, rest = closer.operands
        ending = [rest]
        cons = self._definitions.get(rest)
        if cons and cons.op is Op.CONS and len(self._users[rest]) == 1:
            is_near = closer.result and self._homes[rest] is self._homes[closer.result]
            if is_near or isinstance(cons.operands[1], Constant):
                ending = cons.operands
                self._gone.add(rest)
        closer.op, closer.operands = Op.SPLICE, [whole, count, *ending]
