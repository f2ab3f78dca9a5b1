"""`--emit gic`: the original compiler's three-address code, straight from the tree.

The code has no scopes, so a name that a function declares again gets a number: `i`, `i_2`. A
declared variable converts what it is given. A parameter has no declaration, so a value that must
be converted for one passes through a declared temporary.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from cipl.base.source import NOWHERE
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit, each, run
from cipl.frontends.tree.types import Array, Scalar, element_of
from cipl.ir.text.printer import Line


def emit(program: list[Statement]) -> list[Line]:
    writer = _Writer(program)
    for node in program:
        run(writer.unit(node))
    return writer.lines


class _Writer:
    def __init__(self, program: list[Statement]) -> None:
        self.lines: list[Line] = []
        self.span = NOWHERE
        self.names: dict[Symbol | None, str] = {}
        self.taken = {
            node.name.text
            for node in nodes.top_down(*program)
            if isinstance(node, Declaration | nodes.Function)
        }
        self.temporaries, self.labels = self.fresh("t", 1), self.fresh("LABEL", 0)
        self.exits: list[str] = []

    def fresh(self, prefix: str, first: int) -> Iterator[str]:
        return (name for number in count(first) if (name := f"{prefix}{number}") not in self.taken)

    def put(self, *lines: str) -> None:
        self.lines += (Line(text, self.span) for text in lines)

    def unit(self, node: Statement) -> Visit[None]:
        """A function, or the lone statement."""
        self.span = node.span
        later: dict[str, Iterator[str]] = {}
        for declaration in nodes.top_down(node):
            if not isinstance(declaration, Declaration):
                continue
            name = declaration.name.text
            self.names[declaration.symbol] = next(later[name]) if name in later else name
            later.setdefault(name, self.fresh(f"{name}_", 2))
        if not isinstance(node, nodes.Function):
            yield self.body(node)
            return
        end = next(self.labels)
        self.put(f"goto {end}", f"{node.name.text}:")
        self.put(*(f"from_params {parameter.name.text}" for parameter in node.parameters))
        yield self.body(node.body)
        if self.lines[-1].text != "return":
            self.put("return")
        self.put(f"{end}:")

    def body(self, node: Statement) -> Visit[None]:
        for declaration in nodes.skippable_declarations(node):
            self.declare(declaration, [])
        yield self.statement(node)

    def declare(self, node: Declaration, sizes: list[Expression]) -> None:
        name = self.names[node.symbol]
        self.put(f"{element_of(node.type)} {name}" + _subscripts([_constant(s) for s in sizes]))
        if isinstance(node.type, Array) and not sizes:
            self.put(f"{name} = null")

    def statement(self, node: Statement) -> Visit[None]:
        outer, self.span = self.span, node.span
        match node:
            case Declaration():
                self.declare(node, node.sizes)
            case nodes.Assignment(_, target, source):
                yield from self.assignment(target, source)
            case nodes.Read(_, target):
                self.put(f"read {(yield self.place(target))}")
            case nodes.Write(_, [value]):
                self.put(f"print {(yield self.value(value))}")
            case nodes.Block():
                for inner in node.items:
                    yield self.statement(inner)
            case nodes.If(_, condition, then, otherwise):
                end = yield from self.test(condition)
                yield self.statement(then)
                if otherwise:
                    skipped, end = end, next(self.labels)
                    self.put(f"goto {end}", f"{skipped}:")
                    yield self.statement(otherwise)
                self.put(f"{end}:")
            case nodes.For(_, condition, body, start, step) if start and condition and step:
                yield self.statement(start)
                again = next(self.labels)
                self.put(f"{again}:")
                self.exits.append((yield from self.test(condition)))
                yield self.statement(body)
                yield self.statement(step)
                self.put(f"goto {again}", f"{self.exits.pop()}:")
            case nodes.Break():
                self.put(f"goto {self.exits[-1]}")
            case nodes.Return():
                self.put("return")
        self.span = outer

    def test(self, condition: Expression) -> Visit[str]:
        """Gives the label to go to when it fails."""
        value, label = (yield self.value(condition)), next(self.labels)
        self.put(f"if False {value} goto {label}")
        return label

    def assignment(self, target: Expression, source: Expression) -> Visit[None]:
        assert target.symbol
        place = yield self.place(target)
        if isinstance(source, nodes.New):
            sizes = _subscripts((yield each(self.value, source.operands)))
            value = f"new {source.token.text}{sizes}"
        elif isinstance(source, nodes.Call):
            if target.operands:  # A bad index faults before the call, and not after it.
                self.compute(place)
            arguments = yield from each(self.converted, source.operands)
            self.put(*(f"param {argument}" for argument in arguments))
            result = self.compute(f"call {source.token.text}, {len(arguments)}")
            value = '""' if source.type is Scalar.STRING else result
            if source.type is Scalar.FLOAT and target.symbol.kind is Kind.PARAMETER:
                value = "0.0"
        elif target.symbol.kind is Kind.PARAMETER and not target.operands:
            value = yield self.converted(source)
        else:
            value = yield self.value(source)
        self.put(f"{place} = {value}")

    def converted(self, node: Expression) -> Visit[str]:
        value: str = yield self.value(node)
        if not isinstance(node, nodes.Conversion):
            return value
        temporary = next(self.temporaries)
        self.put(f"{node.type} {temporary}", f"{temporary} = {value}")
        return temporary

    def place(self, node: Expression) -> Visit[str]:
        return self.names[node.symbol] + _subscripts((yield each(self.value, node.operands)))

    def value(self, node: Expression) -> Visit[str]:
        """A name or a constant."""
        if node.value is not None or isinstance(node, nodes.Literal):
            return _constant(node)
        if isinstance(node, nodes.Place):
            place: str = yield self.place(node)
            return self.compute(place) if node.operands else place
        operands: list[str] = yield each(self.value, node.operands)
        if isinstance(node, nodes.Arithmetic | nodes.Comparison):
            return self.compute(f" {node.token.text} ".join(operands))
        if isinstance(node, nodes.Sign) and node.token.type == "-":
            return self.compute(f"-1 * {operands[0]}")  # `0 - x` would lose the sign of a zero.
        return operands[0]

    def compute(self, text: str) -> str:
        temporary = next(self.temporaries)
        self.put(f"{temporary} = {text}")
        return temporary


def _constant(node: Expression) -> str:
    return repr(node.value) if isinstance(node.value, int | float) else node.token.text


def _subscripts(indexes: list[str]) -> str:
    return "".join(f"[{index}]" for index in indexes)
