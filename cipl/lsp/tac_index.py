"""The index of a TAC file. Each line is taken alone, so a wrong one spoils no other."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from re import Match

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import NOWHERE, Source, Span, UnreadableSource
from cipl.lsp.index import Description, Index, Name, Role, Word
from cipl.tac.reader import TacSource, read_tac
from cipl.tac.syntax import FORMS, RESERVED, TYPES
from cipl.tac.tokens import TOKEN, is_constant, is_name

_SECTIONS = (".table", ".code")
_PREFIXES = {
    "//": Role.COMMENT,
    '"': Role.STRING,
    "'": Role.STRING,
    "$": Role.VARIABLE,
    "#": Role.PARAMETER,
}


class TacIndex(Index):
    entry_label = "main"

    def __init__(self, path: str, text: str) -> None:
        super().__init__(Source(path, text))
        self._data = text.encode(errors="replace")

    @property
    def keywords(self) -> Collection[str]:
        return RESERVED

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        try:
            reading = read_tac(TacSource(self.source.name, self._data))
        except UnreadableSource as error:
            return [Diagnostic(Severity.ERROR, "", NOWHERE, f"this file cannot be read: {error}")]
        return reading.findings

    @cached_property
    def _lines(self) -> list[list[Match[str]]]:
        return [list(TOKEN.finditer(text)) for text in self.source.lines]

    @cached_property
    def names(self) -> list[Name]:
        """A routine is a label that is called, and it extends to the next routine."""
        names, routines = [], {self.entry_label}
        for line, words in enumerate(self._lines, 1):
            texts = [word[0] for word in words]
            start = _statement_start(texts)
            for word in words[:start]:
                if is_name(word[0]):
                    span = _span(line, word)
                    names.append(Name(word[0], Role.LABEL, "", span, span, self.whole))
            match texts[start:]:
                case ["call", routine, *_]:
                    routines.add(routine)
                case [type, text, *rest] if type in TYPES and is_name(text):
                    signature = f": {type}[]" if rest[:1] == ["["] else f": {type}"
                    span = _span(line, words[start + 1])
                    extent = _span(line, words[start]).to(_span(line, words[-1]))
                    names.append(Name(text, Role.VARIABLE, signature, span, extent, self.whole))
        end = self.whole[2:]
        for name in reversed(names):
            if name.role is Role.LABEL and name.text in routines:
                name.role, name.extent = Role.FUNCTION, Span(*name.span[:2], *end)
                end = name.span[:2]
        return names

    @cached_property
    def words(self) -> list[Word]:
        first = {name.text: name for name in reversed(self.names) if name.text not in RESERVED}
        declared = {name.span: name for name in self.names}
        words = []
        for line, found in enumerate(self._lines, 1):
            for word in found:
                span = _span(line, word)
                name = declared.get(span) or first.get(word[0])
                words.append(Word(span, name.role if name else _role(word[0]), name))
        return words

    def keywords_at(self, place: Span) -> Collection[str]:
        if not self._starts_statement(place):
            return ()
        if any(words and words[0][0] == ".code" for words in self._lines[: place.line]):
            return list(FORMS)
        return [*TYPES, *_SECTIONS]

    def names_at(self, place: Span) -> list[Name]:
        return [] if self._starts_statement(place) else super().names_at(place)

    def _starts_statement(self, place: Span) -> bool:
        words = self._lines[min(place.line, len(self._lines)) - 1]
        before = [word[0] for word in words if word.end() + 1 < place.column]
        return _statement_start(before) == len(before)

    def describe(self, place: Span) -> Description | None:
        """An instruction shows the operands that it takes."""
        word = self.word_at(place)
        if word is None or (opcode := self.source.excerpt(word.span)) not in FORMS:
            return None
        forms = (", ".join(role.name.lower() for role in form) for form in FORMS[opcode].values())
        return Description(word.span, "\n".join(f"{opcode} {form}".strip() for form in forms))


def _statement_start(texts: list[str]) -> int:
    """The place of the first word after a line's section marks and labels."""
    start = 0
    while start < len(texts) and texts[start] in _SECTIONS:
        start += 1
    while texts[start + 1 : start + 2] == [":"]:
        start += 2
    return start


def _span(line: int, word: Match[str]) -> Span:
    return Span(line, word.start() + 1, line, word.end() + 1)


def _role(text: str) -> Role:
    if text in RESERVED or text in _SECTIONS:
        return Role.KEYWORD
    if role := _PREFIXES.get(text[:2]) or _PREFIXES.get(text[0]):
        return role
    if is_constant(text):
        return Role.NUMBER
    return Role.OPERATOR if text in "*&[]{}=,:" else Role.UNKNOWN
