"""Learn how a compiler names the line of an error.

The same mistake goes on line 137 of one probe and on line 259 of another. The number that moves
by 122 is the line, and the text around it finds the line in other messages. Valid probes show
which positions and which words belong to lists of tokens, to trees and to summaries.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cipl.grade.judging.messages import (
    Anchor,
    Format,
    is_complaint,
    is_count,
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
_ALIKE = 0.7
"""A line with this share of the words of a message is that message."""
_NUMBER = r"(?<!\d)(\d{1,9})(?!\d)"
_LINE = r"linha|line|l[ií]nea|ligne|lin|ln|row"
_USUAL = Anchor(rf"(?i)\b(?:{_LINE})\W{{0,4}}{_NUMBER}")
"""For a message that no probe has provoked."""


class NotLearnt(Exception):
    """The message says so, and what the compiler printed."""


class _Printed(NamedTuple):
    ending: Ending
    lines: list[str]
    own: list[str]
    """The lines without what they quote of the program."""

    @property
    def positions(self) -> Iterator[tuple[int, re.Match[str]]]:
        """The numbers that may be the line of the mistake, each with the index of its line."""
        for at, line in enumerate(self.lines):
            for number in re.finditer(_NUMBER, line):
                if abs(int(number[0]) - _NEAR) <= _SLACK:
                    yield at, number


def learn(
    run: Callable[[Sample], Ending], language: Language, stage: Stage, pattern: str = ""
) -> Format:
    def printed(sample: Sample) -> _Printed:
        lines = printed_lines(ending := run(sample))
        return _Printed(ending, lines, own_words(lines, sample.text))

    valid = printed(probes.plain(language, _NEAR))
    if valid.ending.timed_out:
        return Format((_USUAL,), pattern=pattern)
    pairs = []
    for statement in probes.mistakes(language, stage):
        near = printed(probes.plain(language, _NEAR, statement))
        is_needed = not (pattern or near.ending.timed_out)
        pairs.append(
            (near, printed(probes.plain(language, _FAR, statement)) if is_needed else near)
        )
    learnt = _Lesson(valid, printed(probes.varied(language)), pairs).format(pattern)
    probed = [near.ending for near, _ in pairs]
    # A compiler that always crashes fails for that, whatever its format is.
    if valid.ending.accident or all(ending.accident for ending in probed):
        return learnt
    found = [error for ending in probed for error in learnt.errors(ending, "")]
    if not any(error.line and error.is_sure for error in found):
        raise NotLearnt(_explanation(probed[0], pattern))
    # One that never counts its lines has a fault. If an error has the right number, it was misread.
    is_named = any(is_error(near.own[at]) for near, _ in pairs for at, _ in near.positions)
    if is_named and not any(abs((error.line or 0) - _NEAR) <= _SLACK for error in found):
        raise NotLearnt(_explanation(probed[0], pattern))
    return learnt


def _explanation(ending: Ending, pattern: str) -> str:
    said = last_words(ending)
    shown = (
        f"For a stray `@` it printed:\n{said}" if said else "For a stray `@` it printed nothing.\n"
    )
    if pattern:
        return (
            f"the pattern finds no line in its error messages, so it has no mark\n{shown}".strip()
        )
    return (
        "the format of its error messages could not be learnt, so it has no mark\n"
        f"Given a mistake on line {_NEAR} or {_FAR}, it printed no message that plainly says so.\n"
        f"{shown}If it does name lines, give a regular expression with --error-pattern, or as\n"
        r"`error_pattern` in the class file: for example, 'Erro na linha (\d+)'."
    )


class _Lesson:
    def __init__(
        self, valid: _Printed, varied: _Printed, pairs: list[tuple[_Printed, _Printed]]
    ) -> None:
        self._valid, self._pairs = valid, pairs
        # The varied program may be too much for it, and then it complains as it does of a probe.
        messages = list(self._sure_messages())
        self._routine = valid.lines + [
            line
            for line, words in zip(varied.lines, varied.own, strict=True)
            if not is_complaint(words)
            and not any(len(each & words_of(words)) >= _ALIKE * len(each) for each in messages)
        ]
        self._vocabulary = frozenset(word for line in self._routine for word in words_of(line))

    def _sure_messages(self) -> Iterator[set[str]]:
        """The new words of each line that cannot be part of a list of tokens."""
        plain = {word for line in self._valid.lines for word in words_of(line)}
        lists_tokens = any(self._valid.positions)
        for near, _ in self._pairs:
            placed = () if lists_tokens else [at for at, _ in near.positions]
            for at, line in enumerate(near.own):
                if (words := words_of(line) - plain) and (
                    "@" in line or (at in placed and len(words) > 1)
                ):
                    yield words

    def format(self, pattern: str) -> Format:
        # A position between two lines belongs to only one of them, and the first probes show which.
        found: dict[tuple[str, bool], Anchor] = {}
        for pair in self._pairs:
            for anchor in self._anchors(*pair):
                other = found.setdefault(key := (anchor.pattern, not anchor.words_at), anchor)
                found[key] = other._replace(is_quiet=other.is_quiet or anchor.is_quiet)
        anchors = sorted(found.values(), key=lambda each: (abs(each.words_at), each.may_be_count))
        markers = {
            word
            for near, _ in self._pairs
            for anchor in anchors
            for at, line in enumerate(near.lines)
            if re.search(anchor.pattern, line) and 0 <= at + anchor.words_at < len(near.own)
            if not is_error(words := near.own[at + anchor.words_at])
            for word in words_of(words) - self._vocabulary
        }
        routine = frozenset(map(shape_of, self._routine))
        return Format((*anchors, _USUAL), frozenset(markers), self._vocabulary, routine, pattern)

    def _anchors(self, near: _Printed, far: _Printed) -> list[Anchor]:
        """Of the positions that move, those of the one that is most plainly in an error message."""
        ranked = []
        for at, number in near.positions:
            line = near.lines[at]
            patterns = _patterns(line[: number.start()], line[number.end() :])
            moved = (found for p in patterns for found in map(re.compile(p).search, far.lines))
            if line in self._valid.lines or not any(
                each and int(each[1]) - int(number[0]) == _FAR - _NEAR for each in moved
            ):
                continue
            for offset in 0, -1, 1:
                if (rank := self._rank(near, at, offset, patterns[0])) is not None:
                    ranked.append((rank, abs(offset), offset, at, patterns))
        if not ranked:
            return []
        rank, _, offset, at, patterns = min(ranked)
        may_be_count = not is_count(near.lines[at])
        return [
            Anchor(
                each,
                offset,
                bool(rank) and self._is_quiet(each),
                may_be_count and "(?i)" not in each,
            )
            for each in patterns
        ]

    def _rank(self, near: _Printed, at: int, offset: int, pattern: str) -> int | None:
        """How sure it is that a line is the message for a position. The surest is 0."""
        beside = at + offset
        if not 0 <= beside < len(near.lines) or near.lines[beside] in self._valid.lines:
            return None
        if offset and re.search(pattern, near.lines[beside]):
            return None
        words = near.own[beside]
        if is_complaint(words) if offset else is_error(words):
            return 0
        if words_of(words) - self._vocabulary and not (offset and is_count(words)):
            return 1
        return 2 if self._is_quiet(pattern) and not offset else None

    def _is_quiet(self, pattern: str) -> bool:
        return not any(re.search(pattern, line) for line in self._routine)


def _patterns(before: str, after: str) -> list[str]:
    """For the number between two parts of a line: by the word before it, or by the signs around."""

    def loose(signs: str) -> str:
        parts = re.findall(r"\d+|\S", signs)
        return "".join(r"\s*" + (r"\d+" if p.isdigit() else re.escape(p)) for p in parts) + r"\s*"

    [(word, signs), *_] = re.findall(r"([^\W\d]*)([\s\d:=(\[{|#<>,.;*ºª°-]*)$", before)
    sign = after.strip()[:1]
    end = r"\s*$" if not sign else "" if sign.isalnum() else rf"\s*{re.escape(sign)}"
    if signs == before:
        return [f"^{loose(signs)}{_NUMBER}{end}"]
    by_word = [rf"(?i)\b{re.escape(word)}{loose(signs)}{_NUMBER}"] if word else []
    if re.fullmatch(_LINE, word, re.IGNORECASE):
        return by_word
    # The word may be the end of this one message, as in `unexpected ELSE [7, 2]`.
    signs = re.sub(r".*(?=[(\[{<])", "", signs)
    return [*by_word, f"{loose(signs)}{_NUMBER}{end}"][: 1 + bool(signs.strip() or end)]
