"""The contract's arithmetic on Python numbers: ints wrap at 32 bits, floats round to binary32."""

from __future__ import annotations

import math
import struct

INT_MIN = -(2**31)
INT_MAX = 2**31 - 1


def wrap(value: int) -> int:
    return (value - INT_MIN) % 2**32 + INT_MIN


def to_binary32(value: float) -> float:
    """Rounding a double's + - * / of two binary32 values again gives the exact binary32 result."""
    try:
        return float(struct.unpack("<f", struct.pack("<f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def truncate(value: float) -> int:
    return int(value) if INT_MIN <= value < 2**31 else INT_MIN


def quotient(dividend: int, divisor: int) -> int | None:
    """Truncating division, or None where it faults."""
    if divisor == 0 or (dividend, divisor) == (INT_MIN, -1):
        return None
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: int, divisor: int) -> int | None:
    times = quotient(dividend, divisor)
    return None if times is None else dividend - times * divisor


def float_quotient(dividend: float, divisor: float) -> float:
    if divisor == 0:
        return dividend * math.copysign(math.inf, divisor)
    return dividend / divisor
