"""Speak of a source program: its statements, functions and variables."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Final

from cipl.base.source import NOWHERE, Span
from cipl.debugger.expressions import Evaluate, Parser
from cipl.debugger.records import Activation, Box, Location, Refusal, Rows, Scope, Variable, rows_of
from cipl.debugger.source_values import Array, Linked, length_of, text_of, value_of
from cipl.debugger.terms import Terms, count_of
from cipl.frontends.analysis import Analysis, Kind, Symbol
from cipl.tac import tokens
from cipl.tac.flow import destination, successors_of
from cipl.tac.machine.state import Frame, Machine
from cipl.tac.program import Opcode

_LITERALS: Final = {"NIL": Linked(), "null": None, "true": True, "false": False}
_ELEMENTS_OF_AN_ARGUMENT: Final = 8
_NAME_OR_ELEMENT: Final = re.compile(r"\w+(\[\w+\])*")


class SourceTerms(Terms):
    steps: dict[int, Span]

    def __init__(self, machine: Machine, analysis: Analysis) -> None:
        super().__init__(machine)
        assert machine.listing
        self.source = analysis.source
        self._listing = machine.listing
        self._instructions = machine.program.instructions
        self._functions = {
            each.name: each for each in analysis.symbols if each.kind is Kind.FUNCTION
        }
        self._variables = [each for each in analysis.symbols if each.kind is not Kind.FUNCTION]
        self._entries = {name: position for position, name in self.origins.entries.items()}
        self._statements = self._find_statements(analysis.steps)
        self.steps = self._find_steps()

    def _find_statements(self, statements: list[Span]) -> list[Span | None]:
        """The one that each instruction belongs to. Running off a function's end is one too."""
        found: list[Span | None] = []
        for position, instruction in enumerate(self._instructions):
            span = self.origins.span(position)
            index = bisect_right(statements, span[:2], key=lambda each: each[:2]) - 1
            if self.origins.routine(position).endswith(".start") or not span.line:
                found.append(None)
            elif index >= 0 and span[2:] <= statements[index][2:]:
                found.append(statements[index])
            else:
                leaves = instruction.opcode is Opcode.RETURN or position in self.machine.endings
                found.append(span if leaves else None)
        return found

    def _find_steps(self) -> dict[int, Span]:
        """The positions at which control comes into a statement from outside it."""
        sources: dict[int, list[int]] = defaultdict(list)
        for position, instruction in enumerate(self._instructions):
            for successor in successors_of(instruction, position):
                sources[successor].append(position)
        return {
            position: statement
            for position, statement in enumerate(self._statements)
            if statement
            and (
                position in self.origins.entries
                or any(self._statements[source] != statement for source in sources[position])
            )
        }

    def span(self, position: int) -> Span:
        if statement := self.steps.get(position):
            return statement
        is_ours = self.origins.routine(position).endswith(".start")
        return NOWHERE if is_ours else super().span(position)

    def title(self, call: Activation) -> str:
        arguments = (
            f"{name} = {text_of(self._reader_of(each)(call.frame), _ELEMENTS_OF_AN_ARGUMENT)}"
            for name, each in self._visible(call.position).items()
            if each.kind is Kind.PARAMETER
        )
        return f"{call.function}({', '.join(arguments)})"

    def locate(self, place: str) -> Location:
        number = place.rpartition(":")[2]
        if number.isascii() and number.isdigit():
            wanted = count_of(number)
            line = min((at.line for at in self.steps.values() if at.end_line >= wanted), default=0)
            if not line:
                raise Refusal(f"no statement stands on line {wanted} or after it")
            return Location(tuple(at for at, step in self.steps.items() if step.line == line))
        own = [at for at in self.steps if self.origins.routine(at) == place]
        if not own:
            raise Refusal(f"{place!r} is neither a line number nor a function")
        position = entry = self._entries[place]
        while position not in self.steps:
            instruction = self._instructions[position]
            is_jump = instruction.opcode is Opcode.JUMP and destination(instruction) > position
            position = destination(instruction) if is_jump else position + 1
        return Location((position,), entry)

    def operand(self, parser: Parser) -> Evaluate:
        if parser.accept("?"):
            items = parser.unary()
            return lambda frame: _head(items(frame))
        word = parser.take()
        if symbol := self._visible(parser.position).get(word):
            parser.uses_frame |= symbol.span in self._listing.places
            evaluate = self._reader_of(symbol)
        else:
            value = self._literal(word)
            evaluate = lambda frame: value  # noqa: E731
        while parser.accept("["):
            evaluate = _indexed(evaluate, parser.expression())
            parser.expect("]")
        return evaluate

    def _literal(self, word: str) -> Any:
        if word in _LITERALS:
            return _LITERALS[word]
        if word.startswith(("'", '"')) and word[1:].endswith(word[0]):
            return word[1:-1].encode(errors="replace")
        if word in self._functions:
            raise Refusal(f"`{word}` is a function, and the debugger cannot call one")
        if tokens.is_name(word):
            raise Refusal(f"there is no variable `{word}` here")
        if word.isascii() and word.isdigit():
            return tokens.integer(word)
        try:
            return tokens.constant(word, "utf-8")
        except tokens.BadLiteral:
            raise Refusal(f"expected a value, but found `{word}`") from None

    def _visible(self, position: int) -> dict[str, Symbol]:
        """In the order of their declarations, so that an inner one hides an outer one."""
        statement = self._statements[position]
        here = (statement or self.origins.span(position))[:2]
        return {
            each.name: each for each in self._variables if each.span[:2] < here < each.visible[2:]
        }

    def _reader_of(self, symbol: Symbol) -> Evaluate:
        listing, type = self._listing, str(symbol.type)
        if symbol.kind is Kind.CONSTANT:
            return lambda frame: bool(symbol.value) if type == "boolean" else symbol.value
        if symbol.span in listing.places:
            read = self.tac_operand(listing.places[symbol.span])
            return lambda frame: value_of(read(frame), type)
        if symbol.scope.function or symbol.name not in listing.globals:
            return _never_reached
        read = self.tac_operand(listing.globals[symbol.name])
        return lambda frame: value_of(read(self.machine.frames[0]), type)

    def variable(self, expression: str, value: Any) -> Variable:
        variable = Variable(expression, text_of(value), expression=expression)
        if not isinstance(value, Linked | Array):
            return variable
        # Only a name or an element takes an index.
        takes_index = _NAME_OR_ELEMENT.fullmatch(expression)

        def elements(wanted: range) -> Iterator[Variable]:
            for index, each in zip(wanted, value.elements_from(wanted.start), strict=False):
                element = self.variable(f"{expression}[{index}]" if takes_index else "", each)
                yield element._replace(name=f"[{index}]")

        return variable._replace(elements=Rows(length_of(value), elements), box=_box(value))

    def locals(self, call: Activation) -> Rows:
        symbols = self._visible(call.position).values()
        return self._rows([each for each in symbols if not self._is_global(each)], call.frame)

    def globals(self) -> Rows:
        return self._rows(list(filter(self._is_global, self._variables)), self.machine.frames[0])

    def scopes(self, call: Activation) -> list[Scope]:
        scopes = [Scope("Locals", self.locals(call)), Scope("Globals", self.globals())]
        return scopes if scopes[1].variables.size else scopes[:1]

    def _is_global(self, symbol: Symbol) -> bool:
        return not symbol.scope.function and symbol.name in self._listing.globals

    def _rows(self, symbols: list[Symbol], frame: Frame) -> Rows:
        def variable(symbol: Symbol) -> Variable:
            value = self._reader_of(symbol)(frame)
            return self.variable(symbol.name, value)._replace(type=str(symbol.type))

        reached = [each for each in symbols if self._reader_of(each) is not _never_reached]
        return rows_of(reached, variable)

    def result(self, position: int) -> Variable | None:
        function = self._functions.get(self.origins.routine(position))
        if function is None or (type := str(function.type)) == "void":
            return None
        value = value_of(self.machine.memory.stack[-1], type)
        return self.variable("", value)._replace(name=function.name, type=type)


def _box(value: Linked | Array) -> Box | None:
    if not (isinstance(value, Linked) and value):
        return None
    head, tail = value.split()

    def cells(wanted: range) -> list[Variable]:
        arrow = Variable("tail", "" if tail else "NIL", box=_box(tail))
        return [Variable("head", text_of(head)), arrow][wanted.start : wanted.stop]

    return Box(id(value.cell), Rows(2, cells))


def _never_reached(frame: Frame) -> Any:
    raise Refusal("the program never gets to the declaration of this variable")


def _head(items: Any) -> Any:
    if not isinstance(items, Linked):
        raise Refusal("`?` takes a list")
    return items.split()[0]


def _indexed(whole: Evaluate, index: Evaluate) -> Evaluate:
    def element(frame: Frame) -> Any:
        items, number = whole(frame), index(frame)
        if not isinstance(items, Array | Linked):
            raise Refusal("the array is null" if items is None else "this value takes no index")
        if not isinstance(number, int):
            raise Refusal("an index must be an int")
        return items.element(number)

    return element
