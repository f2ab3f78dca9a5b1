"""Everything that can be said about a TAC file. `explanations/tac.md` has a section for each."""

from __future__ import annotations

from enum import Enum

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import Span

_SEVERITY_BY_HUNDREDS = Severity.ERROR, Severity.WARNING, Severity.WARNING, Severity.FAULT


class Problem(Enum):
    """A code, a message with named blanks, and perhaps a hint."""

    # Errors in the text.
    UNEXPECTED = "T001", "expected {expected}, but found {found}"
    UNKNOWN_INSTRUCTION = "T002", "there is no instruction `{name}`"
    OPERAND_COUNT = "T003", "`{opcode}` takes {expected}"
    WRONG_OPERAND = "T004", "{reason}"
    UNDEFINED_NAME = "T005", "`{name}` is neither a label nor a symbol of the table"
    DEFINED_TWICE = "T006", "`{name}` is defined twice"
    RESERVED_NAME = "T007", "`{name}` is a reserved word, and cannot be a name"
    BAD_LITERAL = "T008", "{reason}"
    INITIALISER_TYPE = "T009", "expected a constant of type {expected}, but this is {found}"
    ARRAY_SIZE = "T010", "{reason}"
    SECTIONS = "T011", "{reason}"
    BLOCK_COMMENT = "T012", "TAC has no `/* */` comments", "start each line of a comment with `//`"

    # What the reference would do otherwise.
    REFUSED = "T101", "the reference interpreter would refuse this file: {reason}"
    UNPORTABLE = "T102", "on the reference interpreter, {reason}"

    # What is probably a bug of the compiler that wrote the file.
    TOO_FEW_ARGUMENTS = (
        "T103",
        "this call passes {passed}, but `{routine}` uses `#{number}`",
        "give each argument a `param`, and their count to the `call`",
    )
    NEVER_WRITTEN = (
        "T104",
        "`${number}` is read, but nothing in `{routine}` writes it",
        "each call has temporaries of its own, and they start as 0",
    )
    RUNS_ON = "T105", "`{routine}` runs on into `{following}`"
    NOTHING_TO_POP = (
        "T106",
        "`{routine}` returns nothing for this `pop` to take",
        "remove the `pop`, or give the routine's `return` an operand",
    )

    # Warnings of a running program.
    MIXED_OPERANDS = "T201", "different types for target and operands: {found} used as {expected}"
    MIXED_STORE = "T202", "divergent type for target: {found} stored in a place of type {expected}"
    MIXED_CAST = "T203", "divergent type for source of cast: {found} used as {expected}"
    NOT_AN_ADDRESS = "T204", "a non-address value is used as an address: its type is {found}"
    NOT_AN_INDEX = "T205", "non-integer array index or size: its type is {found}"

    # What stops a program, beside the faults that every program can have.
    BAD_ADDRESS = "T301", "invalid address access: {reason}"
    EMPTY_STACK = "T302", "trying to pop an empty stack"
    NO_SUCH_PARAMETER = "T303", "parameter out of stack bounds: there is no #{number} here"
    MISSING_ARGUMENTS = "T304", "the call has a parameter count of {count}, but the stack has less"
    RETURN_TO_NOWHERE = (
        "T305",
        "returning to nowhere: no call is in progress, so this ends the program",
        "to end a program, jump to a label on its last instruction: `jump end` and `end: nop`",
    )
    BAD_JUMP = "T306", "jump to an invalid code address: {address:#08x}"
    NO_SUCH_TEMPORARY = "T307", "the index of temporary ${number} is too large: the last is $1023"

    def __init__(self, code: str, message: str, hint: str = "") -> None:
        self.code = code
        self.message = message
        self.hint = hint

    @property
    def severity(self) -> Severity:
        if self is Problem.RETURN_TO_NOWHERE:
            return Severity.WARNING  # The reference ends with status 0, and many files rely on it.
        return _SEVERITY_BY_HUNDREDS[int(self.code[1])]

    def at(self, span: Span, **blanks: object) -> Diagnostic:
        return Diagnostic(self.severity, self.code, span, self.message.format(**blanks), self.hint)
