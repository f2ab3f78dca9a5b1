"""Work out a batch of iterations of a costly body, in any order and on any thread.

The kernel's frame has a column for each list that is walked, and for all that an iteration
contributes. Row n belongs to iteration n. The runtime's `run_batch` cuts the rows into blocks, and
calls a function for each (see walks.ll):

    i32 block(i32 from, i32 to)

It fills in the rows from `from`, and returns the first that stops or faults, or else `to`. Where
vectors can run the body, that function is in `rounds`. Otherwise it calls the scalar body.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from cipl.ir.analyses.vectorisable import Shape
from cipl.ir.kernel_body import Accumulator, accumulators, contributed, stops
from cipl.ir.model import Function
from cipl.ir.text.printer import Line
from cipl.ir.types import Type, Value, Variable
from cipl.native.cpu import Cpu
from cipl.native.vector.lanes import Contribution, LaneFunctions
from cipl.native.vector.packing import Packer
from cipl.native.vector.vectors import ALL_LANES, NO_LANES, VectorWriter
from cipl.native.vector.widths import looping_width, rounds_pay
from cipl.native.writer import contribution_name, function_name, llvm_type
from cipl.runtime.layout import CONSTANTS

FRAME_SLOTS = 3 << 18
"""3 MiB, well within the margin of the stack. Only the rows that a batch uses are touched."""
_PADDING = 80
"""Slots after each column: room for a vector, and an offset that spreads them over the cache."""
FEWEST_IN_LANES, _FEWEST_SCALAR = 256, 2
"""Rows for one thread. Rounds need several vectors to pack."""
_LIMIT = "%$limit"
_CALL = re.compile(r"@(?:(?P<checks>check_stack)|function\.(?P<name>[\w.]+))\((?P<end>\))?")


class Table:
    """Where things are in the frame. Its first slots hold the body's fixed parameters."""

    def __init__(self, body: Function, sources: list[Variable]) -> None:
        self.body = body
        self.sources = sources
        self.folded = accumulators(body)
        self.address = f"@frame.{body.name}"
        self.flagged = [each.parameter for each in self.folded if not each.is_always]
        """The accumulators that need a column to say whether the iteration contributes."""
        columns: list[Variable | tuple[Variable, int]] = [*sources, *self.flagged]
        for each in self.folded:
            columns += [(each.parameter, n) for n in range(len(contributed(each.sample)))]
        # A float sum collects its terms in the same frame, so count one more column for each.
        floats = sum(each.parameter.type is Type.FLOAT for each in self.folded)
        self.rows = min(CONSTANTS["MOST_ROWS"], FRAME_SLOTS // max(len(columns) + floats, 1))
        start = -(-len(body.parameters) // _PADDING) * _PADDING
        self._starts = {key: start + n * (self.rows + _PADDING) for n, key in enumerate(columns)}
        self.slots = start + len(columns) * (self.rows + _PADDING)

    def open(self, out: VectorWriter) -> None:
        out.let(f"load ptr, ptr {self.address}", "%table")

    def at(self, out: VectorWriter, column: Variable | tuple[Variable, int], row: str) -> str:
        """The column of an element or of an accumulator's flag goes by its parameter."""
        return out.element(out.element("%table", str(self._starts[column])), row)

    def fixed(self, out: VectorWriter) -> dict[Variable, str]:
        return {
            each: out.let(f"load {llvm_type(each.type)}, ptr {out.element('%table', str(place))}")
            for place, each in enumerate(self.body.parameters)
            if place and each.type.is_number and each not in self.sources
        }

    def record(self, out: VectorWriter, to: Variable, row: str, typed: list[str]) -> None:
        if to in self.flagged:
            out.do(f"store i32 1, ptr {self.at(out, to, row)}")
        for place, value in enumerate(typed):
            out.do(f"store {value}, ptr {self.at(out, (to, place), row)}")

    def clear_flags(self, out: VectorWriter) -> None:
        """Of the rows of a block."""
        rows = out.let(f"zext i32 {out.let('sub i32 %to, %from')} to i64")
        size = out.let(f"shl i64 {rows}, 2")
        for each in self.flagged:
            column = self.at(out, each, "%from")
            out.do(f"call void @llvm.memset.p0.i64(ptr {column}, i8 0, i64 {size}, i1 false)")

    def call_body(self, out: VectorWriter, row: str, fixed: Mapping[Variable, str]) -> str:
        """Run one iteration as scalar code. True if it stops."""
        arguments = [f"i32 {row}"]
        for each in self.body.parameters[1:]:
            of = llvm_type(each.type)
            if each in self.sources:
                arguments.append(f"{of} {out.let(f'load {of}, ptr {self.at(out, each, row)}')}")
            else:
                arguments.append(f"{of} {fixed[each]}" if each in fixed else "ptr @nil, ptr null")
        result = out.call_scalar(f"i32 {function_name(self.body.name)}({', '.join(arguments)})")
        return out.let(f"icmp eq i32 {result}, 0")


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
        self._table = Table(body, sources)
        self._functions = functions
        self._packer = packer
        self._width = looping_width(cpu)
        self._block, self._pace = f"@block.{body.name}", f"@pace.{body.name}"
        facts = functions.vectorisable.of
        callees = functions.vectorisable.graph.callees[body.name]
        shape = facts(body.name).shape
        self._in_lanes = (
            shape is Shape.LOOPING
            and all(facts(name).shape is Shape.STRAIGHT for name in callees)
            and rounds_pay(body, cpu)
        )
        self._may_share = shape <= Shape.RECURSIVE and not any(map(stops, body.blocks))
        """Threads would go on with work that comes after the iteration that stops."""
        self.needs_copies = self._may_share and shape is Shape.RECURSIVE
        """Whether workers run `worker_copy` of the body, and of all that it calls."""
        self._workers_block = f"@workers_block.{body.name}" if self.needs_copies else self._block
        self.most = self._table.rows

    def definitions(self) -> list[Line]:
        table, fewest = self._table, FEWEST_IN_LANES if self._in_lanes else _FEWEST_SCALAR
        pace = f"{{ i32 {fewest}, i32 {fewest}, i64 -1, i64 0, i1 {str(self._may_share).lower()} }}"
        lines = [
            Line(""),
            Line(f"{table.address} = internal global ptr null"),
            Line(f"{self._pace} = internal global {{ i32, i32, i64, i64, i1 }} {pace}"),
        ]
        for each in table.folded:
            lines += self._contribution(each)
        lines += self._block_function(self._block)
        if self.needs_copies:
            lines += worker_copy(self._block_function(self._workers_block))
        return lines

    def _block_function(self, name: str) -> list[Line]:
        table = self._table
        out = VectorWriter(f"i32 {name}(i32 %from, i32 %to) #1", self._body.span, self._width)
        if name != self._block:
            out.let("call ptr @worker_stack_limit()", _LIMIT)
        table.open(out)
        table.clear_flags(out)
        if self._in_lanes:
            from cipl.native.vector.rounds import Rounds

            Rounds(out, table, self._functions, self._packer).write()
        else:
            fixed = table.fixed(out)
            with out.counting("%from", "%to") as row, out.when(table.call_body(out, row, fixed)):
                out.leave(f"i32 {row}")
            out.do("ret i32 %to")
        return out.end()

    def run(
        self,
        out: VectorWriter,
        most: str,
        lists: Mapping[Variable, str],
        initial: Mapping[Value, str],
    ) -> tuple[str, str]:
        """The number of rows that are filled in, and whether that is not due to a stop."""
        table = self._table
        frame = out.reserve(f"[{table.slots} x i32]")
        out.let(f"getelementptr i32, ptr {frame}, i32 0", "%table")
        out.do(f"store ptr %table, ptr {table.address}")
        for place, each in enumerate(self._body.parameters):
            if each in initial and each.type.is_number:
                slot = out.element("%table", str(place))
                out.do(f"store {llvm_type(each.type)} {initial[each]}, ptr {slot}")
        most = out.let(f"call i32 @llvm.umin(i32 {most}, i32 {table.rows})")
        count = out.let(f"call i32 @batch_size(ptr {self._pace}, i32 {most})")
        for each, source in lists.items():
            column = table.at(out, each, "0")
            count = out.let(f"call i32 @gather({source}, ptr {column}, i32 {count})")
        blocks = f"ptr {self._block}, ptr {self._workers_block}"
        done = out.let(f"call i32 @run_batch({blocks}, ptr {self._pace}, i32 {count})")
        return done, out.let(f"icmp eq i32 {done}, {count}")

    def reader(self, out: VectorWriter) -> Callable[[str, str], tuple[str, list[Contribution]]]:
        """Gives the contributions of a vector of rows."""
        table = self._table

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
        self._table.open(out)
        self._table.record(out, to.parameter, "%row", typed)
        out.do("ret void")
        return out.end()


def worker_copy(lines: list[Line]) -> list[Line]:
    """The same code for a worker's stack, whose limit each function passes to the next."""

    def with_limit(call: re.Match[str]) -> str:
        name = "@check_worker_stack" if call["checks"] else f"@worker.{call['name']}"
        return f"{name}(ptr {_LIMIT}{call['end'] or ', '}"

    return [Line(_CALL.sub(with_limit, text), span) for text, span in lines]
