"""Write the code that runs a `Walk` in front of its loop, for as long as that is worth it."""

from __future__ import annotations

from cipl.ir.builder import Builder
from cipl.ir.cfg import lay_out, split_block, split_edge
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.kernel_body import MORE
from cipl.ir.model import Block, Branch, Function, Instruction, Phi
from cipl.ir.operations import Effect, Op
from cipl.ir.types import Type, Value, Variable, integer
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.vectorise._planning import Walk

FEWEST_ITERATIONS = 48
"""Of a count, or in rounds. Fewer are done sooner than a kernel starts and ends. A skip leaves
up to `FURTHEST_LOOK + 1` iterations to its loop, so neither this nor `LONG_RUN` may be less."""
WARM_UP = 16
"""Scalar iterations before a kernel that speculates. Flags often change in the first few."""
PAUSE = 64
"""Scalar iterations until the kernel is tried again, if the loop has gone on after it stopped."""
COSTLY_WARM_UP = 64
"""The same for a costly search, whose kernel takes long to start."""

INT = Type.INT
_NO_LIMIT = integer(2**31 - 1)


def put_in_front(function: Function, walks: list[Walk]) -> None:
    # All of these first, since one loop may lead straight into the next, and is about to change.
    preheaders = {walk: walk.loop.preheader() for walk in walks}
    before = {}
    for walk, preheader in preheaders.items():
        added = [] if preheader in function.blocks else [preheader]
        before[walk.loop.header] = added + _VectorLoop(walk).write(preheader)
    lay_out(function, before=before)
    construct_ssa(function)
    propagate_copies_in(function)


