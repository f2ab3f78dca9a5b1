"""The kernel of each map, filter, or fused chain of them.

A kernel loads a vector, takes it through every stage, and stores the lanes that the filters kept.
The runtime's `transform` calls it for each stretch of the list (see transform.ll).
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.base.call_stacks import calls_at
from cipl.ir.model import Instruction, Stage, StageKind
from cipl.ir.text.printer import Line
from cipl.ir.types import Type
from cipl.native.cpu import Cpu
from cipl.native.vector.lanes import LaneFunctions
from cipl.native.vector.packing import Direction, Packer
from cipl.native.vector.vectors import ALL_LANES, NO_LANES, Cell, VectorWriter
from cipl.native.vector.widths import transform_width
from cipl.native.writer import Kernel, Tables, Writer, function_name, llvm_type
from cipl.runtime.layout import LANES
from cipl.runtime.library import UNLIKELY, UNROLLED

SHORT_MAP = 16
"""Instructions. Beside so few, the loop's own are worth saving by unrolling."""
FEWEST_WIDE = 8
"""Vectors. A second loop has a second end for the CPU to guess wrongly."""


class _Cursor(NamedTuple):
    top: Cell
    """Just above the elements that are still to be read."""
    left: Cell
    """Their bytes."""
    place: Cell
    """The lowest result so far."""


