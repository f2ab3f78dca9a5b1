"""Assembly whose lines know their source line, by way of LLVM's debug information."""

from __future__ import annotations

import re

from cipl.ir.printer import Line
from cipl.native.cpu import Cpu
from cipl.native.llvm import assembly
from cipl.native.translation import Translation
from cipl.runtime.library import FIRST_FREE_METADATA
from cipl.source import NOWHERE, Span

_LOCATION = re.compile(r"\s*\.loc\s+\d+ (\d+) (\d+)")
_DEBUG_ONLY = re.compile(r"\s*\.(file|cfi_|size|type)|\.L(tmp|func_begin|func_end)\d+:")


def assembly_lines(translation: Translation, cpu: Cpu, level: int) -> list[Line]:
    lines: list[Line] = []
    span, in_debug_section = NOWHERE, False
    for text in assembly(_with_positions(translation), cpu, level).splitlines():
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


def _with_positions(translation: Translation) -> Translation:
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
    lines, scope = [], ""
    for text, span in translation.lines:
        if text.startswith("define"):
            scope = node(
                f'distinct !DISubprogram(name: "f", file: {file}, line: {span.line}, '
                f"type: {signature}, unit: {unit}, spFlags: DISPFlagDefinition)"
            )
            text = f"{text.removesuffix('{')}!dbg {scope} {{"
        elif text.startswith("  "):
            column = min(span.column, 0xFFFF)
            text += f", !dbg !DILocation(line: {span.line}, column: {column}, scope: {scope})"
        lines.append(Line(text, span))
    named = [f"!llvm.dbg.cu = !{{{unit}}}", f"!llvm.module.flags = !{{{version}}}"]
    return translation._replace(lines=lines + [Line(text) for text in nodes + named])
