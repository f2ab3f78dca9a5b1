"""Translate a function without loops or effects so that it runs on a whole vector of arguments.

    branch c, then, else              then.mask = mask & c;  else.mask = mask & ~c
    x = phi then: a, else: b    =>    x = select else.mask, b, a

Every block runs for every lane, and a mask says for which lanes it counts (if-conversion: Allen
and others, 1983). Nothing here may trap, so beside its result the function returns the lanes in
which the scalar function would have faulted.
"""

from __future__ import annotations

from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Return
from cipl.ir.operations import COMPARISONS, Effect, Op
from cipl.ir.printer import Line
from cipl.ir.types import Type, Value, Variable
from cipl.native.writer import OPCODES, Writer, global_name, llvm_type, number
from cipl.runtime.layout import LANES
from cipl.runtime.library import GLOBAL_ACCESS
from cipl.source import Span

MASK = f"<{LANES} x i1>"
ALL_LANES = "splat (i1 true)"
NO_LANES = "zeroinitializer"


def vector(of: Type) -> str:
    return f"<{LANES} x {llvm_type(of)}>"


def lanes_name(function: str) -> str:
    return f"@lanes.{function}"


class LaneWriter(Writer):
    """Vector code, and the lanes in which it has met a fault so far."""

    def __init__(self, header: str, span: Span) -> None:
        super().__init__(header, span)
        self.faults = NO_LANES

    def both(self, mask: str, other: str) -> str:
        return other if mask == ALL_LANES else self.let(f"and {MASK} {mask}, {other}")

    def either(self, mask: str, other: str) -> str:
        return other if mask == NO_LANES else self.let(f"or {MASK} {mask}, {other}")

    def note_faults(self, faults: str, mask: str) -> None:
        self.faults = self.either(self.faults, self.both(mask, faults))

    def is_true(self, value: str, of: Type) -> str:
        return self.let(f"{OPCODES[of][Op.NE]} {vector(of)} {value}, zeroinitializer")

    def convert(self, value: str, of: Type, to: Type) -> str:
        if of is to:
            return value
        if to is Type.FLOAT:
            return self.let(f"sitofp {vector(of)} {value} to {vector(to)}")
        return self.let(f"call {vector(to)} @float_to_int.lanes({vector(of)} {value})")

    def call(self, function: str, result: Type, arguments: str, mask: str) -> str:
        pair = f"{{ {vector(result)}, {MASK} }}"
        returned = self.let(f"call {pair} {lanes_name(function)}({arguments})")
        self.note_faults(self.let(f"extractvalue {pair} {returned}, 1"), mask)
        return self.let(f"extractvalue {pair} {returned}, 0")


class LaneTranslator:
    def __init__(self, function: Function) -> None:
        self._function = function
        self._values = {p: f"%argument.{index}" for index, p in enumerate(function.parameters)}
        self._pair = f"{{ {vector(function.result)}, {MASK} }}"
        parameters = self._typed(*function.parameters)
        header = f"{self._pair} {lanes_name(function.name)}({parameters}) #0 alwaysinline"
        self._out = LaneWriter(header, function.span)

    def translate(self) -> list[Line]:
        out, function = self._out, self._function
        # For each block, the lanes that arrive from each predecessor.
        arriving: dict[Block, dict[Block, str]] = {block: {} for block in function.blocks}
        returned: list[tuple[str, Value]] = []
        for block in reverse_postorder(function):
            mask = NO_LANES if arriving[block] else ALL_LANES
            for lanes in arriving[block].values():
                mask = out.either(mask, lanes)
            for phi in block.phis:
                choices = [(arriving[block][source], v) for source, v in phi.incoming.items()]
                self._values[phi.result] = self._select(choices)
            for instruction in block.instructions:
                assert instruction.result
                out.span = instruction.span
                self._values[instruction.result] = self._compute(instruction, mask)
            out.span = block.terminator.span
            match block.terminator:
                case Branch(condition, if_true, if_false) if if_true is not if_false:
                    holds = out.is_true(self._value(condition), Type.INT)
                    fails = out.let(f"xor {MASK} {holds}, {ALL_LANES}")
                    arriving[if_true][block] = out.both(mask, holds)
                    arriving[if_false][block] = out.both(mask, fails)
                case Jump(target) | Branch(_, target):
                    arriving[target][block] = mask
                case Return(value):
                    returned.append((mask, value))
        result = f"{vector(function.result)} {self._select(returned)}"
        half = out.let(f"insertvalue {self._pair} poison, {result}, 0")
        whole = out.let(f"insertvalue {self._pair} {half}, {MASK} {out.faults}, 1")
        out.do(f"ret {self._pair} {whole}")
        return out.end()

    def _value(self, value: Value) -> str:
        if isinstance(value, Variable):
            return self._values[value]
        assert isinstance(value.value, int | float)
        return f"splat ({llvm_type(value.type)} {number(value.value)})"

    def _typed(self, *values: Value) -> str:
        return ", ".join(f"{vector(value.type)} {self._value(value)}" for value in values)

    def _select(self, choices: list[tuple[str, Value]]) -> str:
        """In each lane, the value whose mask is set."""
        *others, (_, last) = choices
        chosen = self._value(last)
        for mask, value in others:
            otherwise = f"{vector(value.type)} {chosen}"
            chosen = self._out.let(f"select {MASK} {mask}, {self._typed(value)}, {otherwise}")
        return chosen

    def _compute(self, instruction: Instruction, mask: str) -> str:
        out, op, operands = self._out, instruction.op, instruction.operands
        assert instruction.result
        result = instruction.result.type
        match op:
            case Op.COPY | Op.INT_TO_FLOAT | Op.FLOAT_TO_INT:
                return out.convert(self._value(operands[0]), operands[0].type, result)
            case Op.NEG if result is Type.FLOAT:
                return out.let(f"fneg {self._typed(*operands)}")
            case Op.NEG:
                return out.let(f"sub {vector(result)} zeroinitializer, {self._value(operands[0])}")
            case Op.LOAD:
                return self._load(instruction.global_name, result)
            case Op.CALL:
                return out.call(instruction.callee, result, self._typed(*operands), mask)
        left, right = operands
        if Effect.FAULTS in instruction.effects:
            return self._divide(op, left, right, mask)
        value = out.let(f"{OPCODES[left.type][op]} {self._typed(left)}, {self._value(right)}")
        return out.let(f"zext {MASK} {value} to {vector(result)}") if op in COMPARISONS else value

    def _load(self, name: str, of: Type) -> str:
        let, scalar = self._out.let, llvm_type(of)
        value = let(f"load {scalar}, ptr {global_name(name)}, {GLOBAL_ACCESS}")
        one = let(f"insertelement {vector(of)} poison, {scalar} {value}, i64 0")
        everywhere = f"{vector(Type.INT)} zeroinitializer"
        return let(f"shufflevector {vector(of)} {one}, {vector(of)} poison, {everywhere}")

    def _divide(self, op: Op, dividend: Value, divisor: Value, mask: str) -> str:
        out, ints, operands = self._out, vector(Type.INT), self._typed(dividend, divisor)
        out.note_faults(out.let(f"call {MASK} @division_faults.lanes({operands})"), mask)
        quotient = out.let(f"call {ints} @divide.lanes({operands})")
        if op is Op.DIV:
            return quotient
        whole = out.let(f"mul {ints} {quotient}, {self._value(divisor)}")
        return out.let(f"sub {self._typed(dividend)}, {whole}")
