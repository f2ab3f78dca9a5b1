"""A whole program as LLVM text: its own code first, then the part of the runtime that it uses."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from cipl.base.source import NOWHERE, Span
from cipl.ir.analyses.calls import CallGraph
from cipl.ir.kernel_body import is_body
from cipl.ir.model import Module
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line
from cipl.native.codegen.effort import BUDGET, KEEP_CALLS, Effort, large_functions
from cipl.native.codegen.functions import FunctionTranslator, release
from cipl.native.cpu import Cpu
from cipl.native.vector.kernels import Kernels
from cipl.native.writer import Tables, Writer, function_name, global_name, llvm_type
from cipl.runtime.library import PRELUDE, runtime_for
from cipl.systems.platforms import System

if TYPE_CHECKING:
    from cipl.native.codegen.messages import Wording

_ROOM_FOR_IMPORTS = """
; LLVM's loader for ELF does not count its table of imports when it reserves memory. It does count
; this section, but never loads it, and so the table fits.
@room = private global [4096 x i8] zeroinitializer, section ".bss.room"
@llvm.compiler.used = appending global [1 x ptr] [ptr @room], section "llvm.metadata"
"""


class Translation(NamedTuple):
    lines: list[Line]
    runtime: str
    sites: list[Span]
    """The source position of each number that a fault may report."""
    is_vast: bool

    @property
    def text(self) -> str:
        return "".join(f"{line.text}\n" for line in self.lines) + self.runtime


def translate(
    module: Module,
    cpu: Cpu,
    *,
    checked: bool = False,
    standalone: Wording | None = None,
    budget: int = BUDGET,
) -> Translation:
    """`checked` turns on the allocator's checks. `standalone` adds a `main`, and so needs the
    words for the messages of faults."""
    original = module.functions.keys()
    if large := large_functions(module, budget):
        from cipl.native.codegen.outlining import with_loops_outlined

        # An outlined loop stores to globals, which nothing that a kernel runs may do.
        walks = (i for f in module.functions.values() for i in f.instructions() if i.op is Op.WALK)
        in_bodies = CallGraph(module).reachable_from(each.callee for each in walks)
        module = with_loops_outlined(module, [f for f in large if f.name not in in_bodies], budget)
    graph, tables = CallGraph(module), Tables()
    effort = Effort(module, graph, budget)
    kernels = Kernels(module, tables, cpu)
    # Every recursion goes through one of the original functions, so their calls check the stack.
    cycles: dict[str, set[str]] = {}
    for component in graph.components:
        cycles |= dict.fromkeys(component, original & component)
    code: list[Line] = []
    for name, function in module.functions.items():
        has_scalar_code = name in kernels.batched or not is_body(function)
        for on_worker in [False] * has_scalar_code + [True] * (name in kernels.on_workers):
            context = effort, cycles[name], tables, kernels.called_by
            code += FunctionTranslator(function, *context, on_worker=on_worker).translate()
    lines = [*_globals(module), *tables.string_definitions(), *tables.literal_definitions()]
    lines += code + kernels.lines + _program(module, checked)
    if standalone:
        from cipl.native.codegen.messages import message_tables

        lines += message_tables(list(tables.sites), standalone)
    own_text = "\n".join(line.text for line in lines)
    runtime = runtime_for(
        own_text, cpu.platform, checked=checked, executable=standalone is not None
    )
    runtime = f"\n; The runtime.\n\n{runtime}"
    return Translation(prelude(cpu) + lines, runtime, list(tables.sites), effort.is_vast)


def prelude(cpu: Cpu) -> list[Line]:
    room = "" if cpu.platform.system is System.MACOS else _ROOM_FOR_IMPORTS
    return [Line(text) for text in (PRELUDE + room + _attributes(cpu)).split("\n")]


def _attributes(cpu: Cpu) -> str:
    # LLVM must not turn an endless recursion into an endless loop. Our own loops count their depth.
    # Nor may it merge two calls, or a call stack could not tell them apart.
    shared = f'nounwind nomerge "disable-tail-calls"="true" "tune-cpu"="{cpu.tuning}"'
    return f"""
; Any function; one that stays out of line; one too cold or too large to be worth optimising.
attributes #0 = {{ {shared} }}
attributes #1 = {{ noinline {shared} }}
attributes #2 = {{ noinline optnone {shared} }}

; The first function, from which call stacks count addresses.
define internal void @code_start() #2 {{
  ret void
}}
"""


def _globals(module: Module) -> list[Line]:
    return [
        Line(
            f"{global_name(name)} = internal global {llvm_type(of)} "
            + ("{ ptr @nil, ptr null }" if of.is_list else "zeroinitializer")
        )
        for name, of in module.globals.items()
    ]


def _program(module: Module, checked: bool) -> list[Line]:
    """What the runtime's thread calls."""
    out = Writer("i32 @program() #1", NOWHERE)
    out.do(KEEP_CALLS)
    status = out.let(f"call i32 {function_name(module.entry)}()") if module.entry else "0"
    for name, of in module.globals.items():
        if checked and not of.is_number:
            out.do(f"call void {release(of)}(ptr {out.let(f'load ptr, ptr {global_name(name)}')})")
    out.do(f"ret i32 {status}")
    return out.end()
