"""The grammar of one line of TAC.

    declaration = TYPE NAME [ "[" [ INT ] "]" ] [ "=" ( constant | STRING | "{" constants "}" ) ]
    instruction = OPCODE [ operand { "," operand } ]
    operand     = simple | "*" simple | "&" simple | simple "[" simple "]"
    simple      = NAME | "$" INT | "#" INT | "$s" | "$f" | "$pc" | "$ra" | constant

A line stops at its first `Mistake`. Sections and labels are left to `reader`.
"""

from __future__ import annotations

import re
from enum import Enum, auto
from typing import Final

from cipl.tac import tokens
from cipl.tac.problems import Problem
from cipl.tac.program import (
    AddressOf,
    Constant,
    Element,
    Instruction,
    Opcode,
    Operand,
    Parameter,
    Place,
    Register,
    Scalar,
    Temporary,
    Variable,
)
from cipl.tac.values import ALL_BITS, CHARS, Kind, kind_of

MAX_TABLE_SIZE: Final = 100_000_000


class Role(Enum):
    TARGET = auto()
    SOURCE = auto()
    COUNT = auto()


_FORMS_BY_NAMES: Final[dict[str, list[tuple[Role, ...]]]] = {
    "add sub mul div mod and or seq slt sleq band bor bxor shl shr": [
        (Role.TARGET, Role.SOURCE, Role.SOURCE)
    ],
    "minus not bnot chtoint chtofl inttoch inttofl fltoch fltoint mov mema": [
        (Role.TARGET, Role.SOURCE)
    ],
    "pop scanc scani scanf rand": [(Role.TARGET,)],
    "push param print memf jump": [(Role.SOURCE,)],
    "brz brnz": [(Role.SOURCE, Role.SOURCE)],
    "call": [(Role.SOURCE,), (Role.SOURCE, Role.COUNT)],
    "return println": [(), (Role.SOURCE,)],
    "nop": [()],
}
FORMS: Final[dict[str, dict[int, tuple[Role, ...]]]] = {
    name: {len(form): form for form in forms}
    for names, forms in _FORMS_BY_NAMES.items()
    for name in names.split()
}
"""The operands of each instruction, by their number."""

TYPES: Final = {"char": Kind.CHAR, "int": Kind.INT, "float": Kind.FLOAT}
RESERVED: Final = frozenset({*FORMS, *TYPES})

_PLAIN: Final = re.compile(
    r" *(\w+) ([$#\w]+)(?:, ([$#\w]+)(?:, ([$#\w]+))?)? *(?://.*)?", re.ASCII
)
_PLAIN_OPCODES: Final = {opcode.value: opcode for opcode in Opcode if opcode is not Opcode.CALL}


class Mistake(Exception):
    """A problem with the word at an index of the line."""

    def __init__(self, word: int, problem: Problem, hint: str = "", **blanks: object) -> None:
        self.word = word
        self.problem = problem
        self.hint = hint
        self.blanks = blanks


