"""Find where a program relies on more than the course defines.

cipl gives every program one meaning, but a student's compiler is right to treat some differently.
The syntax is the front end's to find. The rest shows only in a run, so this file runs the IR as it
comes from the front end, and watches what each value depends on.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple, assert_never

from cipl.base.diagnostics import Diagnostic, Note, Severity
from cipl.base.source import NOWHERE, Span
from cipl.ir import arithmetic
from cipl.ir.model import Branch, Function, Instruction, Jump, Return, StageKind
from cipl.ir.operations import OPERATIONS, Op
from cipl.ir.types import Constant, Type, Value, Variable
from cipl.views.warning_flags import ONLY_WITH_PEDANTIC

if TYPE_CHECKING:
    from cipl.frontends.analysis import Analysis

MAX_STEPS = 300_000
"""About a second. Test programs that run for longer mostly repeat themselves."""

_STREAMS = "the input or the output"

Place = Variable | str
"""A local variable, or how a message names a global or the streams."""


def departures(analysis: Analysis, input: bytes, max_steps: int = MAX_STEPS) -> list[Diagnostic]:
    """Warnings for a valid program that has no fault on this input."""
    if syntax := [each for each in analysis.diagnostics if each.code in ONLY_WITH_PEDANTIC]:
        return syntax
    try:
        _Run(analysis, input, max_steps).finish()
    except _Departure as departure:
        return [departure.warning]
    return []


class _Departure(Exception):
    def __init__(self, span: Span, message: str, *notes: Note) -> None:
        self.warning = Diagnostic(Severity.WARNING, "", span, message, notes=notes)


@dataclass(slots=True, eq=False)
class _Cell:
    element: float
    rest: _Cell | None
    popped_at: Span | None = None


class _Unset(NamedTuple):
    """Stands for a value that the program never gave."""

    complaint: str


class _Accesses(NamedTuple):
    reads: frozenset[Place] = frozenset()
    writes: frozenset[Place] = frozenset()

    def joined(self, others: Iterable[_Accesses]) -> _Accesses:
        reads, writes = self
        for other in others:
            reads, writes = reads | other.reads, writes | other.writes
        return _Accesses(reads, writes)

    def conflicts(self, other: _Accesses) -> frozenset[Place]:
        return self.writes & (other.reads | other.writes) | other.writes & self.reads


_NONE = _Accesses()


@dataclass(slots=True)
class _Frame:
    values: dict[Variable, Any]
    behind: dict[Variable, _Accesses] = field(default_factory=dict)
    """What the expression that gave each temporary has read and written."""
    tests: dict[Span, _Accesses] = field(default_factory=dict)
    """The same for the latest branches, from which `&&` and `||` get their values."""
    pops: dict[Variable, Span] = field(default_factory=dict)
    """The value of `%l` is the variable itself, so only its position tells the two apart."""
    outside: _Accesses = _NONE
    """What the call has read and written that its caller can see."""


class _Returned(NamedTuple):
    value: Any
    accesses: _Accesses


_Call = tuple[Function, list[Any]]
_Steps = Generator[_Call, _Returned, _Returned]
"""Yields each call that it needs, so that deep recursion takes none of Python's stack."""