class Transforms:
    def __init__(self, functions: LaneFunctions, packer: Packer, tables: Tables, cpu: Cpu) -> None:
        self._functions = functions
        self._facts = functions.vectorisable.of
        self._packer = packer
        self._tables = tables
        self._width = transform_width(cpu)
        self._names: dict[tuple[Type, tuple[tuple[StageKind, str], ...]], str] = {}
        self._count = 0
        self.lines: list[Line] = []

    def kernel_for(self, transform: Instruction, caller: str) -> Kernel:
        """It takes the source list and gives the result."""
        stages, element = transform.stages, transform.operands[0].type.element
        key = element, tuple((stage.kind, stage.function) for stage in stages)
        if key not in self._names:
            self._names[key] = f"@kernel.{stages[-1].function}.{len(self._names)}"
            self._kernel(self._names[key], transform)
        self._count += 1
        name = f"@transform.{self._count}"
        out = Writer(f"%list {name}(ptr %chunk, ptr %first) #0", transform.span)
        out.label("entry")
        site = self._tables.site(transform.span)
        arguments = f"ptr %chunk, ptr %first, ptr {self._names[key]}, {site}"
        out.let(f"call %list @transform({arguments})", "%result")
        if any(self._facts(stage.function).may_fault for stage in stages):
            self._repeat_fault(out, stages, element, caller)
        out.do("ret %list %result")
        self.lines += out.end()
        return Kernel(name, "%list")

    def _kernel(self, name: str, transform: Instruction) -> None:
        """A chunk holds a whole number of narrow vectors, so those need no mask at its ends. Wide
        ones take over where they fit and fill whole cache lines."""
        out = VectorWriter(
            f"ptr {name}(ptr %top, i64 %bytes, ptr %start) #1", transform.span, LANES
        )
        cursor = _Cursor(
            out.cell("ptr", "%top"), out.cell("i64", "%bytes"), out.cell("ptr", "%start")
        )
        is_wide = self._width > LANES and not self._functions.vectorisable.runs_once(transform)
        out.do("br label %narrow")
        out.label("narrow")
        left = out.get(cursor.left)
        kept = self._run_vector(out, transform, cursor, left)
        more = out.let(f"icmp sgt i64 {out.get(cursor.left)}, 0")
        if is_wide:
            out.branch(more, "widen", "end")
            self._wide_loop(out, transform, cursor)
        else:
            out.branch(more, "narrow", "end", self._hint(transform))
        # The last vector may reach below the list. What its idle lanes gave lies lowest: drop it.
        out.label("end")
        unwanted = out.let(f"and i32 {out.bits(kept)}, {_idle_lanes(out, left)}")
        excess = out.let(f"call i32 @llvm.ctpop(i32 {unwanted})")
        out.do(f"ret ptr {out.element(out.get(cursor.place), excess)}")
        self.lines += out.end()

    def _wide_loop(self, out: VectorWriter, transform: Instruction, cursor: _Cursor) -> None:
        """It leaves at least one element for a narrow vector."""
        vector_bytes = 4 * self._width

        def fit(vectors: int) -> str:
            return out.let(f"icmp sgt i64 {out.get(cursor.left)}, {vectors * vector_bytes}")

        out.label("widen")
        address = out.let(f"ptrtoint ptr {out.get(cursor.top)} to i64")
        offset = out.let(f"and i64 {address}, {vector_bytes // 2}")
        aligned = out.let(f"icmp eq i64 {offset}, 0")
        out.branch(out.let(f"and i1 {aligned}, {fit(FEWEST_WIDE)}"), "wide", "narrow")
        out.label("wide")
        out.set_width(self._width)
        self._run_vector(out, transform, cursor, None)
        out.set_width(LANES)
        out.branch(fit(1), "wide", "narrow")

    def _hint(self, transform: Instruction) -> str:
        is_map = all(stage.kind is StageKind.MAP for stage in transform.stages)
        work = sum(self._facts(name).cost for name in transform.callees)
        return UNROLLED if is_map and work <= SHORT_MAP else ""

    def _run_vector(
        self, out: VectorWriter, transform: Instruction, cursor: _Cursor, left: str | None
    ) -> str:
        """Gives the lanes that were kept. With `left`, the vector may have idle lanes."""
        element = transform.operands[0].type.element
        out.set(cursor.top, source := out.element(out.get(cursor.top), str(-out.width)))
        values, kept, faults = out.load(element, source), ALL_LANES, NO_LANES
        for stage in transform.stages:
            out.span = stage.span
            function = self._functions.module.functions[stage.function]
            argument = out.convert(values, element, function.parameters[0].type)
            result, own_faults = self._functions.call(out, stage.function, [argument], kept)
            faults = out.either(faults, own_faults)
            out.origins[result] = function.blocks[-1].terminator.span
            if stage.kind is StageKind.MAP:
                values, element = result, function.result
            else:
                with out.beside(result):
                    kept = out.both(kept, out.is_true(result, function.result))
        if faults != NO_LANES:
            with out.when(out.any(faults), UNLIKELY):
                real = out.bits(faults)
                if left:
                    busy = out.let(f"xor i32 {_idle_lanes(out, left)}, -1")
                    real = out.let(f"and i32 {real}, {busy}")
                out.do(f"call void @note_fault(i32 {real}, ptr {source})")
        with out.beside(values):
            bits = out.as_ints(element, values)
        place = out.get(cursor.place)
        out.set(cursor.place, self._packer.store(out, bits, kept, place, Direction.DOWN))
        out.set(cursor.left, out.let(f"sub nsw i64 {out.get(cursor.left)}, {4 * out.width}"))
        return kept

    def _repeat_fault(
        self, out: Writer, stages: tuple[Stage, ...], element: Type, caller: str
    ) -> None:
        """Run the scalar functions on the first element that faulted, for their message.

        It got as far as the stage that faults, so no filter before that one drops it.
        """
        out.do("%faulted = load i1, ptr @has_faulty_element")
        out.do("br i1 %faulted, label %repeat, label %end")
        out.label("repeat")
        value = out.let(f"load {llvm_type(element)}, ptr @faulty_element")
        for stage in stages:
            function = self._functions.module.functions[stage.function]
            parameter, argument = function.parameters[0].type, value
            if parameter is not element and parameter is Type.FLOAT:
                argument = out.let(f"sitofp i32 {value} to float")
            elif parameter is not element:
                argument = out.let(f"call i32 @float_to_int(float {value})")
            callee = f"{llvm_type(function.result)} {function_name(stage.function)}"
            call = f"{callee}({llvm_type(parameter)} {argument}) noinline"
            result = out.call_scalar(call, calls_at(caller, stage.span))
            if stage.kind is StageKind.MAP:
                value, element = result, function.result
        out.do("br label %end")
        out.label("end")


def _idle_lanes(out: VectorWriter, left: str) -> str:
    """As bits, those that hold no element in a vector with `left` bytes at and below it."""
    elements = out.let(f"trunc i64 {out.let(f'lshr i64 {left}, 2')} to i32")
    busy = out.let(f"call i32 @llvm.umin(i32 {elements}, i32 {out.width})")
    return out.let(f"lshr i32 {2**out.width - 1}, {busy}")