class LineParser:
    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        self.meanings: dict[str, Operand] = {register.value: register for register in Register}
        """Every name of the program, and each other operand once it has been seen."""
        self.words: list[str] = []
        self.next = 0

    def start(self, words: list[str], first: int) -> None:
        self.words = [*words, ""]
        self.next = first

    def declaration(self, address: int) -> Variable:
        if (kind := TYPES.get(self.words[self.next])) is None:
            misplaced = self.words[self.next] in FORMS or ":" in self.words
            hint = "instructions go after a line `.code`" if misplaced else ""
            raise self._unexpected("`char`, `int` or `float`", hint)
        self.next += 1
        name, bracket = self._name(), self.next
        length, initial = 0, []
        if self._accept("["):
            if not self._accept("]"):
                length = self._length()
                self._expect("]")
            if self._accept("="):
                # Without a size, the reference takes elements of any one type.
                initial = self._elements(kind if length else None)
            if length and initial and length != len(initial):
                reason = f"the array has size {length}, but its initialiser has {len(initial)}"
                raise Mistake(bracket + 1, Problem.ARRAY_SIZE, reason=reason)
            if not (length := length or len(initial)):
                reason = "an array needs a size or an initialiser"
                raise Mistake(bracket, Problem.ARRAY_SIZE, reason=reason)
        elif self._accept("="):
            initial = [self._constant(kind)]
        self._expect("")
        if address + length > MAX_TABLE_SIZE:
            reason = f"the table is larger than the limit of {MAX_TABLE_SIZE:,} cells"
            raise Mistake(bracket + 1, Problem.ARRAY_SIZE, reason=reason)
        return Variable(name, address, kind, length, tuple(initial))

    def _name(self) -> str:
        word = self.words[self.next]
        if word in RESERVED:
            raise Mistake(self.next, Problem.RESERVED_NAME, name=word)
        if not tokens.is_name(word):
            raise self._unexpected("a name")
        self.next += 1
        return word

    def _length(self) -> int:
        if isinstance(length := self._constant(), int) and length > 0:
            return length
        reason = "the size of an array must be a positive integer"
        raise Mistake(self.next - 1, Problem.ARRAY_SIZE, reason=reason)

    def _elements(self, kind: Kind | None) -> list[Scalar]:
        if (word := self.words[self.next]).startswith('"'):
            if kind not in (None, Kind.CHAR):
                raise Mistake(
                    self.next, Problem.INITIALISER_TYPE, expected=kind.word, found="a string"
                )
            try:
                content = tokens.quoted(word, self.encoding)
            except tokens.BadLiteral as error:
                raise Mistake(self.next, Problem.BAD_LITERAL, reason=error) from None
            self.next += 1
            return [CHARS[byte] for byte in content + b"\0"]
        if not self._accept("{"):
            raise self._unexpected("a string or `{`")
        elements = [self._constant(kind)]
        while self._accept(","):
            elements.append(self._constant(kind_of(elements[0])))
        self._expect("}")
        return elements

    def _constant(self, kind: Kind | None = None, expected: str = "a constant") -> Scalar:
        word = self.words[self.next]
        if not tokens.is_constant(word):
            hint = 'a string goes in the table, as in `char text[] = "hi"`' if '"' in word else ""
            raise self._unexpected(expected, hint)
        try:
            value = tokens.constant(word, self.encoding)
        except tokens.BadLiteral as error:
            raise Mistake(self.next, Problem.BAD_LITERAL, reason=error) from None
        if kind and kind_of(value) is not kind:
            found = f"of type {kind_of(value).word}"
            raise Mistake(self.next, Problem.INITIALISER_TYPE, expected=kind.word, found=found)
        self.next += 1
        return value

    def plain_instruction(self, text: str, line: int) -> Instruction | None:
        """A short cut for most lines of a long file: those whose operands have all been seen."""
        if (found := _PLAIN.fullmatch(text)) is None or found[1] not in _PLAIN_OPCODES:
            return None
        name, *words = filter(None, found.groups())
        operands = tuple(filter(None, map(self.meanings.get, words)))
        if len(operands) < len(words) or (roles := FORMS[name].get(len(words))) is None:
            return None
        opcode, columns = _PLAIN_OPCODES[name], (found.start(1) + 1, found.end(len(words) + 1) + 1)
        if roles[0] is not Role.TARGET:
            return Instruction(opcode, None, operands, line, *columns)
        if isinstance(target := operands[0], Temporary):
            return Instruction(opcode, target, operands[1:], line, *columns)
        return None

    def instruction(self) -> tuple[Opcode, Place | None, tuple[Operand, ...]]:
        """The opcode, the target and the sources."""
        first, words = self.next, self.words
        if (forms := FORMS.get(words[first])) is None:
            raise self._no_instruction()
        opcode = Opcode(words[first])
        self.next += 1
        starts: list[int] = []
        operands: list[Operand] = []
        while words[self.next]:
            if operands:
                self._expect(",")
            starts.append(self.next)
            operands.append(self._operand(opcode))
        if (roles := forms.get(len(operands))) is None:
            counts = " or ".join(map(str, forms))
            expected = {"0": "no operand", "1": "1 operand"}.get(counts, f"{counts} operands")
            raise Mistake(first, Problem.OPERAND_COUNT, opcode=opcode, expected=expected)
        if roles and roles[0] is Role.TARGET:
            target = operands[0]
            if not isinstance(target, Place):
                reason = "the target must be a temporary, a parameter or a symbol of the table"
                raise Mistake(starts[0], Problem.WRONG_OPERAND, reason=reason)
            if isinstance(target, Element):
                operands[1] = self._stored(target, operands[1], starts[1])
            return opcode, target, tuple(operands[1:])
        if opcode is Opcode.CALL:
            match operands[1:]:
                case []:
                    operands.append(Constant(0))
                case [Constant(int(count))] if count >= 0:
                    pass
                case _:
                    reason = "the parameter count must be a non-negative integer constant"
                    raise Mistake(starts[1], Problem.WRONG_OPERAND, reason=reason)
        return opcode, None, tuple(operands)

    def _stored(self, target: Element, source: Operand, word: int) -> Operand:
        if not isinstance(source, Element) or source.offset is None:
            return source
        if target.offset is not None:
            reason = "only one side of a `mov` can have an index"
            raise Mistake(word, Problem.WRONG_OPERAND, reason=reason)
        # The reference reads `mov *d, s[i]` as `mov *d, i[s]`: the same cell, but other warnings.
        return Element(source.offset, source.base)

    def _operand(self, opcode: Opcode) -> Operand:
        first = self.next
        prefix = self.words[first]
        if prefix in ("*", "&"):
            self.next += 1
        operand = self.simple()
        if prefix not in ("*", "&") and self.words[self.next] != "[":
            return operand
        if opcode is not Opcode.MOV:
            reason = "only `mov` takes an operand with `*`, `&` or `[]`"
        elif prefix == "&":
            if isinstance(operand, Variable | Parameter):
                return AddressOf(operand)
            reason = "only a parameter or a symbol of the table has an address"
        elif not isinstance(operand, Place):
            reason = "only a temporary, a parameter or a symbol of the table can be dereferenced"
        elif prefix == "*":
            return Element(operand)
        else:
            self.next += 1
            element = Element(operand, self.simple())
            self._expect("]")
            return element
        raise Mistake(first, Problem.WRONG_OPERAND, reason=reason)

    def simple(self) -> Operand:
        word = self.words[self.next]
        if (operand := self.meanings.get(word)) is not None:
            self.next += 1
            return operand
        if word.startswith(("$", "#")) and word[1:].isdigit():
            number = tokens.integer(word[1:]) & ALL_BITS
            operand = Temporary(number) if word[0] == "$" else Parameter(number)
            self.next += 1
        elif tokens.is_name(word):
            problem = Problem.RESERVED_NAME if word in RESERVED else Problem.UNDEFINED_NAME
            raise Mistake(self.next, problem, name=word)
        else:
            operand = Constant(self._constant(expected="an operand"))
        self.meanings[word] = operand
        return operand

    def _no_instruction(self) -> Mistake:
        word = self.words[self.next]
        if word in TYPES:
            return self._unexpected("an instruction", "declarations go in `.table`, before `.code`")
        if not tokens.is_name(word):
            return self._unexpected("an instruction")
        return Mistake(self.next, Problem.UNKNOWN_INSTRUCTION, name=word)

    def _accept(self, word: str) -> bool:
        found = self.words[self.next] == word
        self.next += found
        return found

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            raise self._unexpected(_describe(word))

    def _unexpected(self, expected: str, hint: str = "") -> Mistake:
        found = _describe(self.words[self.next])
        return Mistake(self.next, Problem.UNEXPECTED, hint, expected=expected, found=found)


def _describe(word: str) -> str:
    if not word:
        return "the end of the line"
    if not word[0].isprintable() or word[0].isspace():
        return f"the character U+{ord(word[0]):04X}"
    return f"`{word[:40]}`"
