"""Find where a program relies on more than the course defines.

cipl gives every program one meaning, but a student's compiler is right to treat some differently.
Most of that shows only in a run, so this file runs the checked tree, and watches what each value
depends on.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

from cipl.base.diagnostics import Diagnostic, Note, Severity
from cipl.base.source import NOWHERE, Span
from cipl.frontends.analysis import Analysis
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Head, Map, Pop, Tail, Transform
from cipl.frontends.tree import nodes, traversal
from cipl.frontends.tree.nodes import Expression
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.traversal import Visit
from cipl.frontends.tree.types import NUMBERS, Scalar, Type
from cipl.ir import arithmetic

MAX_STEPS = 300_000
"""About a second. Test programs that run for longer mostly repeat themselves."""

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul},
    "/": lambda left, right: left / right if right else math.inf,
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}


def departures(
    analysis: Analysis, input: bytes | None, max_steps: int = MAX_STEPS
) -> list[Diagnostic]:
    if (written := _extensions(analysis)) or input is None:
        return written
    try:
        _Run(analysis, input, max_steps).finish()
    except _Departure as departure:
        return [departure.warning]
    return []


def _extensions(analysis: Analysis) -> list[Diagnostic]:
    """Warnings for what a compiler of the course may reject, although cipl accepts it."""
    syntax = [each for each in analysis.diagnostics if each.code == "W110"]
    message = (
        "this element is converted to fit a chain that ends in `NIL`, which is cipl's own rule"
    )
    return syntax or [_warning(span, message) for span in _converted_in_chains(analysis)]


def _converted_in_chains(analysis: Analysis) -> Iterator[Span]:
    chains = set()
    for node in nodes.bottom_up(*analysis.program):
        if isinstance(node, Cons):
            element, rest = node.operands
            if isinstance(rest, nodes.Literal) or rest in chains:
                chains.add(node)
                if isinstance(element, nodes.Conversion):
                    yield element.span


def _warning(span: Span, message: str, *notes: Note) -> Diagnostic:
    return Diagnostic(Severity.WARNING, "", span, message, notes=notes)


class _Departure(Exception):
    def __init__(self, span: Span, message: str, *notes: Note) -> None:
        self.warning = _warning(span, message, *notes)


@dataclass(slots=True, eq=False)
class _Cell:
    element: float
    rest: _Cell | None
    popped_at: Span | None = None


class _Unset(NamedTuple):
    """Stands for a value that the program never gave."""

    complaint: str


class _Accesses(NamedTuple):
    """Variables, with None for the input and the output."""

    reads: frozenset[Symbol | None] = frozenset()
    writes: frozenset[Symbol | None] = frozenset()

    def joined(self, others: Iterable[_Accesses]) -> _Accesses:
        reads, writes = self
        for other in others:
            reads, writes = reads | other.reads, writes | other.writes
        return _Accesses(reads, writes)

    def conflicts(self, other: _Accesses) -> frozenset[Symbol | None]:
        return self.writes & (other.reads | other.writes) | other.writes & self.reads


_NONE = _Accesses()
_STREAMS = _Accesses(writes=frozenset({None}))


@dataclass(slots=True)
class _Frame:
    values: dict[Symbol, Any]
    outside: _Accesses = _NONE
    """What the call has read and written that its caller can see."""


class _Evaluated(NamedTuple):
    value: Any
    accesses: _Accesses = _NONE


class _Run:
    def __init__(self, analysis: Analysis, input: bytes, max_steps: int) -> None:
        self.entry = analysis.entry
        self.functions = {
            node.symbol: node for node in analysis.program if isinstance(node, nodes.Function)
        }
        self.globals = _Frame({})
        self.words = iter(input.removeprefix(b"\xef\xbb\xbf").replace(b"\x1a", b" ").split())
        self.steps_left = max_steps

    def finish(self) -> None:
        traversal.run(self.call(self.entry, []))

    def call(self, symbol: Symbol | None, arguments: list[Any]) -> Visit[_Evaluated]:
        assert symbol
        frame = _Frame(dict(zip(symbol.parameter_symbols, arguments, strict=False)))
        returned = yield self.execute(self.functions[symbol].body, frame)
        unset = _Unset(f"`{symbol.name}` ended without a `return`, but is used here")
        return _Evaluated(returned.value if returned else unset, frame.outside)

    def execute(self, node: nodes.Statement, frame: _Frame) -> Visit[_Evaluated | None]:
        """What it returns, if it does."""
        self.count_step()
        returned: _Evaluated | None = None
        match node:
            case nodes.Block(_, items):
                for item in items:
                    if returned := (yield self.execute(item, frame)):
                        break
            case nodes.Declaration():
                frame.values.pop(node.symbol, None)
            case nodes.If(_, condition, then, otherwise):
                if arm := then if (yield self.truth(condition, frame)).value else otherwise:
                    returned = yield self.execute(arm, frame)
            case nodes.Loop(_, condition, body, start, step):
                if start:
                    yield self.execute(start, frame)
                while not condition or (yield self.truth(condition, frame)).value:
                    if returned := (yield self.execute(body, frame)):
                        break
                    if step:
                        yield self.execute(step, frame)
            case nodes.Evaluate(_, value):
                yield self.evaluate(value, frame)
            case nodes.Return(_, value) if value:
                returned = yield self.value(value, frame)
            case nodes.Read(span, target):
                self.store(target, _fitted(float(next(self.words)), target.type, span), frame)
                frame.outside = frame.outside.joined([_STREAMS])
            case nodes.Write(_, [value]):
                yield self.value(value, frame)
                frame.outside = frame.outside.joined([_STREAMS])
        return returned

    def count_step(self) -> None:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise _Departure(NOWHERE, "it runs for so long that only its start was checked")

    def truth(self, node: Expression, frame: _Frame) -> Visit[_Evaluated]:
        value, accesses = yield self.value(node, frame)
        return _Evaluated(bool(_live(value, node.span)), accesses)

    def value(self, node: Expression, frame: _Frame) -> Visit[_Evaluated]:
        evaluated = yield from self.evaluate(node, frame)
        _check_set(evaluated.value, node.span)
        return evaluated

    def evaluate(self, node: Expression, frame: _Frame) -> Visit[_Evaluated]:
        self.count_step()
        match node:
            case _ if isinstance(node, nodes.Literal) or node.value is not None:
                return _Evaluated(node.value)
            case nodes.Place():
                return self.load(node, frame)
            case Assign(_, _, [target, source]):
                value, accesses = yield self.value(source, frame)
                return _Evaluated(value, accesses.joined([self.store(target, value, frame)]))
            case nodes.Logical(_, _, [left, right]):
                first = last = yield self.truth(left, frame)
                if first.value == isinstance(node, nodes.And):
                    last = yield self.truth(right, frame)
                return _Evaluated(int(last.value), first.accesses.joined([last.accesses]))
        operands: list[_Evaluated] = []
        for operand in node.operands[isinstance(node, Transform) :]:
            operands.append((yield self.value(operand, frame)))
        for one, other in combinations(operands, 2):
            _check_order(one.accesses, other.accesses, node.span, "these operands")
        values = [each.value for each in operands]
        if isinstance(node, nodes.Call | Transform):
            value, accesses = yield (
                self.transform(node, values[0])
                if isinstance(node, Transform)
                else self.call(node.symbol, values)
            )
            frame.outside = frame.outside.joined([accesses])
        else:
            value, accesses = _computed(node, values), _NONE
        if isinstance(node, Pop) and isinstance(node.operands[0], nodes.Place):
            accesses = self.store(node.operands[0], value, frame)
        return _Evaluated(value, accesses.joined(each.accesses for each in operands))

    def load(self, place: Expression, frame: _Frame) -> _Evaluated:
        accesses = _Accesses(reads=frozenset({place.symbol}))
        unset = _Unset(f"`{place.token.text}` is read before it is assigned")
        assert place.symbol
        values = self.holder(place.symbol, accesses, frame).values
        return _Evaluated(values.get(place.symbol, unset), accesses)

    def store(self, place: Expression, value: Any, frame: _Frame) -> _Accesses:
        accesses = _Accesses(writes=frozenset({place.symbol}))
        assert place.symbol
        self.holder(place.symbol, accesses, frame).values[place.symbol] = value
        return accesses

    def holder(self, symbol: Symbol, accesses: _Accesses, frame: _Frame) -> _Frame:
        if symbol.scope.depth:
            return frame
        frame.outside = frame.outside.joined([accesses])
        return self.globals

    def transform(self, node: Transform, cell: _Cell | None) -> Visit[_Evaluated]:
        function, span = node.symbol, node.span
        assert function
        elements, so_far = [], _NONE
        while cell := _live(cell, span):
            argument = _fitted(cell.element, function.parameters[0], span)
            value, accesses = yield self.call(function, [argument])
            _check_set(value, span)
            _check_order(so_far, accesses, span, f"the calls of `{function.name}`")
            so_far = so_far.joined([accesses])
            if isinstance(node, Map) or value:
                elements.append(value if isinstance(node, Map) else cell.element)
            cell = cell.rest
        for element in reversed(elements):
            cell = _Cell(element, cell)
        return _Evaluated(cell, so_far)


def _computed(node: Expression, values: list[Any]) -> Any:
    span, symbol = node.span, node.token.type
    match node:
        case Cons():
            return _Cell(*values)
        case Head():
            return _live(values[0], span).element
        case Tail() | Pop():
            _live(values[0], span).popped_at = node.from_operator if isinstance(node, Pop) else None
            return values[0].rest
        case nodes.Not():
            return int(not values[0])
        case nodes.Conversion():
            return _fitted(values[0], node.type, span)
        case nodes.Sign():
            return _fitted(-values[0], node.type, span)
    if node.operands[0].type not in NUMBERS:
        values = [_live(each, span) for each in values]
    return _fitted(_OPERATORS[symbol](*values), node.type, span)


def _check_set(value: Any, span: Span) -> None:
    if isinstance(value, _Unset):
        raise _Departure(span, value.complaint)


def _check_order(one: _Accesses, other: _Accesses, span: Span, what: str) -> None:
    if places := one.conflicts(other):
        name = min(f"`{each.name}`" if each else "the input or the output" for each in places)
        raise _Departure(span, f"the order of evaluation matters: {what} use and change {name}")


def _live(value: Any, span: Span) -> Any:
    if isinstance(value, _Cell) and value.popped_at:
        message = "this list has an element that `%` removed through another name"
        raise _Departure(span, message, Note(value.popped_at, "removed here"))
    return value


def _fitted(number: float, type: Type, span: Span) -> float:
    """As an int or a float holds it."""
    if type is Scalar.INT:
        if not arithmetic.INT_MIN - 1 < number < arithmetic.INT_MAX + 1:
            raise _Departure(span, "overflow: the result does not fit in an int")
        return int(number)
    if not math.isfinite(rounded := arithmetic.to_binary32(number)):
        raise _Departure(span, "overflow: the result is not a finite float")
    return rounded
