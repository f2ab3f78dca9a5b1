"""The words and the names of a file, in the same terms for a source program and for TAC."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Source, Span


class Role(Enum):
    KEYWORD = "keyword"
    NUMBER = "number"
    STRING = "string"
    COMMENT = "comment"
    OPERATOR = "operator"
    UNKNOWN = "unknown"
    """A name without a declaration, or characters that make no word."""
    VARIABLE = "variable"
    PARAMETER = "parameter"
    CONSTANT = "constant"
    FUNCTION = "function"
    LABEL = "label"


@dataclass(eq=False, slots=True)
class Name:
    """Something that the file declares."""

    text: str
    role: Role
    signature: str
    """What follows the name when it is shown: `: int`, or `(int, float): int`."""
    span: Span
    """The name in the declaration."""
    extent: Span
    """The whole declaration; for a function, with its body."""
    scope: Span
    """Where it can be used, unless another name hides it."""

    @property
    def detail(self) -> str:
        return self.signature.removeprefix(": ")


class Word(NamedTuple):
    span: Span
    role: Role
    name: Name | None = None


class Description(NamedTuple):
    span: Span
    text: str


class Index(ABC):
    """Each part is made when it is first asked for. All of them exist for a file with errors."""

    entry_label = ""
    """A name that has a meaning of its own, although nothing is wrong without it."""

    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    @abstractmethod
    def diagnostics(self) -> list[Diagnostic]: ...

    @property
    def run_errors(self) -> list[Diagnostic]:
        """Why a file without errors cannot be run."""
        return []

    @property
    def entry(self) -> Name | None:
        """The function at which a run starts."""
        return None

    @property
    @abstractmethod
    def keywords(self) -> Collection[str]: ...

    @cached_property
    @abstractmethod
    def names(self) -> list[Name]:
        """In the order of their declarations."""

    @cached_property
    @abstractmethod
    def words(self) -> list[Word]:
        """In order, with the comments."""

    @abstractmethod
    def describe(self, place: Span) -> Description | None:
        """What there is to say about a place that holds no name."""

    def keywords_at(self, place: Span) -> Collection[str]:
        return self.keywords

    def names_at(self, place: Span) -> list[Name]:
        """Those that can be used at a place, but not one whose declaration is being typed there."""
        others = (name for name in self.names if not name.span[:2] <= place[:2] <= name.span[2:])
        usable = (name for name in others if holds(name.scope, place))
        # An inner one hides an outer one.
        return list({name.text: name for name in sorted(usable, key=scope_start)}.values())

    def word_at(self, place: Span) -> Word | None:
        after = bisect_right(self.words, place[:2], key=_start)
        return self.words[after - 1] if after and holds(self.words[after - 1].span, place) else None

    def is_in_text(self, caret: Span) -> bool:
        """Whether what is typed at a caret goes into a comment or a string."""
        after = bisect_left(self.words, caret[:2], key=_start)
        if not after or self.words[after - 1].role not in (Role.COMMENT, Role.STRING):
            return False
        span, role, _ = self.words[after - 1]
        text = self.source.excerpt(span)
        is_closed = text.endswith("*/" if role is Role.COMMENT else text[0], 1)
        return holds(span, caret) or (span.end_line == caret.line and not is_closed)

    def named_word_at(self, caret: Span) -> Word | None:
        """A caret just after a name is still at that name."""
        words = self.word_at(caret), self.word_at(caret._replace(column=caret.column - 1))
        return next((word for word in words if word and word.name), None)

    def occurrences(self, name: Name) -> list[Span]:
        return [word.span for word in self.words if word.name is name]

    @cached_property
    def whole(self) -> Span:
        """The file, with the place after its last character."""
        return Span(1, 1, len(self.source.lines) + 1, 1)


def holds(span: Span, place: Span) -> bool:
    return span[:2] <= place[:2] < span[2:]


def _start(word: Word) -> tuple[int, int]:
    return word.span[:2]


def scope_start(name: Name) -> tuple[int, int]:
    return name.scope[:2]
