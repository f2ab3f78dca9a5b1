"""What arithmetic, comparisons and casts give, for operands of any types.

This is the one full definition. The translator writes out the common cases, and calls it for the
rest. An operation works in the type of its target, or of its first operand when the target is a
temporary. Operands of another type are converted, with a warning.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, Final

from cipl.base.faults import Fault
from cipl.base.tuples import NamedTuple
from cipl.tac.machine.memory import Memory
from cipl.tac.machine.stops import Stop
from cipl.tac.problems import Problem
from cipl.tac.program import Instruction, Opcode, Temporary
from cipl.tac.values import (
    ALL_BITS,
    CHARS,
    INT_MIN,
    KINDS,
    Kind,
    Value,
    bits_of,
    kind_of,
    round_float,
    to_char,
    to_float,
    to_int,
    wrap,
)


def divide(dividend: int, divisor: int) -> int:
    if not divisor:
        raise Stop(Fault.DIVISION_BY_ZERO)
    if divisor == -1 and dividend == INT_MIN:
        raise Stop(Fault.DIVISION_OVERFLOW)
    # A double is precise enough never to round a quotient of 32-bit numbers up to an integer.
    return int(dividend / divisor)


def remainder(dividend: int, divisor: int) -> int:
    return dividend - divide(dividend, divisor) * divisor


def divide_floats(dividend: float, divisor: float) -> float:
    if divisor:
        return dividend / divisor
    # Python refuses. This product is the same infinity, or the same NaN.
    return dividend * math.copysign(math.inf, divisor)


GENERAL: Final[dict[Opcode, Callable[..., Any]]] = {
    Opcode.ADD: operator.add,
    Opcode.SUB: operator.sub,
    Opcode.MUL: operator.mul,
    Opcode.DIV: lambda a, b: divide(a, b) if type(a) is int else divide_floats(a, b),
    Opcode.MINUS: operator.neg,
    Opcode.AND: lambda a, b: bool(a and b),
    Opcode.OR: lambda a, b: bool(a or b),
    Opcode.NOT: operator.not_,
    Opcode.SEQ: operator.eq,
    Opcode.SLT: operator.lt,
    Opcode.SLEQ: operator.le,
}

INTEGER: Final[dict[Opcode, Callable[..., int]]] = {
    Opcode.MOD: remainder,
    Opcode.BAND: operator.and_,
    Opcode.BOR: operator.or_,
    Opcode.BXOR: operator.xor,
    Opcode.BNOT: operator.invert,
    Opcode.SHL: lambda a, b: a << (b & 31),
    Opcode.SHR: lambda a, b: a >> (b & 31),
}


class Cast(NamedTuple):
    source: Kind
    result: Kind


CASTS: Final = {
    # The reference encodes `chtoint` as a cast from char to char, which then copies nothing.
    Opcode.CHTOINT: Cast(Kind.CHAR, Kind.CHAR),
    Opcode.CHTOFL: Cast(Kind.CHAR, Kind.FLOAT),
    Opcode.INTTOCH: Cast(Kind.INT, Kind.CHAR),
    Opcode.INTTOFL: Cast(Kind.INT, Kind.FLOAT),
    Opcode.FLTOCH: Cast(Kind.FLOAT, Kind.CHAR),
    Opcode.FLTOINT: Cast(Kind.FLOAT, Kind.INT),
}

TESTS: Final = frozenset({Opcode.SEQ, Opcode.SLT, Opcode.SLEQ, Opcode.NOT, Opcode.AND, Opcode.OR})

_CUT_TO_CHARS: Final = frozenset({Opcode.AND, Opcode.OR})

_CONVERSIONS: Final[dict[Kind, Callable[[Value], Value]]] = {
    Kind.CHAR: to_char,
    Kind.INT: to_int,
    Kind.FLOAT: to_float,
}


class Arithmetic:
    def __init__(self, instructions: list[Instruction], memory: Memory) -> None:
        self.instructions = instructions
        self.memory = memory

    def evaluate(self, position: int, old: Value, *operands: Value) -> Value:
        """The new value of an instruction's target, given the old one."""
        instruction = self.instructions[position]
        opcode, keeps_type = instruction.opcode, type(instruction.target) is not Temporary
        if opcode in GENERAL:
            common = type(operands[0])
            is_uniform = common is type(operands[-1]) and (not keeps_type or common is type(old))
            if is_uniform and opcode not in _CUT_TO_CHARS:
                if common is int:
                    return wrap(GENERAL[opcode](*operands))
                if common is float:
                    return round_float(GENERAL[opcode](*operands))
            kind = kind_of(old if keeps_type else operands[0])
            self._check(position, kind, operands)
            return self._general(opcode, kind, operands)
        if opcode in INTEGER:
            self._check(position, Kind.INT, operands)
            result: Value = wrap(INTEGER[opcode](*map(to_int, operands)))
        else:
            result = self._cast(position, opcode, old, operands[0])
        return self.memory.assign(position, old, result, whole=False) if keeps_type else result

    def _check(self, position: int, kind: Kind, operands: tuple[Value, ...]) -> None:
        for operand in operands:
            if (found := KINDS[type(operand)]) is not kind:
                self.memory.warn(
                    position, Problem.MIXED_OPERANDS, expected=kind.word, found=found.word
                )
                if self.instructions[position].opcode not in TESTS:
                    self.memory.expose(operand)

    def _general(self, opcode: Opcode, kind: Kind, operands: tuple[Value, ...]) -> Value:
        operation = GENERAL[opcode]
        if opcode in _CUT_TO_CHARS or kind is Kind.CHAR:
            number = operation(*[to_char(operand).code for operand in operands])
        else:
            number = operation(*map(to_float if kind is Kind.FLOAT else to_int, operands))
        match kind:
            case Kind.INT:
                return wrap(number)
            case Kind.FLOAT:
                return round_float(number)
            case Kind.CHAR:
                return to_char(number)
        if opcode in TESTS:
            return self.memory.address(int(number))
        for operand in operands[1:]:
            self.memory.expose(operand)
        return self.memory.address(number & ALL_BITS, near=operands[0])

    def _cast(self, position: int, opcode: Opcode, old: Value, operand: Value) -> Value:
        source, result = CASTS[opcode]
        if (found := kind_of(operand)) is not source:
            self.memory.warn(position, Problem.MIXED_CAST, expected=source.word, found=found.word)
        if opcode is Opcode.CHTOINT:
            return CHARS[bits_of(old) & 255]
        return _CONVERSIONS[result](_CONVERSIONS[source](operand))
