"""Pick the error messages out of what a compiler prints, in whatever words it has for them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cipl.grade.judging.excerpts import brief
from cipl.grade.judging.results import Symptom
from cipl.grade.running.endings import Ending, without_colours

_MOST_BYTES = 1 << 20
_LONGEST_LINE = 10_000
_CONTEXT = 250
"""Characters that are kept at each end of a long line, and on each side of a word for an error."""
_WORD = re.compile(r"[^\W\d]\w*")
_QUOTED = re.compile(r'"(?:\\.|[^"\n])*"|//.*|/\*.*')
_ERROR = re.compile(r"(?<![a-z])(?:yy)?err(?:o|ors?|os|ores|eurs?|ore)?(?![a-z])", re.IGNORECASE)
_WARNING = re.compile(r"\b(?:warn(?:ing)?|aviso|alerta|advert\w+|aten[cç]\w+|not[ae])\b", re.I)
_COUNT = re.compile(
    r"(?<![\w:,|])(?:\d+|no|zero|sem|nenhum|without)\s+(?:[^\W\d]+\s+){0,2}erro"
    r"|erro(?:r?s|res)\b[^\d]{0,30}\d+\W*$",
    re.IGNORECASE,
)
"""As in "no errors", "2 erros lexicos" and "Syntax errors: 0"."""
_POSITION = re.compile(
    r"(?:[\s,(\[|-]*(?:\b(?:at|on|in|em|na) )?\b(?:lin[eha]*|ln|col[umna]*)\b\W{0,3}\d+[)\]]?)+"
    r"|^\S*\.\w+:[\d:]+|[(\[]?\d+\s*[:,|]\s*\d+[)\]:]*",
    re.IGNORECASE,
)


class Anchor(NamedTuple):
    """The text around the number of a line."""

    pattern: str
    """Its one group is the number."""
    words_at: int = 0
    """The message may be on the line before the position, or on the one after it."""
    is_quiet: bool = False
    """It stands only in errors and warnings, and not in lists of tokens or in trees."""
    may_be_count: bool = False
    """It has no word, so it may also find the number in "2 errors"."""


class Reported(NamedTuple):
    line: int | None
    text: str
    is_sure: bool = True
    """Otherwise it only has unusual words, or is a further position in a message."""


class Format(NamedTuple):
    """How one compiler reports errors."""

    anchors: tuple[Anchor, ...] = ()
    markers: frozenset[str] = frozenset()
    """Words that only its errors have, beside "erro" and the like."""
    vocabulary: frozenset[str] = frozenset()
    """The words that it prints for valid programs."""
    routine: frozenset[str] = frozenset()
    """The shapes of the lines that it prints for valid programs."""
    pattern: str = ""
    """A teacher's own, which replaces the anchors."""

    def errors(self, ending: Ending, source: str) -> list[Reported]:
        lines = printed_lines(ending)
        own = own_words(lines, source)
        if self.pattern:
            placed = list(_matches(self.pattern, "\n".join(lines)))
        else:
            placed = [found for at in range(len(lines)) for found in self._placed(at, lines, own)]
        if any(each.is_sure for each in placed):
            return placed
        # A missing `main` has no line, and its message may have no word for an error either.
        return placed + [
            Reported(None, line, is_complaint(words))
            for line, words in zip(lines, own, strict=True)
            if shape_of(line) not in self.routine
            and (is_complaint(words) or "main" in words or self._is_unusual(words))
        ]

    def _is_unusual(self, words: str, least: int = 2) -> bool:
        """One new word may just be the name of a rare token."""
        return len(words_of(words) - self.vocabulary) >= least and not _WARNING.search(words)

    def _placed(self, at: int, lines: list[str], own: list[str]) -> list[Reported]:
        for anchor in self.anchors:
            if not (numbers := re.findall(anchor.pattern, lines[at])):
                continue
            if anchor.may_be_count and is_count(lines[at]):
                continue
            beside = at + anchor.words_at
            if not 0 <= beside < len(lines) or (
                beside != at and re.search(anchor.pattern, lines[beside])
            ):
                continue
            words = own[beside]
            is_marked = anchor.is_quiet or bool(self.markers & words_of(words))
            is_sure = is_error(words) or (is_marked and not _WARNING.search(words))
            if is_sure or self._is_unusual(words, 1 if self.markers else 2):
                text = "  ".join(lines[each].strip() for each in sorted({at, beside}))
                first, *more = map(int, numbers)
                # A message may name two lines, or lack its line end. Tokens may share a line too.
                if more and any(len(re.findall(anchor.pattern, each)) > 1 for each in self.routine):
                    more = []
                return [Reported(first, text, is_sure), *(Reported(n, text, False) for n in more)]
        return []


