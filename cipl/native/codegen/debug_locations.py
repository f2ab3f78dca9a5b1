"""Source positions for machine code, by way of LLVM's debug information."""

from __future__ import annotations

import json
import re
from collections.abc import Callable

from cipl.base.call_stacks import KernelCallSite, calls_at
from cipl.base.source import NOWHERE, Span
from cipl.ir.text.printer import Line
from cipl.native.codegen.translation import Translation
from cipl.native.writer import function_name
from cipl.runtime.library import FIRST_FREE_METADATA

_NO_POSITION, _NO_CALL = 0, 1
"""The first two locations. Code with the line 0 counts to whatever stands before it."""
_DEFINED = re.compile(r"@[\w.]+")


def with_debug_locations(translation: Translation) -> tuple[Translation, str]:
    """Debug information for call stacks, whose line numbers index a list of locations.

    A location is a span, the calls that a frame there stands for, and how many of the next calls
    further out they replace. Only a fault needs that list, so it is given as JSON text, which
    costs nothing to keep.
    """
    prefix = function_name("")
    numbers: dict[object, int] = {}
    locations: list[object] = [(NOWHERE, (), 0)] * 2

    def number(function: str, span: Span) -> tuple[int, int]:
        if isinstance(span, KernelCallSite):
            locations.append((span, span.calls, span.replaced))
            return len(locations) - 1, 0
        # A kernel counts as part of its caller. It needs a location all the same, or LLVM would
        # drop the positions of the functions that it inlines there.
        if not function.startswith(prefix):
            return _NO_CALL, 0
        if span == NOWHERE:
            return _NO_POSITION, 0
        key = function, span
        if key not in numbers:
            numbers[key] = len(locations)
            locations.append((span, list(calls_at(function.removeprefix(prefix), span)), 0))
        return numbers[key], 0

    return with_positions(translation, number), json.dumps(locations)


def with_positions(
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
