"""Read the text that `print_module` writes, so that a pass can be tested as text in, text out."""

from __future__ import annotations

import re
from collections.abc import Callable
from enum import Enum
from typing import TypeVar

from cipl.base.source import NOWHERE, Span
from cipl.ir.arithmetic import to_binary32, wrap
from cipl.ir.model import (
    Block,
    Branch,
    Function,
    Instruction,
    Jump,
    Module,
    Phi,
    Return,
    Stage,
    StageKind,
)
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, integer

_TOKEN = re.compile(r'"[^"]*"|;.*|->|\[\d+:\d+\]|-?\d[\d.]*(?:e[+-]?\d+)?|[-%@]?[\w.]+|\S', re.A)
_NAME = r"[A-Za-z_][\w.]*"
_Item = TypeVar("_Item")
_Member = TypeVar("_Member", bound=Enum)


class MalformedIR(Exception):
    """The text is not IR. The message names the line."""


def parse_module(text: str) -> Module:
    module = Module()
    lines = [_Line(number, line) for number, line in enumerate(text.split("\n"), 1)]
    body: list[_Line] = []
    for line in lines:
        if not line.peek():
            continue
        if body or line.peek() in ("function", "ssa"):
            body.append(line)
            if line.accept("}"):
                function = _FunctionParser(body).function
                if module.functions.setdefault(function.name, function) is not function:
                    raise body[0].error(f"@{function.name} is defined twice")
                body = []
            else:
                continue
        elif line.accept("entry"):
            module.entry = line.symbol()
        else:
            line.expect("global")
            name = line.symbol()
            line.expect(":")
            module.globals[name] = line.member(Type)
        line.expect("")
    if body:
        raise body[0].error("this function is never closed")
    return module


class _Line:
    """The tokens of one line, taken from the front. Past the end stands the empty token."""

    def __init__(self, number: int, text: str) -> None:
        self._number = number
        self._tokens: list[str] = [t for t in reversed(_TOKEN.findall(text)) if t[0] != ";"]

    def error(self, message: str) -> MalformedIR:
        return MalformedIR(f"line {self._number}: {message}")

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[-1 - ahead] if ahead < len(self._tokens) else ""

    def match(self, pattern: str) -> str:
        return self._tokens.pop() if re.fullmatch(pattern, self.peek(), re.A) else ""

    def accept(self, token: str) -> bool:
        found = self.peek() == token
        if found and token:
            self._tokens.pop()
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.error(f"expected {token or 'the end of the line'}, not {self.peek()!r}")

    def take(self, pattern: str, what: str) -> str:
        if token := self.match(pattern):
            return token
        raise self.error(f"expected {what}, not {self.peek()!r}")

    def symbol(self) -> str:
        return self.take(f"@{_NAME}", "a name with @")[1:]

    def member(self, enumeration: type[_Member]) -> _Member:
        names = "|".join(member.value for member in enumeration)
        return enumeration(self.take(names, f"a name of {enumeration.__name__}"))

    def span(self) -> Span:
        if not (token := self.match(r"\[\d{1,9}:\d{1,9}\]")):
            return NOWHERE
        line, column = map(int, token[1:-1].split(":"))
        return Span(line, column, line, column + 1)

    def separated(self, item: Callable[[], _Item], closer: str = "") -> list[_Item]:
        items: list[_Item] = []
        while not self.accept(closer):
            if items:
                self.expect(",")
            items.append(item())
        return items


