"""Run a body that has loops on a block of iterations, with the lanes kept busy.

Each loop header has a queue of the iterations that have come to it, with all their live variables.
A round takes each queue a vector at a time. The vector goes around the loop under a mask until
half of its lanes have left, as in ISPC (Pharr and Mark, 2012). Then every lane is packed onto the
queue of wherever it goes next, so one slow lane does not keep a vector of finished ones waiting.
Between two headers the code has no loop, so nested loops need nothing more.

The last few lanes are run again from their start as scalar code, in order, which is faster for so
few. A search leaves them to its loop, and gives up the whole block when its time is up.

Rounds are right because:

- A body only computes, so an iteration may be run twice, or dropped half done.
- All its loops are its own, not a callee's, and it contributes nothing inside them.
- Every round moves every lane on, so a lane that never ends cannot hide an earlier one that stops
  or faults. Such a lane lowers the block's limit, and lanes beyond the limit are dropped.
- A lane is in one queue at a time, so a queue needs room for only one block.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.ir.analyses.liveness import liveness
from cipl.ir.cfg import leading_to, loop_headers, predecessors, reached_from
from cipl.ir.kernel_body import contributed, may_stop
from cipl.ir.model import Block, Function, Node
from cipl.ir.operations import Op
from cipl.ir.types import Type, Variable, integer
from cipl.native.vector.lanes import Flow, LaneFunctions
from cipl.native.vector.packing import Packer
from cipl.native.vector.table import Table
from cipl.native.vector.vectors import NO_LANES, ZEROS, Cell, VectorWriter
from cipl.runtime.layout import CONSTANTS
from cipl.runtime.library import LIKELY, UNLIKELY

INT = Type.INT

LONGEST_STAY = 256
"""Iterations of one vector in one round."""
MOST_WORK = 1 << 24
"""Iterations of vectors in one block, about a tenth of a second. If the first element runs for long
and then faults, as an endless recursion does, the others may not hold it up for longer."""
FEW_LANES_SHARE = 4
"""With under a quarter of a vector left, scalar code is faster."""
GRACE_SHARE = 16
"""But starting again wastes what was done, so such lanes may first add a sixteenth to the work.
In a search they may double it, since all the rows after the first of them would be wasted too."""


class _Queue(NamedTuple):
    size: Cell
    columns: list[str]
    """The first has the numbers of the iterations."""


class Rounds:
    def __init__(
        self, out: VectorWriter, table: Table, functions: LaneFunctions, packer: Packer
    ) -> None:
        self._out = out
        self._table = table
        self._functions = functions
        self._packer = packer
        self._body = body = table.body
        self._number = body.parameters[0]
        self._is_search = may_stop(body)
        self._scalars = table.invariants(out)
        self._invariants = {
            each: out.splat(each.type, name) for each, name in self._scalars.items()
        }
        self._invariants |= dict.fromkeys(_depths(body), ZEROS)
        live_in = liveness(body, lambda each: each.type.is_number).live_in
        self._carried = {
            header: [
                *(
                    each
                    for each in live_in[header]
                    if each not in self._invariants and each is not self._number
                ),
                *(phi.result for phi in header.phis if phi.result not in self._invariants),
            ]
            for header in loop_headers(body)
        }
        self._waiting = {header: self._queue(len(each)) for header, each in self._carried.items()}
        self._results = [self._queue(len(contributed(each.sample))) for each in table.folded]
        self._limit, self._work = out.cell("i32", "%to"), out.cell("i32", "1")
        self._next_look = out.cell("i32", str(LONGEST_STAY))

    def write(self) -> None:
        out, table = self._out, self._table
        with out.counting("%from", "%to", out.width) as row:
            values = {each: out.load(each.type, table.at(out, each, row)) for each in table.sources}
            values[self._number] = numbers = out.numbered_from(row)
            flow = Flow(out, self._body, self._functions, self._invariants | values)
            flow.run(self._body.entry, self._wanted(numbers), self._region(self._body.entry))
            self._dispatch(flow)
        deadline = out.cell("i32", "0")
        out.do("br label %round")
        out.label("round")
        out.branch(self._is_worth_a_round(deadline), "queues", "finish")
        out.label("queues")
        for header in self._waiting:
            self._run_queue(header)
        out.do("br label %round")
        out.label("finish")
        self._record_results()
        self._finish_stragglers()

    def _queue(self, variables: int) -> _Queue:
        out = self._out
        column = f"[{CONSTANTS['BLOCK_ROWS'] + 3 * out.width} x i32]"
        return _Queue(out.cell("i32", "0"), [out.reserve(column) for _ in range(variables + 1)])

    def _region(self, start: Block) -> list[Block]:
        return reached_from(start, self._waiting)

    def _wanted(self, numbers: str) -> str:
        out = self._out
        return out.let(f"icmp slt {out.ints} {numbers}, {out.splat(INT, out.get(self._limit))}")

    def _is_worth_a_round(self, deadline: Cell) -> str:
        out, lanes, work = self._out, "0", self._out.get(self._work)
        for queue in self._waiting.values():
            lanes = out.let(f"add i32 {lanes}, {out.get(queue.size)}")
        with out.when(out.let(f"icmp sge i32 {lanes}, {out.width // FEW_LANES_SHARE}")):
            grace = out.let(f"udiv i32 {work}, {1 if self._is_search else GRACE_SHARE}")
            later = out.let(f"add i32 {work}, {grace}")
            out.set(deadline, out.let(f"call i32 @llvm.umin(i32 {later}, i32 {MOST_WORK})"))
        in_time = out.let(f"icmp sle i32 {work}, {out.get(deadline)}")
        return out.let(f"and i1 {in_time}, {out.let(f'icmp ne i32 {lanes}, 0')}")

    def _run_queue(self, header: Block) -> None:
        """What goes back onto the queue is never more than has been taken off it."""
        out, queue = self._out, self._waiting[header]
        size = out.get(queue.size)
        out.set(queue.size, "0")
        with out.counting("0", size, out.width) as place:
            present = out.first_lanes(out.let(f"sub i32 {size}, {place}"))
            columns = zip([self._number, *self._carried[header]], queue.columns, strict=True)
            values = {}
            for each, column in columns:
                loaded = out.load(each.type, out.element(column, place))
                values[each] = out.let(f"freeze {out.vector(each.type)} {loaded}")
            active = out.both(present, self._wanted(values[self._number]))
            self._dispatch(self._stay(header, values, active))
            if self._is_search:
                self._give_up_if_overdue()

    def _give_up_if_overdue(self) -> None:
        """The clock is too slow to look at after every vector."""
        out, work = self._out, self._out.get(self._work)
        with out.when(out.let(f"icmp sge i32 {work}, {out.get(self._next_look)}"), UNLIKELY):
            out.set(self._next_look, out.let(f"add i32 {work}, {LONGEST_STAY}"))
            with out.when(out.let("call i1 @is_overdue()")):
                out.leave("i32 %from")

    def _stay(self, header: Block, values: dict[Variable, str], active: str) -> Flow:
        """Go around the loop, and give the last iteration, which says where every lane goes.

        All lanes move on, so that the next iteration need not wait for this one's tests. A copy of
        the variables stays behind for a lane that leaves. The last iteration starts from the copy,
        and so such a lane leaves again, in the same way.
        """
        out, region = self._out, self._region(header)
        sources = predecessors(self._body)
        leading_back = {header, *leading_to(sources[header], sources, avoiding=self._waiting)}
        cycle = [block for block in region if block in leading_back]
        variables = [phi.result for phi in header.phis if phi.result in values]
        ahead, exact = (
            {v: out.cell(out.vector(v.type), values[v]) for v in variables} for _ in range(2)
        )
        inside, lanes = out.cell(out.mask, active), out.count(active)
        enough = out.cell("i32", out.let(f"lshr i32 {lanes}, 1"))
        latest = out.let(f"add i32 {out.get(self._work)}, {LONGEST_STAY}")
        top, again, enough_done, back, leave = map(
            out.new_label, ("iteration", "again", "done", "back", "leave")
        )
        out.do(f"br label %{top}")
        out.label(top)
        now = {each: out.get(cell) for each, cell in ahead.items()}
        flow = Flow(out, self._body, self._functions, self._invariants | values | now)
        flow.run(header, entered := out.get(inside), cycle)
        staying = out.both(flow.arriving(header), out.others(flow.faults))
        following = flow.phis_of(header) if flow.reaches(header) else now
        for each in variables:
            out.set(ahead[each], value := following[each])
            out.set(exact[each], out.select(each.type, staying, value, out.get(exact[each])))
        out.set(self._work, work := out.let(f"add i32 {out.get(self._work)}, 1"))
        is_busy = out.let(f"icmp ugt i32 {out.count(staying)}, {out.get(enough)}")
        is_early = out.let(f"icmp ne i32 {work}, {latest}")
        out.branch(out.let(f"and i1 {is_busy}, {is_early}"), again, enough_done, LIKELY)
        out.label(again)
        out.set(inside, staying)
        out.do(f"br label %{top}")
        out.label(enough_done)
        out.branch(out.let(f"icmp eq i32 {out.count(entered)}, {lanes}"), leave, back)
        out.label(back)
        for each, cell in exact.items():
            out.set(ahead[each], out.get(cell))
        out.set(inside, active)
        out.set(enough, str(out.width))
        out.do(f"br label %{top}")
        out.label(leave)
        flow.run(None, NO_LANES, [block for block in region if block not in cycle])
        return flow

    def _dispatch(self, flow: Flow) -> None:
        out, numbers = self._out, flow.value(self._number)
        for header, queue in self._waiting.items():
            if flow.reaches(header):
                merged = flow.phis_of(header)
                carried = self._carried[header]
                values = [out.as_ints(v.type, merged.get(v) or flow.value(v)) for v in carried]
                self._push(queue, flow.arriving(header), [numbers, *values])
        for each, queue in zip(self._table.folded, self._results, strict=True):
            mask, values = flow.contribution_to(each)
            if mask != NO_LANES:
                pairs = zip(contributed(each.sample), values, strict=True)
                self._push(queue, mask, [numbers, *(out.as_ints(v.type, x) for v, x in pairs)])
        if (stopping := flow.stopping()) != NO_LANES:
            with out.when(out.any(stopping), UNLIKELY):
                limit = out.splat(INT, out.get(self._limit))
                out.set(self._limit, out.reduce("smin", out.select(INT, stopping, numbers, limit)))

    def _push(self, queue: _Queue, mask: str, values: list[str]) -> None:
        out, size = self._out, self._out.get(queue.size)
        for column, value in zip(queue.columns, values, strict=True):
            self._packer.store_aside(out, value, mask, out.element(column, size))
        out.set(queue.size, out.let(f"add i32 {size}, {out.count(mask)}"))

    def _record_results(self) -> None:
        out = self._out
        for each, queue in zip(self._table.folded, self._results, strict=True):
            with out.counting("0", out.get(queue.size)) as place:
                row, *values = (
                    out.let(f"load i32, ptr {out.element(c, place)}") for c in queue.columns
                )
                self._table.record(out, each.parameter, row, [f"i32 {value}" for value in values])

    def _finish_stragglers(self) -> None:
        out = self._out
        previous = out.cell("i32", "-1")
        out.do("br label %straggler")
        out.label("straggler")
        row = limit = out.get(self._limit)
        for queue in self._waiting.values():
            rows = f"ptr {queue.columns[0]}, i32 {out.get(queue.size)}"
            row = out.let(f"call i32 @next_row({rows}, i32 {out.get(previous)}, i32 {row})")
        if self._is_search:
            out.do(f"ret i32 {row}")
            return
        with out.when(out.let(f"icmp eq i32 {row}, {limit}")):
            out.leave(f"i32 {row}")
        self._table.run_row(out, row, self._scalars)
        out.set(previous, row)
        out.do("br label %straggler")


def _depths(body: Function) -> list[Variable]:
    """The counts of `descend` that start at 0 within the body. No lane stays in the rounds for long
    enough to overflow the stack, so they need not be kept."""
    nodes: list[Node] = [each for each in body.instructions() if each.op is Op.DESCEND]
    nodes += [phi for block in body.blocks for phi in block.phis]
    while True:
        counts = {integer(0), *(node.result for node in nodes)}
        kept = [node for node in nodes if counts.issuperset(node.operands)]
        if len(kept) == len(nodes):
            break
        nodes = kept
    return [node.result for node in nodes if node.result]
