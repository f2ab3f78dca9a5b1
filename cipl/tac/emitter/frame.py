"""One function's code as it grows, and the operands through which it reaches its values.

Only `mov` can name a spill cell, and neither a string nor NaN has a literal. Such values pass
through scratch temporaries, which last for the translation of one IR instruction.
"""

from __future__ import annotations

import math

from cipl.base.faults import Fault
from cipl.base.source import Span
from cipl.ir.model import Function
from cipl.ir.types import Constant, Value, Variable
from cipl.tac.emitter.allocation import SCRATCH, Allocation
from cipl.tac.emitter.code import Line, Piece
from cipl.tac.emitter.spelling import float_literal
from cipl.tac.emitter.style import Style
from cipl.tac.emitter.symbols import Symbols
from cipl.tac.listing import END, Trap


def is_element(operand: str) -> bool:
    return operand.endswith("]")


class Frame:
    def __init__(
        self, function: Function, allocation: Allocation, symbols: Symbols, style: Style
    ) -> None:
        self.symbols = symbols
        self.allocation = allocation
        self.places = allocation.places
        self.optimising = style is Style.OPTIMISED
        self.globals_block = f"#{len(function.parameters)}"
        self.span = function.span
        self.piece = Piece("entry")
        self.pieces = [self.piece]
        self.rare_pieces: list[Piece] = []
        self._traps: dict[tuple[object, ...], Piece] = {}
        self._next_scratch = allocation.first_scratch

    def begin(self, span: Span) -> None:
        """Start on another instruction of the IR."""
        self.span = span
        self.release_scratch()

    def start(self, piece: Piece) -> None:
        self.piece = piece
        self.pieces.append(piece)

    def emit(self, opcode: str, *operands: str, note: str = "") -> None:
        self.piece.lines.append(Line(opcode, operands, self.span, note))

    def go_to(self, target: Piece, *, condition: str = "", otherwise: Piece | None = None) -> None:
        piece = self.piece
        piece.target, piece.condition, piece.otherwise = target, condition, otherwise
        piece.span = self.span

    def branch_off(self, opcode: str, destination: Piece, condition: str) -> None:
        self.piece.lines.append(Line(opcode, (condition,), self.span, destination=destination))

    def trap(self, opcode: str, condition: str, fault: Fault, **blanks: str) -> None:
        """Stop with a fault if the branch is taken."""
        key = (fault, self.span, *blanks.values())
        if key not in self._traps:
            stop = self._traps[key] = Piece(fault.name.lower())
            trap = Trap(fault, blanks)
            stop.lines.append(Line("jump", (END,), self.span, trap.note(self.span.line), trap=trap))
            self.rare_pieces.append(stop)
        self.branch_off(opcode, self._traps[key], condition)

    def call_routine(self, name: str, *arguments: str) -> None:
        self.symbols.routines[name] = None
        for argument in arguments:
            self.emit("param", argument)
        self.emit("call", name, str(len(arguments)))

    def scratch(self) -> str:
        self._next_scratch += 1
        assert self._next_scratch <= self.allocation.first_scratch + SCRATCH
        return f"${self._next_scratch - 1}"

    def release_scratch(self, keep: int = 0) -> None:
        self._next_scratch = self.allocation.first_scratch + keep

    def read(self, value: Value) -> str:
        """An operand that any instruction accepts."""
        operand = self.places[value] if isinstance(value, Variable) else _literal(value)
        if operand and not is_element(operand):
            return operand
        self.move(scratch := self.scratch(), value)
        return scratch

    def read_pointer(self, value: Value) -> str:
        """An operand to index. A constant gets here only in code that a fault cuts off."""
        if isinstance(value, Variable):
            return self.read(value)
        self.move(scratch := self.scratch(), value)
        return scratch

    def move(self, place: str, value: Value, note: str = "") -> None:
        if isinstance(value, Variable):
            self.copy(place, self.places[value], note)
        elif literal := _literal(value):
            self.copy(place, literal, note)
        elif isinstance(value.value, bytes):
            self.copy(place, f"&{self.symbols.string(value.value)}", note)
        else:
            target = self.scratch() if is_element(place) else place
            self.emit("div", target, "0.0", "0.0", note="NaN")
            self.copy(place, target, note)

    def copy(self, place: str, operand: str, note: str = "") -> None:
        if place == operand:
            return
        if is_element(place) and is_element(operand):
            self.emit("mov", scratch := self.scratch(), operand)
            operand = scratch
        self.emit("mov", place, operand, note=note)

    def assign(self, result: Variable, operand: str) -> None:
        self.copy(self.places[result], operand, self.allocation.names[result])

    def target(self, result: Variable, *still_needed: str) -> str:
        """Where to build a result without harming some operands. `assign` it afterwards."""
        place = self.places[result]
        return self.scratch() if is_element(place) or place in still_needed else place

    def compute(self, opcode: str, result: Variable, *operands: str) -> None:
        target = self.target(result)
        self.emit(opcode, target, *operands, note=self.allocation.names[result])
        self.assign(result, target)


def _literal(constant: Constant) -> str | None:
    match constant.value:
        case None:
            return "0"
        case int(number):
            return str(number)
        case float(number) if not math.isnan(number):
            return float_literal(number)
    return None
