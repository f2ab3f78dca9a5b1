"""How a run ends on either engine: its faults and its outcome.

An engine reads and writes binary streams. However it ends, it first flushes the program's output.
It lets `KeyboardInterrupt`, and an `OSError` from writing, pass to its caller.
"""

from __future__ import annotations

from enum import Enum

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import Span
from cipl.base.tuples import NamedTuple

FAULT_STATUS = 70

SHOWN_INPUT_BYTES = 40
"""How much of a bad word of input a message repeats."""


class Fault(Enum):
    """A reason to stop a program: its code, and its message with named blanks."""

    DIVISION_BY_ZERO = "R001", "division by zero"
    DIVISION_OVERFLOW = "R002", "-2147483648 divided by -1 does not fit in an int"
    EMPTY_LIST = "R003", "the list is empty"
    END_OF_INPUT = "R004", "the input ended, but the program wants to read more"
    NOT_AN_INT = "R005", "expected an integer, but the input has `{word}`"
    NOT_A_FLOAT = "R006", "expected a number, but the input has `{word}`"
    COMMA_IN_NUMBER = (
        "R007",
        "the input `{word}` has a comma: write decimals with a point, and spaces between numbers",
    )
    INPUT_OUT_OF_RANGE = "R008", "the input `{word}` is out of range for this variable"
    INDEX_OUT_OF_RANGE = "R009", "index {index} is out of range for size {size}"
    NULL_ARRAY = "R010", "the array is null"
    NEGATIVE_SIZE = "R011", "an array cannot have the negative size {size}"
    STACK_OVERFLOW = "R012", "stack overflow: the recursion is too deep, or never ends"
    OUT_OF_MEMORY = "R013", "out of memory"
    TIME_LIMIT = "R014", "stopped at the time limit of {limit} s"
    STEP_LIMIT = "R015", "stopped at the limit of {limit} steps"
    OUTPUT_LIMIT = "R016", "stopped at the output limit of {limit} bytes"

    def __init__(self, code: str, message: str) -> None:
        self.code = code
        self.message = message

    def at(self, span: Span, **blanks: object) -> Diagnostic:
        return Diagnostic(Severity.FAULT, self.code, span, self.message.format(**blanks))


def shown_input(word: bytes) -> str:
    """A word of input as the `{word}` of a message."""
    shown = word[:SHOWN_INPUT_BYTES].decode(errors="replace")
    return shown + "..." if len(word) > SHOWN_INPUT_BYTES else shown


class Outcome(NamedTuple):
    status: int
    fault: Diagnostic | None = None
    steps: int | None = None
    """TAC instructions executed, when they were counted."""
    peak_memory: int | None = None
    """The most bytes that native code held in live blocks. Only its checking mode counts them."""
