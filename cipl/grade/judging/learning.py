"""Learn how a compiler names the line of an error.

The same mistake goes on line 137 of one probe and on line 259 of another. The number that moves
by 122 is the line, and the text around it finds the line in other messages.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cipl.grade.judging.messages import (
    Anchor,
    Format,
    is_complaint,
    is_error,
    own_words,
    printed_lines,
    shape_of,
    words_of,
)
from cipl.grade.programs import probes
from cipl.grade.programs.cases import Sample
from cipl.grade.programs.stages import Stage
from cipl.grade.running.endings import Ending, last_words
from cipl.languages import Language

_NEAR, _FAR = 137, 259
_SLACK = 3
"""A compiler that is off by a few lines has a fault, but its format can still be learnt."""
_NUMBER = r"(\d{1,9})(?!\d)"
_USUAL = Anchor(rf"(?i)\b(?:linha|line|l[ií]nea|lin|ln)\W{{0,4}}{_NUMBER}")
"""For a message that no probe has provoked."""


class NotLearnt(Exception):
    """The message says so, and what the compiler printed."""


class _Printed(NamedTuple):
    ending: Ending
    lines: list[str]
    own: list[str]
    """The lines without what they quote of the program."""


def learn(
    run: Callable[[Sample], Ending], language: Language, stage: Stage, pattern: str
) -> Format:
    def printed(sample: Sample) -> _Printed:
        lines = printed_lines(ending := run(sample))
        return _Printed(ending, lines, own_words(lines, sample.text))

    valid = printed(probes.plain(language, _NEAR))
    if valid.ending.timed_out:
        return Format(pattern=pattern)
    varied = printed(probes.varied(language))
    routine = [line for line in varied.lines if not is_complaint(line)] + valid.lines
    known = Format(routine=frozenset(map(shape_of, routine)), pattern=pattern)
    if pattern:
        return known
    pairs = []
    for statement in probes.mistakes(language, stage):
        near = printed(probes.plain(language, _NEAR, statement))
        if not near.ending.timed_out:
            pairs.append((near, printed(probes.plain(language, _FAR, statement))))
    learnt = _Lesson(valid, varied, pairs).applied_to(known)
    probed = [near.ending for near, _ in pairs]
    # A compiler that always crashes fails for that, whatever its format is.
    if valid.ending.accident or all(ending.accident for ending in probed):
        return learnt
    if not any(error.line for ending in probed for error in learnt.errors(ending, "main")):
        raise NotLearnt(_explanation(probed[0]))
    return learnt


def _explanation(ending: Ending) -> str:
    said = last_words(ending)
    return (
        "the format of its error messages could not be learnt, so it has no mark\n"
        f"It was given programs with a mistake on line {_NEAR} or {_FAR}, and named neither.\n"
        + (
            f"For a stray `@` it printed:\n{said}"
            if said
            else "It printed nothing for the first.\n"
        )
        + "If it does name lines, give a regular expression with --error-pattern, or as\n"
        r"`error_pattern` in the class file: for example, 'Erro na linha (\d+)'."
    )


class _Lesson:
    def __init__(
        self, valid: _Printed, varied: _Printed, pairs: list[tuple[_Printed, _Printed]]
    ) -> None:
        self._valid, self._pairs = valid, pairs
        # The varied program may be too much for it, and then it has an error in the same words.
        news = [words for near, _ in pairs for words in self._news(near)]
        self._routine = [
            (line, words)
            for each in (valid, varied)
            for line, words in zip(each.lines, each.own, strict=True)
            if each is valid or not (is_complaint(words) or self._is_like(words, news))
        ]
        self._vocabulary = {word for line, _ in self._routine for word in words_of(line)}

    def _news(self, near: _Printed) -> list[set[str]]:
        """The words of each line about the stray character that the valid probe does not bring."""
        plain = {word for line in self._valid.lines for word in words_of(line)}
        return [
            words_of(words) - plain
            for words in near.own
            if "@" in words and words_of(words) - plain
        ]

    @staticmethod
    def _is_like(line: str, news: list[set[str]]) -> bool:
        return any(words <= words_of(line) for words in news)

    def applied_to(self, known: Format) -> Format:
        # A position between two lines belongs to only one of them, and the first probes show which.
        found: dict[tuple[str, bool], Anchor] = {}
        for anchor in filter(None, (self._anchor(*pair) for pair in self._pairs)):
            other = found.setdefault(key := (anchor.pattern, not anchor.words_at), anchor)
            found[key] = other._replace(is_quiet=other.is_quiet or anchor.is_quiet)
        anchors = found.values()
        markers = {
            word
            for near, _ in self._pairs
            for anchor in anchors
            for at, line in enumerate(near.lines)
            if re.search(anchor.pattern, line) and 0 <= at + anchor.words_at < len(near.own)
            if not is_error(words := near.own[at + anchor.words_at])
            for word in words_of(words) - self._vocabulary
        }
        ordered = sorted(anchors, key=lambda anchor: abs(anchor.words_at))
        return known._replace(anchors=(*ordered, _USUAL), markers=frozenset(markers))

    def _anchor(self, near: _Printed, far: _Printed) -> Anchor | None:
        """Of the positions that move, the one that is most plainly in an error message."""
        ranked = []
        for at, pattern in self._moving(near, far):
            is_quiet = not any(re.search(pattern, line) for line, _ in self._routine)
            for offset in 0, -1, 1:
                beside = at + offset
                if not 0 <= beside < len(near.lines) or near.lines[beside] in self._valid.lines:
                    continue
                if offset and re.search(pattern, near.lines[beside]):
                    continue
                words = near.own[beside]
                says_error = is_complaint(words) or (not offset and is_error(words))
                novel = len(words_of(words) - self._vocabulary)
                if says_error or novel or (is_quiet and not offset):
                    anchor = Anchor(pattern, offset, is_quiet and not says_error)
                    ranked.append(((not says_error, not novel, abs(offset), offset, at), anchor))
        return min(ranked)[1] if ranked else None

    def _moving(self, near: _Printed, far: _Printed) -> Iterator[tuple[int, str]]:
        """The index of each new line with a number that moves, and a pattern for that number."""
        for at, line in enumerate(near.lines):
            for number in re.finditer(_NUMBER, line) if line not in self._valid.lines else ():
                if abs(int(number[0]) - _NEAR) <= _SLACK:
                    pattern = _pattern(line[: number.start()], line[number.end() :])
                    moved = (re.search(pattern, other) for other in far.lines)
                    if any(
                        each and int(each[1]) - int(number[0]) == _FAR - _NEAR for each in moved
                    ):
                        yield at, pattern


def _pattern(before: str, after: str) -> str:
    """The word and the signs before a number. Without a word, also the sign after it."""

    def loose(signs: str) -> str:
        parts = re.findall(r"\d+|\S", signs)
        return "".join(r"\s*" + (r"\d+" if p.isdigit() else re.escape(p)) for p in parts) + r"\s*"

    [(word, signs)] = re.findall(r"([^\W\d]*)([\s\d:=(\[{|#<>,.;*ºª°-]*)$", before)[:1]
    if bracket := re.search(r"[(\[{<][^(\[{<]*$", signs):  # What is before it is the message.
        start = "^" if signs == before else ""
        word, signs = start, signs if start else bracket[0]
    elif word:
        return rf"(?i)\b{re.escape(word)}{loose(signs)}{_NUMBER}"
    elif signs == before:
        word = "^"
    sign = after.strip()[:1]
    end = r"\s*$" if not sign else "" if sign.isalnum() else rf"\s*{re.escape(sign)}"
    return rf"{word}{loose(signs)}(?<!\d){_NUMBER}{end}"
