"""Work out a batch of iterations of a costly body, in any order and on any thread.

The runtime cuts the rows of the `Table` into blocks, and calls a function for each (batches.ll):

    i32 block(i32 from, i32 to)

It fills in the rows from `from`, and returns the first that it leaves to the loop, or else `to`.
Where vectors can run the body, that function is in `rounds`. Otherwise it calls the scalar body.

Threads may share a batch, because:

- A body only computes. It takes no memory, counts no reference, and writes only to its own row.
- The globals that it reads stay as they are, since the program's thread waits.
- It has no exit, so all rows are needed unless one faults. After a fault on any worker, the
  program's thread does the batch again in order, and so meets the first.
- A recursion checks the stack of the thread that runs it. Workers have their own code for that.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from cipl.ir.analyses.vectorisable import Shape
from cipl.ir.kernel_body import Accumulator, contributed, may_stop
from cipl.ir.model import Function
from cipl.ir.text.printer import Line
from cipl.ir.types import Type, Value, Variable
from cipl.native.cpu import Cpu
from cipl.native.vector.lanes import Contribution, LaneFunctions
from cipl.native.vector.packing import Packer
from cipl.native.vector.rounds import Rounds
from cipl.native.vector.table import Table
from cipl.native.vector.vectors import ALL_LANES, NO_LANES, VectorWriter
from cipl.native.vector.widths import looping_width, rounds_pay
from cipl.native.writer import contribution_name, llvm_type

FEWEST_IN_LANES, _FEWEST_SCALAR = 256, 2
"""Rows for one thread. Rounds need several vectors to pack."""


class Batch:
    def __init__(
        self,
        body: Function,
        sources: list[Variable],
        functions: LaneFunctions,
        packer: Packer,
        cpu: Cpu,
    ) -> None:
        self._body = body
        self.table = Table(body, sources)
        self._functions = functions
        self._packer = packer
        self._width = looping_width(cpu)
        self._block, self._pace = f"@block.{body.name}", f"@pace.{body.name}"
        self._is_search = may_stop(body)
        self.recurses = functions.vectorisable.of(body.name).shape is Shape.RECURSIVE
        self._in_lanes = not self.recurses and rounds_pay(body, cpu)
        self._workers_block = f"@workers_block.{body.name}" if self.recurses else self._block

    def definitions(self) -> list[Line]:
        fewest = FEWEST_IN_LANES if self._in_lanes else _FEWEST_SCALAR
        pace = f"{{ i32 {fewest}, i32 {fewest}, i64 0, i64 0, i1 true }}"
        lines = [
            Line(""),
            Line(f"{self._pace} = internal global {{ i32, i32, i64, i64, i1 }} {pace}"),
        ]
        for each in self.table.folded:
            lines += self._contribution(each)
        for name in dict.fromkeys([self._block, self._workers_block]):
            lines += self._block_function(name)
        return lines

    def _block_function(self, name: str) -> list[Line]:
        table = self.table
        out = VectorWriter(f"i32 {name}(i32 %from, i32 %to) #1", self._body.span, self._width)
        table.open(out)
        table.clear_flags(out)
        if self._in_lanes:
            Rounds(out, table, self._functions, self._packer).write()
        elif self._is_search:
            out.do("ret i32 %from")  # Without vectors or threads, the loop does as well.
        else:
            limit = "" if name == self._block else out.let("call ptr @worker_stack_limit()")
            invariants = table.invariants(out)
            with out.counting("%from", "%to") as row:
                table.run_row(out, row, invariants, limit)
            out.do("ret i32 %to")
        return out.end()

    def run(
        self,
        out: VectorWriter,
        most: str,
        lists: Mapping[Variable, str],
        initial: Mapping[Value, str],
    ) -> tuple[str, str]:
        """The number of rows that were tried, and of those that are filled in."""
        table = self.table
        out.let("call ptr @open_table(i32 %site)", "%table")
        for each, slot in table.invariant_slots(out).items():
            out.do(f"store {llvm_type(each.type)} {initial[each]}, ptr {slot}")
        most = out.let(f"call i32 @llvm.umin(i32 {most}, i32 {table.rows})")
        kind = "search" if self._is_search else "batch"
        count = out.let(f"call i32 @{kind}_size(ptr {self._pace}, i32 {most})")
        for each, source in lists.items():
            column = table.at(out, each, "0")
            count = out.let(f"call i32 @gather({source}, ptr {column}, i32 {count})")
        blocks = f"ptr {self._block}" + f", ptr {self._workers_block}" * (not self._is_search)
        return count, out.let(f"call i32 @run_{kind}({blocks}, ptr {self._pace}, i32 {count})")

    def reader(self, out: VectorWriter) -> Callable[[str, str], tuple[str, list[Contribution]]]:
        """Gives the contributions of a vector of rows."""
        table = self.table

        def read(each: Accumulator, row: str) -> Contribution:
            mask, to = ALL_LANES, each.parameter
            if to in table.flagged:
                mask = out.is_true(out.load(Type.INT, table.at(out, to, row)), Type.INT)
            values = enumerate(contributed(each.sample))
            return Contribution(
                mask, [out.load(v.type, table.at(out, (to, n), row)) for n, v in values]
            )

        return lambda row, _: (NO_LANES, [read(each, row) for each in table.folded])

    def _contribution(self, to: Accumulator) -> list[Line]:
        """What the scalar body calls for an `into_` instruction."""
        typed = [f"{llvm_type(v.type)} %value.{n}" for n, v in enumerate(contributed(to.sample))]
        name = contribution_name(self._body.name, self._body.parameters.index(to.parameter))
        header = f"void {name}(i32 %row, {', '.join(typed)}) #0 alwaysinline"
        out = VectorWriter(header, to.sample.span, 1)
        self.table.open(out)
        self.table.record(out, to.parameter, "%row", typed)
        out.do("ret void")
        return out.end()
