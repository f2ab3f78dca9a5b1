"""LLVM's text for the IR's names, types and constants, and a writer for one LLVM function."""

from __future__ import annotations

import struct
from collections.abc import Iterable
from typing import NamedTuple

from cipl.base.call_stacks import kernel_call_site
from cipl.base.diagnostics import Call
from cipl.base.source import NOWHERE, Span
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line, quote
from cipl.ir.types import Type
from cipl.runtime.layout import IMMORTAL

_OBJECT_HEADER = "[4 x i64]"

# No `nsw` and no fast-math flags: ints wrap, and floats round after every operation.
OPCODES = {
    Type.INT: {
        Op.ADD: "add",
        Op.SUB: "sub",
        Op.MUL: "mul",
        Op.DIV: "sdiv",
        Op.REM: "srem",
        Op.BIT_AND: "and",
        Op.EQ: "icmp eq",
        Op.NE: "icmp ne",
        Op.LT: "icmp slt",
        Op.LE: "icmp sle",
        Op.GT: "icmp sgt",
        Op.GE: "icmp sge",
    },
    Type.FLOAT: {
        Op.ADD: "fadd",
        Op.SUB: "fsub",
        Op.MUL: "fmul",
        Op.DIV: "fdiv",
        Op.EQ: "fcmp oeq",
        Op.NE: "fcmp une",
        Op.LT: "fcmp olt",
        Op.LE: "fcmp ole",
        Op.GT: "fcmp ogt",
        Op.GE: "fcmp oge",
    },
}


def llvm_type(of: Type) -> str:
    return {Type.INT: "i32", Type.FLOAT: "float"}.get(of, "%list" if of.is_list else "ptr")


# The prefixes keep a program's own `malloc` apart from the C library's and the runtime's.
def function_name(name: str) -> str:
    return f"@function.{name}"


def worker_name(name: str) -> str:
    return f"@worker.{name}"


def contribution_name(body: str, place: int) -> str:
    return f"@contribute.{place}.{body}"


def global_name(name: str) -> str:
    return f"@global.{name}"


def number(value: int | float) -> str:
    """LLVM spells a float exactly as the bits of the double with its value."""
    return str(value) if isinstance(value, int) else f"0x{struct.pack('>d', value).hex().upper()}"


class Kernel(NamedTuple):
    """The function that a `walk` or a `transform` calls."""

    name: str
    result: str
    """Its LLVM type."""


class Tables:
    """What the functions of one module collect: fault sites, strings and literal lists."""

    def __init__(self) -> None:
        self.sites: dict[Span, int] = {NOWHERE: 0}
        self._strings: dict[bytes, str] = {}
        self._literals: dict[str, str] = {}

    def site(self, span: Span) -> str:
        return f"i32 {self.sites.setdefault(Span(*span), len(self.sites))}"

    def string(self, text: bytes) -> str:
        name = self._strings.setdefault(text, f"@string.{len(self._strings)}")
        return f"getelementptr ({_OBJECT_HEADER}, ptr {name}, i64 1)"

    def literal(self, element: Type, values: list[str]) -> str:
        of = llvm_type(element)
        array = f"[{len(values)} x {of}] [{', '.join(f'{of} {value}' for value in values)}]"
        return self._literals.setdefault(array, f"@literal.{len(self._literals)}")

    def literal_definitions(self) -> list[Line]:
        return [Line(f"{name} = private constant {each}") for each, name in self._literals.items()]

    def string_definitions(self) -> list[Line]:
        """Objects as in objects.ll, that are in no block and whose count never runs out."""
        lines = []
        for text, name in self._strings.items():
            header = f"{_OBJECT_HEADER} [i64 0, i64 0, i64 {len(text)}, i64 {IMMORTAL}]"
            content = f"[{len(text)} x i8]"
            value = f"{{ {_OBJECT_HEADER}, {content} }} {{ {header}, {content} c{quote(text)} }}"
            lines.append(Line(f"{name} = private global {value}"))
        return lines


class Writer:
    """The lines of one function, each with the source position that was current."""

    def __init__(self, header: str, span: Span) -> None:
        self.span = span
        self.lines = [Line(""), Line(f"define internal {header} {{", span)]
        self._temporaries = 0

    def label(self, name: str) -> None:
        self.lines.append(Line(f"{name}:"))

    def do(self, instruction: str) -> None:
        self.lines.append(Line(f"  {instruction}", self.span))

    def let(self, instruction: str, name: str = "") -> str:
        if not name:
            self._temporaries += 1
            name = f"%$t{self._temporaries}"
        self.do(f"{name} = {instruction}")
        return name

    def call_scalar(self, call: str, calls: Iterable[Call] = ()) -> str:
        """From a kernel. A call stack lists `calls`, and not those of the kernel's own position."""
        whole, self.span = self.span, kernel_call_site(self.span, calls)
        result, self.span = self.let(f"call {call}"), whole
        return result

    def end(self) -> list[Line]:
        return [*self.lines, Line("}")]