class _Run:
    def __init__(self, analysis: Analysis, input: bytes, max_steps: int) -> None:
        self.source = analysis.source
        self.module = analysis.lower()
        self.declarations = {symbol.extent for symbol in analysis.symbols}
        self.globals: dict[str, Any] = {name: _unassigned(name) for name in self.module.globals}
        self.words = iter(input.removeprefix(b"\xef\xbb\xbf").replace(b"\x1a", b" ").split())
        self.steps_left = max_steps

    def finish(self) -> None:
        main = self.module.functions["main"]
        calls = [self.call(main, [_unassigned(each.name) for each in main.parameters])]
        answer: Any = None
        while calls:
            try:
                calls.append(self.call(*calls[-1].send(answer)))
                answer = None
            except StopIteration as end:
                calls.pop()
                answer = end.value

    def call(self, function: Function, arguments: list[Any]) -> _Steps:
        frame = _Frame(dict(zip(function.parameters, arguments, strict=True)))
        block = function.entry
        while True:
            self.steps_left -= len(block.instructions) + 1
            if self.steps_left < 0:
                raise _Departure(NOWHERE, "it runs for so long that only its start was checked")
            for instruction in block.instructions:
                yield from self.execute(instruction, frame)
            match end := block.terminator:
                case Jump():
                    block = end.target
                case Branch():
                    frame.tests[end.span] = self.behind(end.condition, end.span, frame)
                    holds = self.value(end.condition, end.span, frame)
                    block = end.if_true if holds else end.if_false
                case Return() if self.source.excerpt(end.span) == "}":
                    unset = _Unset(f"`{function.name}` ended without a `return`, but is used here")
                    return _Returned(unset, frame.outside)
                case Return():
                    return _Returned(self.value(end.value, end.span, frame), frame.outside)
                case _:
                    assert_never(end)

    def value(self, operand: Value, span: Span, frame: _Frame) -> Any:
        value = operand.value if isinstance(operand, Constant) else frame.values[operand]
        if isinstance(value, _Unset):
            raise _Departure(span, value.complaint)
        return value

    def behind(self, operand: Value, span: Span, frame: _Frame) -> _Accesses:
        if isinstance(operand, Constant):
            return _NONE
        if not operand.name:
            return frame.behind[operand]
        place: frozenset[Place] = frozenset({operand})
        pop = frame.pops.get(operand)
        return _Accesses(place, place if pop and _covers(span, pop) else frozenset())

    def execute(self, instruction: Instruction, frame: _Frame) -> Generator[_Call, _Returned, None]:
        op, span, result = instruction.op, instruction.span, instruction.result
        values = [self.value(each, span, frame) for each in instruction.operands]
        # The span of `%l != NIL` starts at its operator, after the `%l`.
        extent = self.with_pop_before(instruction, frame) if op is Op.IS_EMPTY else span
        operands = [self.behind(each, extent, frame) for each in instruction.operands]
        for one, other in combinations(operands, 2):
            _check_order(one, other, span, "these operands")
        if op is Op.CALL:
            value, outside = yield self.module.functions[instruction.callee], values
        elif op is Op.TRANSFORM:
            value, outside = yield from self.transform(instruction, *values)
        else:
            value, outside = self.compute(instruction, values), _seen_outside(instruction)
        if outside is not _NONE:
            frame.outside = frame.outside.joined([outside])
        if result is None:
            return
        frame.values[result] = value
        if not result.name:
            if op is Op.COPY:
                operands += [frame.tests.pop(at) for at in list(frame.tests) if _covers(span, at)]
            if self.is_pop(instruction):
                operands += [_Accesses(writes=each.reads) for each in operands]
            frame.behind[result] = outside.joined(operands)
        elif self.is_pop(instruction):
            frame.pops[result] = span

    def is_pop(self, instruction: Instruction) -> bool:
        return instruction.op is Op.TAIL and self.source.excerpt(instruction.span).startswith("%")

    def with_pop_before(self, instruction: Instruction, frame: _Frame) -> Span:
        span, operand = instruction.span, instruction.operands[0]
        if isinstance(operand, Variable) and (pop := frame.pops.get(operand)) and pop < span:
            between = self.source.excerpt(Span(*pop[2:], *span[:2]))
            return span if between.strip(") \t\n") else pop.to(span)
        return span

    def compute(self, instruction: Instruction, values: list[Any]) -> Any:
        op, span, result = instruction.op, instruction.span, instruction.result
        if op is Op.WRITE:
            return None
        if op is Op.STORE:
            self.globals[instruction.global_name] = values[0]
            return None
        if op is Op.CHECK_LIST:
            return _live(values[0], span)
        assert result
        if op is Op.COPY:
            return _unassigned(result.name) if span in self.declarations else values[0]
        if op is Op.LOAD:
            if isinstance(value := self.globals[instruction.global_name], _Unset):
                raise _Departure(span, value.complaint)
            return value
        if op is Op.READ:
            word = next(self.words)
            return int(word) if result.type is Type.INT else _fitted(float(word), Type.FLOAT, span)
        if op is Op.CONS:
            return _Cell(*values)
        if op is Op.IS_EMPTY:
            return int(_live(values[0], span) is None)
        if op is Op.HEAD:
            return values[0].element
        if op is Op.TAIL:
            values[0].popped_at = span if self.is_pop(instruction) else None
            return values[0].rest
        if op is Op.FLOAT_TO_INT:
            return _fitted(values[0], Type.INT, span)
        evaluate = OPERATIONS[op].evaluate
        assert evaluate
        return _fitted(evaluate(*values), result.type, span)

    def transform(self, instruction: Instruction, cell: _Cell | None) -> _Steps:
        [stage], span = instruction.stages, instruction.span
        function = self.module.functions[stage.function]
        elements, so_far = [], _NONE
        while cell := _live(cell, span):
            argument = _fitted(cell.element, function.parameters[0].type, span)
            value, accesses = yield function, [argument]
            if isinstance(value, _Unset):
                raise _Departure(span, value.complaint)
            _check_order(so_far, accesses, span, f"the calls of `{function.name}`")
            so_far = so_far.joined([accesses])
            if stage.kind is StageKind.MAP or value:
                elements.append(value if stage.kind is StageKind.MAP else cell.element)
            cell = cell.rest
        for element in reversed(elements):
            cell = _Cell(element, cell)
        return _Returned(cell, so_far)


def _unassigned(name: str) -> _Unset:
    return _Unset(f"`{name}` is read before it is assigned")


def _covers(outer: Span, inner: Span) -> bool:
    return outer[:2] <= inner[:2] and inner[2:] <= outer[2:]


def _seen_outside(instruction: Instruction) -> _Accesses:
    if instruction.op is Op.LOAD:
        return _Accesses(reads=frozenset({f"`{instruction.global_name}`"}))
    if instruction.op is Op.STORE:
        return _Accesses(writes=frozenset({f"`{instruction.global_name}`"}))
    if instruction.op in (Op.READ, Op.WRITE):
        return _Accesses(writes=frozenset({_STREAMS}))
    return _NONE


def _check_order(one: _Accesses, other: _Accesses, span: Span, what: str) -> None:
    if places := one.conflicts(other):
        name = min(each if isinstance(each, str) else f"`{each.name}`" for each in places)
        raise _Departure(span, f"the order of evaluation matters: {what} use and change {name}")


def _live(cell: _Cell | None, span: Span) -> _Cell | None:
    if cell and cell.popped_at:
        message = "this list has an element that `%` removed through another name"
        raise _Departure(span, message, Note(cell.popped_at, "removed here"))
    return cell


def _fitted(number: float, type: Type, span: Span) -> float:
    """As an int or a float holds it."""
    if type is Type.INT:
        if not arithmetic.INT_MIN <= int(number) <= arithmetic.INT_MAX:
            raise _Departure(span, "overflow: the result does not fit in an int")
        return int(number)
    if not math.isfinite(rounded := arithmetic.to_binary32(number)):
        raise _Departure(span, "overflow: the result is not a finite float")
    return rounded
