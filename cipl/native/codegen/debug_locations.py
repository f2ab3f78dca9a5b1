"""Source positions for machine code, by way of LLVM's debug information."""

from __future__ import annotations

import json
import re
from collections.abc import Callable

from cipl.base.call_stacks import Detour, calls_at, removals
from cipl.base.source import NOWHERE, Span
from cipl.ir.text.printer import Line
from cipl.native.codegen.translation import Translation
from cipl.native.cpu import Cpu
from cipl.native.llvm import assembly
from cipl.native.writer import function_name
from cipl.runtime.library import FIRST_FREE_METADATA

_NO_POSITION, _NO_CALL = 0, 1
"""The first two spots. Code with the line 0 counts to whatever stands before it."""
_DEFINED = re.compile(r"@[\w.]+")
_LOCATION = re.compile(r"\s*\.loc\s+\d+ (\d+) (\d+)")
_DEBUG_ONLY = re.compile(r"\s*\.(file|cfi_|size|type)|\.L(tmp|func_begin|func_end)\d+:")


def assembly_lines(translation: Translation, cpu: Cpu, level: int) -> list[Line]:
    lines: list[Line] = []
    span, in_debug_section = NOWHERE, False
    located = _with_positions(translation, lambda _, span: (span.line, span.column))
    for text in assembly(located, cpu, level).splitlines():
        if text.lstrip().startswith((".section", ".text", ".data", ".bss")):
            in_debug_section = ".debug_" in text
        if text.startswith(".Lfunc_end"):
            span = NOWHERE
        if found := _LOCATION.match(text):
            line, column = int(found[1]), int(found[2])
            span = Span(line, column, line, column + 1) if line else NOWHERE
        elif not in_debug_section and not _DEBUG_ONLY.match(text):
            is_instruction = text.startswith("\t") and not text.startswith("\t.")
            lines.append(Line(text, span if is_instruction else NOWHERE))
    return lines


def with_spots(translation: Translation) -> tuple[Translation, str]:
    """Debug information for call stacks, whose line numbers are indexes into a list of spots.

    A spot is a span, the calls that a frame there stands for, and how many of the next calls
    further out they replace. Only a fault needs that list, so it is given as JSON text, which
    costs nothing to keep.
    """
    prefix = function_name("")
    numbers: dict[object, int] = {}
    spots: list[object] = [(NOWHERE, (), 0)] * 2

    def number(function: str, span: Span) -> tuple[int, int]:
        if isinstance(span, Detour):
            spots.append((span, span.calls, span.replaced))
            return len(spots) - 1, 0
        # A kernel counts as part of its caller. It needs a spot all the same, or LLVM would drop
        # the positions of the functions that it inlines there.
        if not function.startswith(prefix):
            return _NO_CALL, 0
        if span == NOWHERE:
            return _NO_POSITION, 0
        key = function, span, removals(span)
        if key not in numbers:
            numbers[key] = len(spots)
            spots.append((span, list(calls_at(function.removeprefix(prefix), span)), 0))
        return numbers[key], 0

    return _with_positions(translation, number), json.dumps(spots)


def _with_positions(
    translation: Translation, line_and_column: Callable[[str, Span], tuple[int, int]]
) -> Translation:
    """The callback is given the name of an LLVM function."""
    nodes: list[str] = []

    def node(text: str) -> str:
        name = f"!{FIRST_FREE_METADATA + len(nodes)}"
        nodes.append(f"{name} = {text}")
        return name

    file = node('!DIFile(filename: "source", directory: "")')
    unit = node(
        f"distinct !DICompileUnit(language: DW_LANG_C, file: {file}, emissionKind: LineTablesOnly)"
    )
    signature = node("!DISubroutineType(types: !{})")
    version = node('!{i32 2, !"Debug Info Version", i32 3}')
    lines, function, scope = [], "", ""
    for text, span in translation.lines:
        if text.startswith("define"):
            function = _DEFINED.findall(text)[0]
            line, _ = line_and_column(function, span)
            scope = node(
                f'distinct !DISubprogram(name: "{function[1:]}", file: {file}, line: {line}, '
                f"scopeLine: {line}, type: {signature}, unit: {unit}, spFlags: DISPFlagDefinition)"
            )
            text = f"{text.removesuffix('{')}!dbg {scope} {{"
        elif scope and text.startswith("  "):
            line, column = line_and_column(function, span)
            place = f"line: {line}, column: {min(column, 0xFFFF)}"
            text += f", !dbg !DILocation({place}, scope: {scope})"
        lines.append(Line(text, span))
    named = [f"!llvm.dbg.cu = !{{{unit}}}", f"!llvm.module.flags = !{{{version}}}"]
    return translation._replace(lines=lines + [Line(text) for text in nodes + named])
