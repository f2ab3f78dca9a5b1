"""The IR as text. The tests read it back, with `tests/ir/parser.py`.

global @total: int
entry @main

ssa function @half(%x: int) -> float {
entry:
    %1: float = int_to_float %x
    %2: float = div %1, 2.0
    return %2
}
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from cipl.base.source import NOWHERE, Span
from cipl.ir.model import Branch, Function, Instruction, Jump, Module, Node, Phi, Return
from cipl.ir.text.names import Names
from cipl.ir.types import Constant, Value, Variable


class Line(NamedTuple):
    text: str
    span: Span = NOWHERE


def print_module(module: Module, *, positions: bool = False) -> str:
    return "".join(f"{line.text}\n" for line in module_lines(module, positions=positions))


def module_lines(module: Module, *, positions: bool = False) -> Iterator[Line]:
    for name, of in module.globals.items():
        yield Line(f"global @{name}: {of.value}")
    if module.entry:
        yield Line(f"entry @{module.entry}")
    for index, function in enumerate(module.functions.values()):
        if index or module.globals or module.entry:
            yield Line("")
        yield from FunctionPrinter(function, positions=positions).lines()


def print_constant(constant: Constant) -> str:
    if constant.value is None:
        return f"nil:{constant.type.value}"
    if isinstance(constant.value, bytes):
        return quote(constant.value)
    return repr(constant.value)


def quote(text: bytes) -> str:
    """A string literal with `\\0A` escapes, which is also how LLVM spells one."""
    plain = (chr(b) if 32 <= b < 127 and b not in b'"\\' else f"\\{b:02X}" for b in text)
    return f'"{"".join(plain)}"'


class FunctionPrinter:
    def __init__(self, function: Function, *, positions: bool = False) -> None:
        self.function = function
        self.names = Names(function)
        self._positions = positions

    def lines(self) -> Iterator[Line]:
        function = self.function
        parameters = ", ".join(map(self._typed, function.parameters))
        keyword = "ssa function" if function.is_ssa else "function"
        header = f"{keyword} @{function.name}({parameters}) -> {function.result.value}"
        yield Line(f"{header}{self._at(function.span)} {{", function.span)
        for block in function.blocks:
            yield Line(f"{self.names[block]}:")
            for node in block.nodes():
                yield Line(f"    {self.node(node)}", Span(*node.span))
        yield Line("}")

    def node(self, node: Node) -> str:
        names = self.names
        parts = [self.value(operand) for operand in node.operands]
        match node:
            case Instruction():
                name = node.op.value
                if node.named:
                    parts.insert(0, f"@{node.named}")
                for stage in node.stages:
                    parts.append(f"{stage.kind.value} @{stage.function}{self._at(stage.span)}")
            case Phi():
                name = "phi"
                parts = [f"{names[block]}: {self.value(v)}" for block, v in node.incoming.items()]
            case Jump():
                name, parts = "jump", [names[node.target]]
            case Branch():
                name, parts = "branch", [*parts, names[node.if_true], names[node.if_false]]
            case Return():
                name = "return"
            case _:
                assert_never(node)
        target = f"{self._typed(node.result)} = " if node.result else ""
        return f"{target}{name}{self._at(node.span)} {', '.join(parts)}".rstrip()

    def value(self, value: Value) -> str:
        return f"%{self.names[value]}" if isinstance(value, Variable) else print_constant(value)

    def _typed(self, variable: Variable) -> str:
        return f"{self.value(variable)}: {variable.type.value}"

    def _at(self, span: Span) -> str:
        return f" [{span.line}:{span.column}]" if self._positions and span != NOWHERE else ""
