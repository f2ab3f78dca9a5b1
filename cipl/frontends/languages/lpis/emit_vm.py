"""`--emit vm`: code for the course's stack machine, straight from the tree.

v[i] = x + 1;    =>    pushgp, pushi BASE, padd, pushg I, check 0, LAST,
                       pushg X, pushi 1, add, storen
"""

from __future__ import annotations

import re
from itertools import count
from math import prod

from cipl.base.source import NOWHERE
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Statement
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.traversal import Visit, run
from cipl.ir.text.printer import Line

_OPERATORS = {
    "+": ["add"],
    "-": ["sub"],
    "*": ["mul"],
    "/": ["div"],
    "%": ["mod"],
    "<": ["inf"],
    "<=": ["infeq"],
    ">": ["sup"],
    ">=": ["supeq"],
    "==": ["equal"],
    "!=": ["equal", "not"],
    "NOT": ["not"],
}
# The machine cuts a string off after 100 UTF-16 units. What `pushs` cannot hold goes by its code.
_PIECES = r'(?P<code>["\\\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029])|[\U00010000-\U0010ffff]|'
_PIECES += r'[^"\\\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\U00010000-\U0010ffff]{1,100}'


def emit(program: list[Statement]) -> list[Line]:
    writer = _Writer()
    *declarations, main = program
    for declaration in declarations:
        assert isinstance(declaration, nodes.Declaration)
        writer.reserve(declaration)
    writer.put("start")
    run(writer.statement(main))
    writer.put("stop")
    return writer.lines


class _Writer:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self.span = NOWHERE
        self.addresses: dict[Symbol | None, int] = {}
        self.sizes: dict[Symbol | None, list[int]] = {}
        self.reserved = 0
        self.numbers = count()

    def put(self, *lines: str) -> None:
        self.lines += (Line(text, self.span) for text in lines)

    def labels(self, *words: str) -> list[str]:
        number = next(self.numbers)
        return [f"{word}{number}" for word in words]

    def reserve(self, node: nodes.Declaration) -> None:
        sizes = [int(size.value or 0) for size in node.sizes]
        self.addresses[node.symbol], self.sizes[node.symbol] = self.reserved, sizes
        self.reserved += prod(sizes)
        self.lines.append(Line(f"pushn {prod(sizes)}" if sizes else "pushi 0", node.span))

    def statement(self, node: Statement) -> Visit[None]:
        outer, self.span = self.span, node.span
        match node:
            case nodes.Assignment(_, target) | nodes.Read(_, target):
                if target.operands:
                    yield self.element(target)
                if isinstance(node, nodes.Assignment):
                    yield self.value(node.value)
                else:
                    self.put("read", "atoi")
                self.put("storen" if target.operands else f"storeg {self.addresses[target.symbol]}")
            case nodes.Write(_, [Expression(value=bytes(text))]):
                self.write_text(text.decode())
            case nodes.Write(_, [value]):
                yield self.value(value)
                self.put("writei")
            case nodes.Block():
                for inner in node.items:
                    yield self.statement(inner)
            case nodes.If(_, condition, then, otherwise):
                other = self.statement(otherwise) if otherwise else None
                yield self.choose(condition, self.statement(then), other)
            case nodes.While(_, condition, body) if condition:
                start, end = self.labels("while", "endwhile")
                self.put(f"{start}:")
                yield self.value(condition)
                self.put(f"jz {end}")
                yield self.statement(body)
                self.put(f"jump {start}", f"{end}:")
            case nodes.Do(_, condition, body) if condition:
                [start] = self.labels("do")
                self.put(f"{start}:")
                yield self.statement(body)
                yield self.value(condition)
                self.put("not", f"jz {start}")
        self.span = outer

    def choose(self, test: Expression, then: Visit[None], other: Visit[None] | None) -> Visit[None]:
        otherwise, end = self.labels("else", "endif")
        yield self.value(test)
        self.put(f"jz {otherwise if other else end}")
        yield then
        if other:
            self.put(f"jump {end}", f"{otherwise}:")
            yield other
        self.put(f"{end}:")

    def write_text(self, text: str) -> None:
        for piece in re.finditer(_PIECES, text):
            if piece["code"]:
                self.put(f"pushi {ord(piece[0])}", "writechr")
            else:
                self.put('pushs "{}"'.format(piece[0].replace("\n", "\\n")), "writes")

    def element(self, place: Expression) -> Visit[None]:
        """Leaves the array's address, and the offset in it."""
        self.put("pushgp", f"pushi {self.addresses[place.symbol]}", "padd")
        for index, size in zip(place.operands, self.sizes[place.symbol], strict=True):
            is_column = index is not place.operands[0]
            if is_column:
                self.put(f"pushi {size}", "mul")
            yield self.value(index)
            self.put(f"check 0, {size - 1}")
            if is_column:
                self.put("add")

    def value(self, node: Expression) -> Visit[None]:
        match node:
            case Expression(value=int(number)):
                self.put(f"pushi {number}")
            case nodes.Place() if node.operands:
                yield self.element(node)
                self.put("loadn")
            case nodes.Place():
                self.put(f"pushg {self.addresses[node.symbol]}")
            case nodes.And(_, _, [left, right]):
                yield self.choose(left, self.value(right), self.constant(node, 0))
            case nodes.Or(_, _, [left, right]):
                yield self.choose(left, self.constant(node, 1), self.value(right))
            case _:
                if isinstance(node, nodes.Sign):
                    self.put("pushi 0")
                for operand in node.operands:
                    yield self.value(operand)
                self.put(*_OPERATORS[node.token.type])

    def constant(self, node: Expression, number: int) -> Visit[None]:
        return self.value(nodes.Literal(node.span, node.token, [], value=number))