def _matches(pattern: str, text: str) -> Iterator[Reported]:
    for found in re.finditer(pattern, text, re.MULTILINE):
        numbers = (int(each) for each in found.groups() if each and re.fullmatch(r"\d{1,9}", each))
        start, end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.end())
        yield Reported(next(numbers, None), text[start : end if end >= 0 else None])


def printed_lines(ending: Ending) -> list[str]:
    """Those that are not blank, of both streams."""
    lines = []
    for stream in ending.stdout, ending.stderr:
        if len(stream) > 2 * _MOST_BYTES:
            stream = stream[:_MOST_BYTES] + b"\n" + stream[-_MOST_BYTES:]
        lines += without_colours(stream).decode(errors="replace").splitlines()
    return [_shortened(line) for line in lines if line.strip()]


def _shortened(line: str) -> str:
    """Some print all their tokens on one line, and the errors among them."""
    if len(line) <= 4 * _CONTEXT:
        return line
    starts = [0, *(found.start() for found in _ERROR.finditer(line)), len(line)]
    parts = (line[start:end] for start, end in pairwise(starts))
    return "".join(
        f"{part[:_CONTEXT]} ... {part[-_CONTEXT:]}" if len(part) > 2 * _CONTEXT else part
        for part in parts
    )[:_LONGEST_LINE]


def own_words(lines: list[str], source: str) -> list[str]:
    """The lines without what they quote of the program, which may have a variable `erro`."""
    quotations = {each.strip('"') for each in _QUOTED.findall(source) if " " in each}
    names = set(_WORD.findall(_QUOTED.sub(lambda found: found[0] * (" " not in found[0]), source)))

    def stripped(line: str) -> str:
        for quotation in filter(str.strip, quotations):
            line = line.replace(quotation, "...")
        return _WORD.sub(lambda word: "..." if word[0] in names else word[0], line)

    return list(map(stripped, lines))


def words_of(line: str) -> set[str]:
    return set(_WORD.findall(line.casefold()))


def shape_of(line: str) -> str:
    return " ".join(re.sub(r"\d+", "0", line).split())


def is_error(line: str) -> bool:
    error, warning = _ERROR.search(line), _WARNING.search(line)
    return bool(error) and not (warning and error and warning.start() < error.start())


def is_count(line: str) -> bool:
    return bool(_COUNT.search(line))


def is_complaint(line: str) -> bool:
    return is_error(line) and not is_count(line)


def first_complaint(ending: Ending, source: str) -> str:
    """For a compiler whose format has not been learnt."""
    lines = printed_lines(ending)
    pairs = zip(lines, own_words(lines, source), strict=True)
    complaints = (line for line, words in pairs if is_complaint(words))
    return next(complaints, "") or "".join(printed_lines(ending._replace(stdout=b""))[:1])


def quoting(clause: str, message: str, source: str) -> Symptom:
    """A message is like another when they differ only in numbers and in the program's names."""
    message = " ".join(_POSITION.sub(" ", message).split()).strip(" |:,.=>-")
    declared = set(re.findall(r"\b(?:int|float|list)\s+(?!list\b)(\w+)", source))
    words = re.findall(r"[^\W\d]\w+|'\W+'", message)
    gist = " ".join(word for word in words if word not in declared)
    return Symptom(clause, f'"{brief(message)}"', gist=gist)
