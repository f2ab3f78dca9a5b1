"""Arithmetic for the tests' evaluators, which must not share the compiler's."""

import ctypes


def wrapped(number):
    return (number + 2**31) % 2**32 - 2**31


def rounded(number):
    return ctypes.c_float(number).value


def quotient(dividend, divisor):
    """Raises ArithmeticError where the program faults."""
    result = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    if result != wrapped(result):
        raise OverflowError
    return result