class _VectorLoop:
    """Its variables are assigned many times, until `construct_ssa` has run."""

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._iteration = iteration = walk.iteration
        self._span = iteration.span
        self._code = Builder(Function("", [], INT))
        self._now: dict[Value, Variable] = {v: Variable(v.type, v.name) for v in iteration.state}
        self._outside: dict[Value, Value] = {
            own: outer for outer, own in iteration.invariants.items()
        }
        self._again, self._scalar = Block("again"), Block("scalar")

    def write(self, preheader: Block) -> list[Block]:
        code, loop, span = self._code, self._walk.loop, self._span
        preheader.redirect(loop.header, code.block)
        for own, phi in self._iteration.state.items():
            code.assign(self._now[own], phi.incoming.pop(preheader), span)
        # These kernels may stop at an iteration after which the loop goes on.
        is_resumed = self._walk.speculated or (self._walk.is_costly and self._walk.may_stop)
        added = self._warm_up() if is_resumed else []
        code.jump(self._again, span)
        code.start(self._again)
        most = self._iterations_left()
        for cursor in self._iteration.cursors:
            self._require(self._compute(Op.IS_LONG, self._now[cursor]))
            if self._walk.is_costly and not self._walk.is_recursive:
                fewest = integer(FEWEST_ITERATIONS)
                self._require_enough(self._compute(Op.REACH, self._now[cursor], fewest))
        for head, whole in self._iteration.heads.items():
            self._require(whole)
            self._outside[head] = self._compute(Op.HEAD, whole, of=head.type)
        if self._walk.body:
            self._run_kernel(self._walk.body, most)
        else:
            self._skip(most)
        code.start(self._scalar)
        code.jump(loop.header, span)
        for own, phi in self._iteration.state.items():
            phi.incoming[self._scalar] = self._now[own]
        return added + code.function.blocks

    def _warm_up(self) -> list[Block]:
        """Count down in the loop, and go on to the kernel at zero. The iteration then starts
        afresh, so the count stands where it has done nothing yet but the loop's own test."""
        loop, span = self._walk.loop, self._span
        header, inside = loop.header, [b for b in loop.header.successors if b in loop.blocks]
        is_test = all(
            not i.effects & Effect.FRESH and i.op is not Op.CONS for i in header.instructions
        )
        if is_test and len(inside) == 1 and inside[0] is not header:
            count, added = split_edge(header, inside[0]), []
        else:
            added = [split_block(header, 0, header.label)]
            count = split_edge(header, added[0])
        code, pause, waiting, left = self._code, *(Variable(INT, "wait") for _ in range(3))
        code.assign(pause, integer(COSTLY_WARM_UP if self._walk.is_costly else WARM_UP), span)
        code.jump(self._scalar, span)
        code.start(Block("warm"))
        code.assign(pause, integer(PAUSE), span)
        for own, phi in self._iteration.state.items():
            code.assign(self._now[own], phi.result, span)
        latches = [each for each in (*loop.blocks, *added) if header in each.successors]
        header.phis.append(
            Phi(waiting, {self._scalar: pause, **dict.fromkeys(latches, left)}, span)
        )
        count.instructions.append(Instruction(Op.SUB, left, [waiting, integer(1)], span))
        count.terminator = Branch(left, count.successors[0], code.block, span)
        return [count, *added]

    def _compute(self, op: Op, *operands: Value, of: Type = INT) -> Variable:
        return self._code.compute(op, of, *operands, span=self._span)

    def _value(self, own: Value) -> Value:
        return self._now.get(own) or self._outside.get(own, own)

    def _require(self, condition: Value) -> None:
        self._code.branch(condition, holds := Block("vector"), self._scalar, self._span)
        self._code.start(holds)

    def _iterations_left(self) -> Value:
        """So many surely pass the loop's test of its counter."""
        if not (bound := self._iteration.bound):
            return _NO_LIMIT
        counter = self._compute(Op.ADD, self._now[bound.counter], integer(bound.lead))
        low, high = (counter, self._value(bound.limit))[:: 1 if bound.stride > 0 else -1]
        self._require(self._compute(Op.LT, low, high))
        # A distance that wraps is negative, and the loop then runs as it is.
        distance = self._compute(Op.SUB, high, low)
        most = self._compute(Op.DIV, distance, integer(abs(bound.stride)))
        self._require_enough(most)
        return most

    def _require_enough(self, iterations: Value) -> None:
        self._require(self._compute(Op.GE, iterations, integer(FEWEST_ITERATIONS)))

    def _skip(self, most: Value) -> None:
        """The loop does one more whole iteration, for the variables that it overwrites."""
        for cursor in self._iteration.cursors:
            most = self._compute(Op.REACH, self._now[cursor], most)
        self._move_on(self._compute(Op.SUB, most, integer(self._iteration.deepest + 1)))
        self._code.jump(self._scalar, self._span)

    def _run_kernel(self, body: Function, most: Value) -> None:
        code, span = self._code, self._span
        lists = [
            self._compute(Op.SKIP, self._now[cursor], integer(depth), of=cursor.type)
            if depth
            else self._now[cursor]
            for cursor, depth in self._iteration.elements
        ]
        # The body may be that of another copy of the loop, so go by this one's own parameters.
        parameters = self._iteration.body.parameters
        operands = [most, *lists, *map(self._value, parameters[1 + len(lists) :])]
        done = code.compute(Op.WALK, INT, *operands, span=span, callee=body.name)
        for each in self._walk.accumulators:
            place = integer(parameters.index(each.parameter))
            outcome = self._compute(Op.OUTCOME, done, place, of=each.parameter.type)
            code.assign(self._now[each.parameter], outcome, span)
        more = self._compute(Op.OUTCOME, done, integer(MORE))
        self._move_on(done)
        code.branch(more, self._again, self._scalar, span)

    def _move_on(self, done: Value) -> None:
        for cursor in self._iteration.cursors:
            rest = self._compute(Op.SKIP, self._now[cursor], done, of=cursor.type)
            self._code.assign(self._now[cursor], rest, self._span)
        for counter, (_, amount, unit) in self._iteration.counters.items():
            if amount:
                stride = self._compute(Op.MUL, self._value(unit), integer(amount))
                moved = self._compute(
                    Op.ADD, self._now[counter], self._compute(Op.MUL, done, stride)
                )
                self._code.assign(self._now[counter], moved, self._span)
