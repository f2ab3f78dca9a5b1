"""Python expressions for arithmetic whose operands all have one known type.

Whatever has no formula here is left to `machine.arithmetic`.
"""

from __future__ import annotations

from typing import Final

from cipl.base.tuples import NamedTuple
from cipl.tac.program import Opcode
from cipl.tac.values import ALL_BITS, INT_MAX, INT_MIN, Kind


class Bounds(NamedTuple):
    low: int = INT_MIN
    high: int = INT_MAX

    @property
    def fit(self) -> bool:
        return self.low >= INT_MIN and self.high <= INT_MAX


ANY_INT: Final = Bounds()


class Term(NamedTuple):
    """An expression that is cheap and safe to repeat."""

    text: str
    kind: Kind | None
    bounds: Bounds = ANY_INT
    """Of an int. Past 32 bits, the value has yet to be wrapped."""


class Formula(NamedTuple):
    text: str
    bounds: Bounds = ANY_INT
    condition: str = ""
    """For a test: true just when the result is not zero."""
    needs_rounding: bool = False
    may_fault: bool = False


_SYMBOLS: Final = {
    Opcode.ADD: "+",
    Opcode.SUB: "-",
    Opcode.MUL: "*",
    Opcode.DIV: "//",
    Opcode.MOD: "%",
    Opcode.SEQ: "==",
    Opcode.SLT: "<",
    Opcode.SLEQ: "<=",
    Opcode.BAND: "&",
    Opcode.BOR: "|",
    Opcode.BXOR: "^",
    Opcode.AND: "and",
    Opcode.OR: "or",
}

# CPython compares ints of one 30-bit digit much faster than larger ones.
_SMALL: Final = 2**30 - 1


def wrapping(name: str, bounds: Bounds) -> list[str]:
    """Statements that bring a variable back into 32 bits."""
    if bounds.low < INT_MIN - 2**32 or bounds.high > INT_MAX + 2**32:
        return [
            f"if {name} > {_SMALL} or {name} < {-_SMALL}:",
            f" {name} &= {ALL_BITS}",
            f" if {name} > {INT_MAX}: {name} -= {2**32}",
        ]
    lines = []
    if bounds.high > INT_MAX:
        lines.append(f"if {name} > {_SMALL} and {name} > {INT_MAX}: {name} -= {2**32}")
    if bounds.low < INT_MIN:
        lines.append(f"if {name} < {-_SMALL} and {name} < {INT_MIN}: {name} += {2**32}")
    return lines


def formula(opcode: Opcode, kind: Kind, operands: list[Term]) -> Formula | None:
    first, second = operands[0], operands[-1]
    match kind:
        case Kind.INT:
            return _int_formula(opcode, first, second)
        case Kind.FLOAT:
            return _float_formula(opcode, first.text, second.text)
        case Kind.CHAR:
            return _char_formula(opcode, f"{first.text}.code", f"{second.text}.code")
    return None


def _test(condition: str, true: str = "1", false: str = "0") -> Formula:
    return Formula(f"{true} if {condition} else {false}", Bounds(0, 1), condition)


