"""Read a TAC file into a `Program`, or into all of its errors.

    program = [ ".table" { declaration } ] ".code" { { NAME ":" } instruction }

A first pass declares the table and the labels, so that the second can resolve every name.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from enum import Enum
from functools import cached_property
from typing import Final

from cipl.base.diagnostics import Diagnostic, Note, Replacement
from cipl.base.source import NOWHERE, Source, Span, decode, read_bytes
from cipl.base.tuples import NamedTuple
from cipl.tac import tokens
from cipl.tac.problems import Problem
from cipl.tac.program import Instruction, Label, Program, Variable
from cipl.tac.syntax import FORMS, RESERVED, TYPES, LineParser, Mistake
from cipl.tac.values import Kind

MAX_ERRORS: Final = 100_000
"""Reading stops there."""
_ERRORS_WITH_ADVICE: Final = 100
_LITERAL_OR_COMMENT: Final = r"""//.*|'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?"""
"""A `/*` means nothing inside these, and a zero byte is a character like any other."""
_BLOCK_COMMENT: Final = rf"{_LITERAL_OR_COMMENT}|(?P<comment>/\*(?s:.*?)(?:\*/|\Z))"


class TacSource(Source):
    """The text of a file, and the encoding that gives its literals their bytes back."""

    def __init__(self, name: str, data: bytes) -> None:
        text = decode(data, zeros_in=_LITERAL_OR_COMMENT)
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        self.has_byte_order_mark = wide or data.startswith(codecs.BOM_UTF8)
        self.encoding = "utf-8"
        if not wide and text.encode() != data:
            self.encoding = "latin-1"
            text = data.removeprefix(codecs.BOM_UTF8).decode(self.encoding)
        self.has_end_of_file_mark = text.rstrip("\r\n").endswith("\x1a")
        super().__init__(name, text)


def read_tac_source(path: str) -> TacSource:
    """Like `read_source`, but a literal keeps its bytes even when the file is not UTF-8."""
    return TacSource("<stdin>" if path == "-" else path, read_bytes(path))


class Reading:
    def __init__(self, program: Program | None, diagnostics: list[Diagnostic]) -> None:
        self.program = program
        self.diagnostics = diagnostics

    @cached_property
    def portability(self) -> list[Diagnostic]:
        """Warnings of what the reference would refuse, or do differently."""
        from cipl.tac.portability import check_portability

        if self.program is None:
            return []
        source, marks = self.program.source, (False, False)
        if isinstance(source, TacSource):
            marks = source.has_byte_order_mark, source.has_end_of_file_mark
        return check_portability(self.program, *marks)

    @cached_property
    def findings(self) -> list[Diagnostic]:
        """All that `--check` says: the errors, or else the warnings."""
        from cipl.tac.suspicions import check_routines

        if self.program is None:
            return self.diagnostics
        return sorted(self.portability + check_routines(self.program), key=lambda each: each.span)


def read_tac(source: Source) -> Reading:
    return _Reader(source).read()


class _Section(Enum):
    TABLE = ".table"
    CODE = ".code"


