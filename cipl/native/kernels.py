"""The SIMD loop of each map, filter, or fused chain of them.

A kernel loads a vector, takes it through every stage, and stores the lanes that the filters kept.
The runtime's `transform` calls it for each stretch of the list (see transform.ll).
"""

from __future__ import annotations

from cipl.ir.calls import CallGraph
from cipl.ir.model import Instruction, Module, Stage, StageKind
from cipl.ir.operations import Effect
from cipl.ir.printer import Line, quote
from cipl.ir.types import Type
from cipl.native.cpu import Cpu
from cipl.native.effort import size
from cipl.native.lanes import ALL_LANES, MASK, LaneTranslator, LaneWriter, vector
from cipl.native.writer import Tables, Writer, function_name, llvm_type
from cipl.runtime.layout import LANES, VECTOR_BYTES
from cipl.runtime.library import ELEMENT_ACCESS, UNROLLED

SHORT_MAP = 16
"""Instructions. Beside so few, the loop's own are worth saving by unrolling."""


class Kernels:
    def __init__(self, module: Module, graph: CallGraph, tables: Tables, cpu: Cpu) -> None:
        self._module = module
        self._graph = graph
        self._tables = tables
        self._keep_lanes = "@keep_lanes.permuting" if cpu.has_avx2 else "@keep_lanes.storing"
        self._needs_permutations = False
        self._names: dict[tuple[Type, tuple[tuple[StageKind, str], ...]], str] = {}
        self._vectorised: set[str] = set()
        self._transforms = 0
        self._lines: list[Line] = []

    def transform(self, instruction: Instruction) -> str:
        """The name of a function that takes the source list and gives the result."""
        stages, element = instruction.stages, instruction.operands[0].type.element
        called = self._graph.reachable_from(instruction.callees)
        self._vectorised |= called
        may_fault = any(
            Effect.FAULTS in inner.effects
            for name in called
            for inner in self._module.functions[name].instructions()
        )
        key = element, tuple((stage.kind, stage.function) for stage in stages)
        if key not in self._names:
            self._names[key] = f"@kernel.{stages[-1].function}.{len(self._names)}"
            self._kernel(self._names[key], stages, element, may_fault)
        self._transforms += 1
        name = f"@transform.{self._transforms}"
        out = Writer(f"%list {name}(ptr %chunk, ptr %first) #0", instruction.span)
        out.label("entry")
        site = self._tables.site(instruction.span)
        arguments = f"ptr %chunk, ptr %first, ptr {self._names[key]}, {site}"
        out.let(f"call %list @transform({arguments})", "%result")
        if may_fault:
            self._repeat_fault(out, stages, element)
        out.do("ret %list %result")
        self._lines += out.end()
        return name

    def definitions(self) -> list[Line]:
        lines = list(self._lines)
        for name, function in self._module.functions.items():
            if name in self._vectorised:
                lines += LaneTranslator(function).translate()
        if self._needs_permutations:
            table = f"[{LANES << LANES} x i8] c{quote(_permutations())}"
            lines += [Line(""), Line(f"@permutations = private constant {table}, align 64")]
        return lines

    def _kernel(self, name: str, stages: tuple[Stage, ...], element: Type, may_fault: bool) -> None:
        out = LaneWriter(f"ptr {name}(ptr %top, i64 %bytes, ptr %start) #1", stages[0].span)
        out.label("entry")
        out.do("br label %loop")
        out.label("loop")
        out.do("%left = phi i64 [ %bytes, %entry ], [ %left.next, %loop ]")
        out.do("%above = phi ptr [ %top, %entry ], [ %source, %loop ]")
        out.do("%out = phi ptr [ %start, %entry ], [ %out.next, %loop ]")
        out.do(f"%source = getelementptr i8, ptr %above, i64 -{VECTOR_BYTES}")
        loaded = out.let(f"load {vector(element)}, ptr %source, align 4, {ELEMENT_ACCESS}")
        values, kept = self._run_stages(out, stages, loaded, element)
        if may_fault:
            out.do(f"call void @note_faults({MASK} {out.faults}, ptr %source, i64 %left)")
        out.do(f"%kept = bitcast {MASK} {kept} to i8")
        if kept == ALL_LANES:
            out.do(f"%out.next = getelementptr i8, ptr %out, i64 -{VECTOR_BYTES}")
            out.do(f"store {values}, ptr %out.next, align 4, {ELEMENT_ACCESS}")
        else:
            self._needs_permutations = self._keep_lanes.endswith("permuting")
            out.do(f"%out.next = call ptr {self._keep_lanes}({values}, i8 %kept, ptr %out)")
        out.do(f"%left.next = sub nsw i64 %left, {VECTOR_BYTES}")
        out.do("%more = icmp sgt i64 %left.next, 0")
        work = sum(size(self._module.functions[stage.function]) for stage in stages)
        hint = f", {UNROLLED}" if kept == ALL_LANES and work <= SHORT_MAP else ""
        out.do(f"br i1 %more, label %loop, label %end{hint}")
        # The last vector may reach below the list. What its idle lanes gave lies lowest: drop it.
        out.label("end")
        out.do("%idle = call i8 @idle_lanes(i64 %left)")
        out.do("%unwanted = and i8 %kept, %idle")
        out.do("%excess = call i64 @lane_bytes(i8 %unwanted)")
        out.do("%first = getelementptr i8, ptr %out.next, i64 %excess")
        out.do("ret ptr %first")
        self._lines += out.end()

    def _run_stages(
        self, out: LaneWriter, stages: tuple[Stage, ...], values: str, element: Type
    ) -> tuple[str, str]:
        """The results as a typed vector of bits, and the mask of the lanes that were kept."""
        kept = ALL_LANES
        for stage in stages:
            out.span = stage.span
            function = self._module.functions[stage.function]
            parameter = function.parameters[0].type
            argument = f"{vector(parameter)} {out.convert(values, element, parameter)}"
            result = out.call(stage.function, function.result, argument, kept)
            if stage.kind is StageKind.MAP:
                values, element = result, function.result
            else:
                kept = out.both(kept, out.is_true(result, function.result))
        bits = vector(Type.INT)
        return f"{bits} {out.let(f'bitcast {vector(element)} {values} to {bits}')}", kept

    def _repeat_fault(self, out: Writer, stages: tuple[Stage, ...], element: Type) -> None:
        """Run the scalar functions on the first element that faulted, for their message.

        It got as far as the stage that faults, so no filter before that one drops it.
        """
        out.do("%faulted = load i1, ptr @has_faulty_element")
        out.do("br i1 %faulted, label %repeat, label %end")
        out.label("repeat")
        value = out.let(f"load {llvm_type(element)}, ptr @faulty_element")
        for stage in stages:
            function = self._module.functions[stage.function]
            parameter, argument = function.parameters[0].type, value
            if parameter is not element and parameter is Type.FLOAT:
                argument = out.let(f"sitofp i32 {value} to float")
            elif parameter is not element:
                argument = out.let(f"call i32 @float_to_int(float {value})")
            callee = f"{llvm_type(function.result)} {function_name(stage.function)}"
            result = out.let(f"call {callee}({llvm_type(parameter)} {argument}) noinline")
            if stage.kind is StageKind.MAP:
                value, element = result, function.result
        out.do("br label %end")
        out.label("end")


def _permutations() -> bytes:
    """For each mask, the order of lanes that puts those with a set bit last."""
    rows = [b""]
    for lane in range(LANES):
        rows += [row + bytes([lane]) for row in rows]
    return b"".join(row.rjust(LANES, b"\0") for row in rows)
