"""Pick from the runtime the definitions that a program uses, so that LLVM sees no others."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from functools import cache
from string import Template

from cipl.runtime.layout import CONSTANTS
from cipl.systems.platforms import Platform, System, host_platform

_PARTS = (
    *("libc", "run", "threads", "calls", "memory"),
    *("numbers", "lists", "open_lists", "splice", "transform", "walks", "batches"),
    *("objects", "output", "input"),
)
_SYSTEM_PARTS = {
    System.LINUX: ["posix", "linux"],
    System.MACOS: ["posix", "macos"],
    System.WINDOWS: ["windows"],
}

# A definition is a line, or a function, with the comment lines just above it.
_DEFINITION = re.compile(
    r"^(?:;.*\n)*(?:define [^@]*(@[\w.]+).*\n(?:[^}].*\n|\n)*}|(?:declare [^@]*)?(@[\w.]+).*)\n",
    re.M,
)
_NAME = re.compile(r"@[\w.]+")

PRELUDE = """\
; A list is its chunk, and the address of its first element there.
%list = type { ptr, ptr }

; Memory that can never overlap: globals, elements, and the sizes of arrays.
!0 = !{!"cipl"}
!1 = !{!"global", !0}
!2 = !{!"element", !0}
!3 = !{!"extent", !0}
!4 = !{!1, !1, i64 0}
!5 = !{!2, !2, i64 0}
!6 = !{!3, !3, i64 0}
!7 = !{!"branch_weights", i32 100, i32 1}
!9 = distinct !{!9, !{!"llvm.loop.unroll.count", i32 4}}
!10 = distinct !{!10, !{!"llvm.loop.isvectorized", i32 1}, !{!"llvm.loop.unroll.disable"}}
"""
GLOBAL_ACCESS = "!tbaa !4"
ELEMENT_ACCESS = "!tbaa !5"
LIKELY = "!prof !7"
UNLIKELY = '!prof !{!"branch_weights", i32 1, i32 100}'
UNROLLED = "!llvm.loop !9"
AS_WRITTEN = "!llvm.loop !10"
FIRST_FREE_METADATA = 11
_ANNOTATIONS = {
    "ELEMENT_ACCESS": ELEMENT_ACCESS,
    "EXTENT_ACCESS": "!tbaa !6",
    "AS_WRITTEN": AS_WRITTEN,
    "LIKELY": LIKELY,
    "UNLIKELY": UNLIKELY,
}


def runtime_for(program: str, platform: Platform, *, checked: bool, executable: bool) -> str:
    """The entry points, and all that they and the program's text lead to."""
    known = definitions(platform, checked=checked, executable=executable)
    entries = " ".join(name for name in known if name == "@main" or name.startswith("@cipl."))
    return "\n".join(known[name] for name in needed_by(f"{entries} {program}", known))


@cache
def definitions(
    platform: Platform | None = None, *, checked: bool, executable: bool
) -> Mapping[str, str]:
    platform = platform or host_platform()
    assert platform
    parts = [*_PARTS, *_SYSTEM_PARTS[platform.system], *["executable", "cgroups"] * executable]
    text = Template("".join(map(_read, parts))).substitute(
        CONSTANTS | _ANNOTATIONS, CHECKED=str(checked).lower(), CPU=platform.processor.value
    )
    return {found[1] or found[2]: found[0] for found in _DEFINITION.finditer(text)}


def needed_by(text: str, known: Mapping[str, str]) -> list[str]:
    """The names that the text leads to, in the order of their definitions."""
    pending, used = list(set(_NAME.findall(text))), set()
    while pending:
        name = pending.pop()
        if name in known and name not in used:
            used.add(name)
            pending += _names_in(known[name])
    return [name for name in known if name in used]


@cache
def _names_in(definition: str) -> frozenset[str]:
    return frozenset(_NAME.findall(definition))


def _read(part: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), f"{part}.ll"), encoding="utf-8") as file:
        return file.read()