def _int_formula(opcode: Opcode, first: Term, second: Term) -> Formula | None:
    a, b = first.text, second.text
    (a_low, a_high), (b_low, b_high) = first.bounds, second.bounds
    plain = f"{a} {_SYMBOLS.get(opcode)} {b}"
    match opcode:
        case Opcode.ADD:
            return Formula(plain, Bounds(a_low + b_low, a_high + b_high))
        case Opcode.SUB:
            return Formula(plain, Bounds(a_low - b_high, a_high - b_low))
        case Opcode.MUL:
            corners = [x * y for x in first.bounds for y in second.bounds]
            return Formula(plain, Bounds(min(corners), max(corners)))
        case Opcode.MINUS:
            return Formula(f"-{a}", Bounds(-a_high, -a_low))
        case Opcode.DIV | Opcode.MOD:
            return _division(opcode, first, second)
        case Opcode.SEQ | Opcode.SLT | Opcode.SLEQ:
            return _test(plain)
        case Opcode.NOT:
            return _test(f"not {a}")
        case Opcode.AND | Opcode.OR:
            return _test(f"{a} & 255 {_SYMBOLS[opcode]} {b} & 255")
        case Opcode.BAND:
            return Formula(plain, Bounds(0, b_high) if b_low >= 0 else ANY_INT)
        case Opcode.BOR | Opcode.BXOR:
            return Formula(plain)
        case Opcode.BNOT:
            return Formula(f"~{a}")
        case Opcode.SHL:
            most = b_high & 31 if b_low == b_high else 31
            bounds = Bounds(min(a_low, 0) << most, max(a_high, 0) << most)
            return Formula(f"{a} << ({b} & 31)", bounds)
        case Opcode.SHR:
            least = b_low & 31 if b_low == b_high else 0
            bounds = Bounds(min(a_low, 0) >> least, max(a_high, 0) >> least)
            return Formula(f"{a} >> ({b} & 31)", bounds)
        case Opcode.INTTOFL:
            return Formula(a, needs_rounding=True)
        case Opcode.INTTOCH:
            return Formula(f"chars[{a} & 255]")
    return None


def _division(opcode: Opcode, dividend: Term, divisor: Term) -> Formula:
    """Python's division rounds down and C's toward zero: they agree on what is not negative."""
    a, b, symbol = dividend.text, divisor.text, _SYMBOLS[opcode]
    if divisor.bounds.low <= 0:
        general = "divide" if opcode is Opcode.DIV else "remainder"
        text = f"{a} {symbol} {b} if {a} >= 0 and {b} > 0 else {general}({a}, {b})"
        return Formula(text, may_fault=True)
    low, high = min(dividend.bounds.low, 0), max(dividend.bounds.high, 0)
    if opcode is Opcode.DIV:
        bounds = Bounds(low // divisor.bounds.low, high // divisor.bounds.low)
    else:
        bounds = Bounds(max(low, -divisor.bounds.high), divisor.bounds.high)
    negative = f"-({a} // -{b})" if opcode is Opcode.DIV else f"{a} % -{b}"
    positive = f"{a} {symbol} {b}"
    return Formula(f"{positive} if {a} >= 0 else {negative}" if low else positive, bounds)


def _float_formula(opcode: Opcode, a: str, b: str) -> Formula | None:
    # A double holds over twice the digits of a binary32, so rounding twice does no harm.
    match opcode:
        case Opcode.ADD | Opcode.SUB | Opcode.MUL:
            return Formula(f"{a} {_SYMBOLS[opcode]} {b}", needs_rounding=True)
        case Opcode.DIV:
            return Formula(f"{a} / {b} if {b} else divide_floats({a}, {b})", needs_rounding=True)
        case Opcode.MINUS:
            return Formula(f"-{a}")
        case Opcode.SEQ | Opcode.SLT | Opcode.SLEQ:
            return _test(f"{a} {_SYMBOLS[opcode]} {b}", "1.0", "0.0")
        case Opcode.NOT:
            return _test(f"not {a}", "1.0", "0.0")
        case Opcode.AND | Opcode.OR:
            return _test(f"to_int({a}) & 255 {_SYMBOLS[opcode]} to_int({b}) & 255", "1.0", "0.0")
        case Opcode.FLTOCH:
            return Formula(f"chars[to_int({a}) & 255]")
        case Opcode.FLTOINT:
            return Formula(f"int({a}) if {INT_MIN}.0 <= {a} <= {INT_MAX}.0 else {INT_MIN}")
    return None


def _char_formula(opcode: Opcode, a: str, b: str) -> Formula | None:
    match opcode:
        case Opcode.ADD | Opcode.SUB | Opcode.MUL:
            return Formula(f"chars[{a} {_SYMBOLS[opcode]} {b} & 255]")
        case Opcode.SEQ | Opcode.SLT | Opcode.SLEQ | Opcode.AND | Opcode.OR:
            return _test(f"{a} {_SYMBOLS[opcode]} {b}", "chars[1]", "chars[0]")
        case Opcode.NOT:
            return _test(f"not {a}", "chars[1]", "chars[0]")
        case Opcode.CHTOFL:
            return Formula(f"float({a})")
    return None
