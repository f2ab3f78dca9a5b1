"""Find what a valid file has that the reference would refuse, or run differently."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Source, Span
from cipl.tac import tokens
from cipl.tac.problems import Problem
from cipl.tac.program import (
    JUMPS,
    TEMPORARIES,
    Constant,
    Instruction,
    Label,
    Opcode,
    Program,
    Register,
    Temporary,
    Variable,
)

COPIES_WHOLE_SYMBOL = frozenset({Opcode.PUSH, Opcode.PARAM, Opcode.RETURN})
_SETS_WHOLE_SYMBOL = frozenset(
    {Opcode.MOV, Opcode.POP, Opcode.MEMA, Opcode.RAND, Opcode.SCANC, Opcode.SCANI, Opcode.SCANF}
)


class Difference(Enum):
    """What the reference does otherwise than its manual says, once it comes to an instruction."""

    COMPUTED_JUMP = "a computed jump or call goes astray: `jump $3` goes to address 3"
    CHTOINT = "`chtoint` converts nothing, and it does the same here: use `chtofl`, then `fltoint`"
    ARRAY_NAME = "an array's name does not stand for its first element in this instruction"
    REGISTER = "reading `$pc` or `$ra` is an error"
    LAST_TEMPORARY = "the last temporary is $1023, as it is here"

    @property
    def is_shared(self) -> bool:
        """The machine here has the same oddity."""
        return self in (Difference.CHTOINT, Difference.LAST_TEMPORARY)

    def at(self, span: Span) -> Diagnostic:
        return Problem.UNPORTABLE.at(span, reason=self.value)


def check_portability(
    program: Program, byte_order_mark: bool, end_of_file_mark: bool
) -> list[Diagnostic]:
    warnings = list(_refusals(program, byte_order_mark, end_of_file_mark))
    first_places: dict[str, Span] = {}
    for instruction in program.instructions:
        for difference in differences(instruction):
            first_places.setdefault(difference.value, instruction.span)
    for number, text in enumerate(program.source.lines, 1):
        for word in tokens.TOKEN.finditer(text) if "\\" in text else ():
            if word[0][0] in "'\"" and tokens.has_unknown_escape(word[0]):
                span = Span(number, word.start() + 1, number, word.end() + 1)
                first_places.setdefault("an unknown escape prints its backslash at once", span)
    warnings += [Problem.UNPORTABLE.at(span, reason=why) for why, span in first_places.items()]
    return sorted(warnings, key=lambda warning: warning.span)


def _refusals(
    program: Program, byte_order_mark: bool, end_of_file_mark: bool
) -> Iterator[Diagnostic]:
    source = program.source
    filled = [
        number
        for number, text in enumerate(source.lines, 1)
        if text.strip() and not text.lstrip().startswith("//")
    ]
    first, last = filled[0], filled[-1]

    def refused(line: int, reason: str, hint: str) -> Diagnostic:
        return Problem.REFUSED.at(_whole_line(source, line), reason=reason)._replace(hint=hint)

    if byte_order_mark:
        yield refused(1, "it starts with a byte-order mark", "save it as plain UTF-8")
    if end_of_file_mark:
        yield refused(last, "it ends with a Ctrl-Z", "delete that character")
    if first > 1 and source.lines[first - 1].lstrip().startswith(".code"):
        yield refused(first, "there are lines before `.code`", "put a line `.table` before it")
    if any(label.position == len(program.instructions) for label in program.labels.values()):
        yield refused(last, "no instruction follows the last label", "add a `nop`")
    if program.instructions and program.instructions[-1].line == len(source.lines):
        yield refused(last, "its last line has no line end", "add one")


def _whole_line(source: Source, line: int) -> Span:
    return Span(line, 1, line, len(source.lines[line - 1]) + 1)


def differences(instruction: Instruction) -> Iterator[Difference]:
    opcode, target, sources = instruction.opcode, instruction.target, instruction.sources
    if (opcode in JUMPS or opcode is Opcode.CALL) and not isinstance(sources[0], Label | Constant):
        yield Difference.COMPUTED_JUMP
    if opcode is Opcode.CHTOINT:
        yield Difference.CHTOINT
    whole = sources if opcode in COPIES_WHOLE_SYMBOL else ()
    for operand in (target,) if opcode in _SETS_WHOLE_SYMBOL else whole:
        if isinstance(operand, Variable) and operand.length:
            yield Difference.ARRAY_NAME
    for operand in instruction.operands():
        if operand in (Register.COUNTER, Register.RETURN_ADDRESS):
            yield Difference.REGISTER
        elif isinstance(operand, Temporary) and operand.number >= TEMPORARIES:
            yield Difference.LAST_TEMPORARY
