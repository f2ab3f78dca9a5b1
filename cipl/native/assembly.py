"""A program's assembly, with the source position of each instruction."""

from __future__ import annotations

import re

from cipl.base.source import NOWHERE, Span
from cipl.ir.text.printer import Line
from cipl.native.codegen.debug_locations import with_positions
from cipl.native.codegen.translation import Translation
from cipl.native.cpu import Cpu
from cipl.native.llvm import assembly

# Local labels start with `.L` in ELF and with `L` in Mach-O.
_FUNCTION_END = re.compile(r"\.?Lfunc_end")
_DEBUG_ONLY = re.compile(r"\s*\.(file|cfi_|size|type|loh)|\.?L(tmp|func_begin|func_end|loh)\d+:")
_DEBUG_SECTION = re.compile(r"\s*\.section\s+(\.debug_|__DWARF,)")
_LOCATION = re.compile(r"\s*\.loc\s+\d+ (\d+) (\d+)")


def assembly_lines(translation: Translation, cpu: Cpu, level: int) -> list[Line]:
    lines: list[Line] = []
    span, in_debug_section = NOWHERE, False
    located = with_positions(translation, lambda _, span: (span.line, span.column))
    for text in assembly(located, cpu, level).splitlines():
        if text.lstrip().startswith((".section", ".text", ".data", ".bss")):
            in_debug_section = bool(_DEBUG_SECTION.match(text))
        if _FUNCTION_END.match(text):
            span = NOWHERE
        if found := _LOCATION.match(text):
            line, column = int(found[1]), int(found[2])
            span = Span(line, column, line, column + 1) if line else NOWHERE
        elif not in_debug_section and not _DEBUG_ONLY.match(text):
            is_instruction = text.startswith("\t") and not text.startswith("\t.")
            lines.append(Line(text, span if is_instruction else NOWHERE))
    return lines
