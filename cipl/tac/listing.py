"""Emitted TAC, with the facts that TAC has no way to say.

The text alone runs on the reference interpreter. Our machine runs the same text, and takes the
exit status, the faults and their source positions from the tables here, which are keyed by line
of the text. Given a listing, it also reads input strictly: `scani` and `scanf` take one whole word,
and `scanc` takes one byte, be it a space or a line end, which is always LF.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final

from cipl.base.faults import Fault
from cipl.base.source import Span
from cipl.base.tuples import NamedTuple

END: Final = "cipl_end"
"""The label of the last instruction. A program ends by jumping there."""

_FAULT_NOTE: Final = r"// fault: (.*?)(?: \(source line \d+\))?"


class Trap(NamedTuple):
    """Reaching this line is a fault. On the reference, its instruction just ends the program."""

    fault: Fault
    blanks: dict[str, str]
    """For each blank of the message, the TAC operand that holds it."""

    def note(self, source_line: int = 0) -> str:
        """The comment of the line. It is all that is left of the trap once the text is saved."""
        origin = f" (source line {source_line})" if source_line else ""
        return f"fault: {self.fault.message.format(**self.blanks)}{origin}"


def noted_trap(comment: str) -> Trap | None:
    """The trap whose `note` a comment is, if any."""
    if note := re.fullmatch(_FAULT_NOTE, comment):
        for fault in Fault:
            pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>\\S+)", re.escape(fault.message))
            if found := re.fullmatch(pattern, note[1]):
                return Trap(fault, found.groupdict())
    return None


class Listing(NamedTuple):
    text: str
    spans: dict[int, Span]
    """Where an instruction came from. A fault on a line without a span, which is in a support
    routine, belongs to the innermost call that has one."""
    traps: dict[int, Trap]
    exits: dict[int, str]
    """Reaching such a line ends the program. The low 8 bits of the operand are its status."""
    line_reads: dict[int, range]
    """A `scani` on such a line takes a whole line of input, which must hold a number in range."""
    end_of_input: int = 0
    """The character code that `scanc` gives once the input has ended."""
    functions: Mapping[str, str] = {}
    """The function of the IR that starts at each label."""
    places: Mapping[Span, str] = {}
    """For the debugger, the operand that holds each local variable, by its declaration."""
    globals: Mapping[str, str] = {}
    """Likewise each global, by its name. The operand is that of the root frame."""