class _Word(NamedTuple):
    line: int
    place: int
    """Its index among the words of the line."""


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.parser = LineParser(source.encoding if isinstance(source, TacSource) else "utf-8")
        self.section: _Section | None = None
        self.variables: dict[str, Variable] = {}
        self.labels: dict[str, Label] = {}
        self.definitions: dict[str, _Word] = {}
        self.code: list[_Word] = []
        self.table_size = 0
        self.errors: list[Diagnostic] = []

    def read(self) -> Reading:
        original = self.source
        if "/*" in self.source.text:
            self.source = Source(self.source.name, self._without_block_comments())
        for number, text in enumerate(self.source.lines, 1):
            if len(self.errors) >= MAX_ERRORS:
                break
            # Most lines are plain instructions, which the first pass need not take apart.
            if (
                self.section is _Section.CODE
                and ":" not in text
                and "a" <= text.lstrip()[:1] <= "z"
            ):
                self.code.append(_Word(number, 0))
            elif words := _words(text):
                try:
                    self._declare(number, words)
                except Mistake as mistake:
                    self._report(number, mistake)
        instructions = self._instructions()
        if self.section is not _Section.CODE and not self.errors:
            self.errors.append(Problem.SECTIONS.at(NOWHERE, reason="the file has no `.code`"))
        if not self.errors:
            program = Program(original, self.variables, self.labels, instructions, self.table_size)
            return Reading(program, [])
        self.errors.sort(key=lambda error: error.span)
        return Reading(None, self.errors)

    def _without_block_comments(self) -> str:
        """Each is one error, and then white space."""

        def blank(found: re.Match[str]) -> str:
            if not found["comment"]:
                return found[0]
            if len(self.errors) < MAX_ERRORS:
                self.errors.append(Problem.BLOCK_COMMENT.at(self.source.span(*found.span())))
            return re.sub(".", " ", found[0])

        return re.sub(_BLOCK_COMMENT, blank, self.source.text)

    def _declare(self, number: int, words: list[str]) -> None:
        first = 0
        while first < len(words) and words[first] in (".table", ".code"):
            previous, self.section = self.section, _Section(words[first])
            if previous in (self.section, _Section.CODE):
                reason = "a file has one `.code`, and before it at most one `.table`"
                raise Mistake(first, Problem.SECTIONS, reason=reason)
            first += 1
        if first == len(words):
            return
        if self.section is None:
            # Go on as if the missing line were there.
            self.section = _Section.TABLE if words[0] in TYPES else _Section.CODE
            reason = f"expected `{self.section.value}` before this line"
            self._report(number, Mistake(0, Problem.SECTIONS, reason=reason))
        if self.section is _Section.TABLE:
            self._declare_variable(number, words, first)
        else:
            self._declare_labels(number, words, first)

    def _declare_variable(self, number: int, words: list[str], first: int) -> None:
        self.parser.start(words, first)
        try:
            variable = self.parser.declaration(self.table_size)
        except Mistake:
            # One error is enough: the uses of the name are not to blame.
            if first + 1 < len(words) and tokens.is_name(name := words[first + 1]):
                self.parser.meanings.setdefault(name, Variable(name, 0, Kind.INT))
            raise
        self._define(variable, _Word(number, first + 1))
        self.variables[variable.name] = variable
        self.table_size += variable.length or 1

    def _declare_labels(self, number: int, words: list[str], first: int) -> None:
        while words[first + 1 : first + 2] == [":"] and tokens.is_name(name := words[first]):
            if name in RESERVED:
                self._report(number, Mistake(first, Problem.RESERVED_NAME, name=name))
            self.labels[name] = Label(name, len(self.code))
            self._define(self.labels[name], _Word(number, first))
            first += 2
        if first < len(words):
            self.code.append(_Word(number, first))

    def _define(self, symbol: Variable | Label, word: _Word) -> None:
        if self.definitions.setdefault(symbol.name, word) is not word:
            self._report(word.line, Mistake(word.place, Problem.DEFINED_TWICE, name=symbol.name))
        self.parser.meanings[symbol.name] = symbol

    def _instructions(self) -> list[Instruction]:
        instructions = []
        lines = self.source.lines
        seen: dict[str, Instruction] = {}
        for number, first in self.code:
            if len(self.errors) >= MAX_ERRORS:
                break
            text = lines[number - 1]
            if (model := seen.get(text)) is None:
                try:
                    seen[text] = self._instruction(number, text, first)
                    instructions.append(seen[text])
                except Mistake as mistake:
                    self._report(number, mistake)
                continue
            opcode, target, sources, _, column, end_column = model
            instructions.append(Instruction(opcode, target, sources, number, column, end_column))
        return instructions

    def _instruction(self, number: int, text: str, first: int) -> Instruction:
        if plain := self.parser.plain_instruction(text, number):
            return plain
        words = tokens.TOKEN.findall(text)
        end = len(text) - len(words.pop()) if words[-1].startswith("//") else len(text)
        self.parser.start(words, first)
        parts = self.parser.instruction()
        column = self._span(_Word(number, first)).column if first else text.index(words[0]) + 1
        return Instruction(*parts, number, column, len(text[:end].rstrip()) + 1)

    def _report(self, number: int, mistake: Mistake) -> None:
        latest = self.errors[-1] if self.errors else None
        if latest and (latest.span.line, latest.code) == (number, mistake.problem.code):
            return
        hint, name = mistake.hint, str(mistake.blanks.get("name"))
        notes: tuple[Note, ...] = ()
        meant = ""
        match mistake.problem:
            case _ if len(self.errors) >= _ERRORS_WITH_ADVICE:
                pass
            case Problem.UNKNOWN_INSTRUCTION:
                meant = _nearest(name.lower(), FORMS)
            case Problem.UNDEFINED_NAME if len(self.definitions) < 2000:
                meant = _nearest(name, self.definitions)
            case Problem.DEFINED_TWICE:
                notes = (Note(self._span(self.definitions[name]), "first defined here"),)
        span = self._span(_Word(number, mistake.word))
        error = mistake.problem.at(span, **mistake.blanks)
        if meant:
            error, hint = (
                error._replace(fix=(Replacement(span, meant),)),
                f"did you mean `{meant}`?",
            )
        self.errors.append(error._replace(hint=hint, notes=notes))

    def _span(self, word: _Word) -> Span:
        """The span of a word, or of the character after the last one."""
        start = end = 0
        for index, found in enumerate(tokens.TOKEN.finditer(self.source.lines[word.line - 1])):
            if found[0].startswith("//"):
                break
            if index == word.place:
                start, end = found.span()
                break
            start = end = found.end()
        return Span(word.line, start + 1, word.line, end + 1)


def _words(text: str) -> list[str]:
    words = tokens.TOKEN.findall(text)
    return words[:-1] if words and words[-1].startswith("//") else words


def _nearest(name: str, candidates: Iterable[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(name[:80], [word for word in candidates if len(word) < 80], 1)
    return close[0] if close else ""
