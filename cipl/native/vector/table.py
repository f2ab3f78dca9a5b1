"""The table in which a batch of iterations is worked out.

It has a column for each list that is walked, and for all that an iteration contributes. Row n
belongs to iteration n. Its first slots hold the body's invariant parameters. A run has one table,
which is enough because no kernel starts while another runs.
"""

from __future__ import annotations

from collections.abc import Mapping

from cipl.ir.kernel_body import accumulators, contributed
from cipl.ir.model import Function
from cipl.ir.types import Value, Variable
from cipl.native.vector.vectors import VectorWriter
from cipl.native.writer import function_name, llvm_type, worker_name
from cipl.runtime.layout import CONSTANTS

_PADDING = 80
"""Slots after each column: room for a vector, and an offset that spreads them over the cache."""

Column = Value | tuple[Value, int]
"""An element or an accumulator's flag, by its parameter; or one of the `contributed` operands."""


class Table:
    def __init__(self, body: Function, sources: list[Variable]) -> None:
        self.body = body
        self.sources = sources
        self.folded = accumulators(body)
        self.flagged = [each.parameter for each in self.folded if not each.is_always]
        """The accumulators that need a column to say whether the iteration contributes."""
        columns: list[Column] = [*sources, *self.flagged]
        for each in self.folded:
            columns += [(each.parameter, n) for n in range(len(contributed(each.sample)))]
        start = -(-len(body.parameters) // _PADDING) * _PADDING
        room = (CONSTANTS["TABLE_BYTES"] // 4 - start) // max(len(columns), 1)
        self.rows = min(CONSTANTS["MOST_ROWS"], room - _PADDING)
        self._starts = {key: start + n * (self.rows + _PADDING) for n, key in enumerate(columns)}

    def open(self, out: VectorWriter) -> None:
        out.let("load ptr, ptr @table", "%table")

    def at(self, out: VectorWriter, column: Column, row: str) -> str:
        return out.element(out.element("%table", str(self._starts[column])), row)

    def invariant_slots(self, out: VectorWriter) -> dict[Variable, str]:
        return {
            each: out.element("%table", str(place))
            for place, each in enumerate(self.body.parameters)
            if place and each.type.is_number and each not in self.sources
        }

    def invariants(self, out: VectorWriter) -> dict[Variable, str]:
        slots = self.invariant_slots(out).items()
        return {each: out.let(f"load {llvm_type(each.type)}, ptr {slot}") for each, slot in slots}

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

    def run_row(
        self, out: VectorWriter, row: str, invariants: Mapping[Variable, str], stack_limit: str = ""
    ) -> None:
        """As scalar code, on a worker's stack if given its limit. The body must have no exit."""
        name = (worker_name if stack_limit else function_name)(self.body.name)
        arguments = [f"ptr {stack_limit}"] * bool(stack_limit) + [f"i32 {row}"]
        for each in self.body.parameters[1:]:
            of = llvm_type(each.type)
            if each in self.sources:
                arguments.append(f"{of} {out.let(f'load {of}, ptr {self.at(out, each, row)}')}")
            elif each in invariants:
                arguments.append(f"{of} {invariants[each]}")
            else:
                arguments.append("ptr @nil, ptr null")
        out.call_scalar(f"i32 {name}({', '.join(arguments)})")