class _FunctionParser:
    def __init__(self, lines: list[_Line]) -> None:
        header, *body, _ = lines
        self._variables: dict[str, Variable] = {}
        self._blocks: dict[str, Block] = {}
        self.function = self._header(header)
        # Labels and variables may be used above their definitions, so find those first.
        nodes: list[tuple[_Line, Block, Variable | None]] = []
        for line in body:
            if line.peek(1) == ":" and not line.peek(2):
                self._label(line)
            elif not self.function.blocks:
                raise line.error("expected a label")
            else:
                result = self._declare(line) if line.peek().startswith("%") else None
                nodes.append((line, self.function.blocks[-1], result))
        for line, block, result in nodes:
            self._node(line, block, result)
        if not self._blocks or not all(hasattr(b, "terminator") for b in self._blocks.values()):
            raise header.error("a function needs blocks, and each block a terminator")

    def _header(self, line: _Line) -> Function:
        is_ssa = line.accept("ssa")
        line.expect("function")
        name = line.symbol()
        line.expect("(")
        parameters = line.separated(lambda: self._declare(line), ")")
        line.expect("->")
        function = Function(name, parameters, line.member(Type), line.span(), is_ssa=is_ssa)
        line.expect("{")
        line.expect("")
        return function

    def _label(self, line: _Line) -> None:
        label = line.take(_NAME, "a label")
        if label in self._blocks:
            raise line.error(f"the label {label} is defined twice")
        self._blocks[label] = Block(label)
        self.function.blocks.append(self._blocks[label])

    def _declare(self, line: _Line) -> Variable:
        name = line.take(r"%[\w.]+", "a variable")[1:]
        line.expect(":")
        of = line.member(Type)
        variable = self._variables.setdefault(name, Variable(of, "" if name[0].isdigit() else name))
        if variable.type is not of:
            raise line.error(f"%{name} has two types")
        return variable

    def _node(self, line: _Line, block: Block, result: Variable | None) -> None:
        if hasattr(block, "terminator"):
            raise line.error("nothing may follow a terminator")
        if result:
            line.expect("=")
        if result and line.accept("phi"):
            span = line.span()
            block.phis.append(Phi(result, dict(line.separated(lambda: self._edge(line))), span))
        elif not result and (keyword := line.match("jump|branch|return")):
            block.terminator = self._terminator(line, keyword)
            line.expect("")
        else:
            instruction = Instruction(line.member(Op), result, [], line.span())
            line.separated(lambda: self._argument(line, instruction))
            block.instructions.append(instruction)

    def _terminator(self, line: _Line, keyword: str) -> Jump | Branch | Return:
        span = line.span()
        if keyword == "jump":
            return Jump(self._block(line), span)
        value = self._value(line)
        if keyword == "return":
            return Return(value, span)
        line.expect(",")
        if_true = self._block(line)
        line.expect(",")
        return Branch(value, if_true, self._block(line), span)

    def _argument(self, line: _Line, instruction: Instruction) -> None:
        if line.peek().startswith("@"):
            if instruction.op in (Op.CALL, Op.WALK):
                instruction.callee = line.symbol()
            else:
                instruction.global_name = line.symbol()
        elif line.peek() in ("map", "filter"):
            instruction.stages += (Stage(line.member(StageKind), line.symbol(), line.span()),)
        else:
            instruction.operands.append(self._value(line))

    def _edge(self, line: _Line) -> tuple[Block, Value]:
        block = self._block(line)
        line.expect(":")
        return block, self._value(line)

    def _block(self, line: _Line) -> Block:
        label = line.take(_NAME, "a label")
        if label not in self._blocks:
            raise line.error(f"there is no label {label}")
        return self._blocks[label]

    def _value(self, line: _Line) -> Value:
        if token := line.match(r"%[\w.]+"):
            if token[1:] not in self._variables:
                raise line.error(f"{token} is never assigned")
            return self._variables[token[1:]]
        if token := line.match(r"-?\d{1,10}"):
            return integer(wrap(int(token)))
        if token := line.match(r"-?(\d+\.\d*(e[+-]?\d+)?|\d+e[+-]?\d+|inf)|nan"):
            return Constant(to_binary32(float(token)), Type.FLOAT)
        if token := line.match(r'"([ -\[\]-~]|\\[0-9A-F]{2})*"'):
            text = re.sub(r"\\(..)", lambda escape: chr(int(escape[1], 16)), token[1:-1])
            return Constant(text.encode("latin-1"), Type.STRING)
        line.take("nil", "a value")
        line.expect(":")
        return Constant(None, Type(line.take(r"(int|float)_(list|array)|string_array", "a type")))
