"""The edits that turn one listing into the next.

Nearly every line of SSA is unique, so the lines that stay are the longest increasing run of their
old places (Hunt and Szymanski, 1977). `difflib` takes quadratic time on many small changes.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from cipl.ir.text.printer import Line

MAX_PLACES = 8
"""A line that stands more often, such as `}`, is matched only next to a line that stays."""


class Edit(NamedTuple):
    start: int
    """In the old listing."""
    removed: int
    added: list[Line]


def differences(old: list[Line], new: list[Line]) -> list[Edit]:
    edits = []
    old_start = new_start = 0
    for old_place, new_place in [*_matches(old, new), (len(old), len(new))]:
        old_end, new_end = old_place, new_place
        while old_start < old_end and new_start < new_end:
            if old[old_start] == new[new_start]:
                old_start, new_start = old_start + 1, new_start + 1
            elif old[old_end - 1] == new[new_end - 1]:
                old_end, new_end = old_end - 1, new_end - 1
            else:
                break
        if old_start < old_end or new_start < new_end:
            edits.append(Edit(old_start, old_end - old_start, new[new_start:new_end]))
        old_start, new_start = old_place + 1, new_place + 1
    return edits


def _matches(old: list[Line], new: list[Line]) -> list[tuple[int, int]]:
    """The old and the new place of each line that stays, in order."""
    places: dict[Line, list[int]] = {}
    for place in reversed(range(len(old))):
        places.setdefault(old[place], []).append(place)
    pairs = [
        (place, new_place)
        for new_place, line in enumerate(new)
        if len(candidates := places.get(line, ())) <= MAX_PLACES
        for place in candidates
    ]
    ends: list[int] = []  # The earliest old place at which a run of each length ends.
    preceding = []  # For each pair, how many others are in the longest run that it ends.
    for place, _ in pairs:
        length = bisect_left(ends, place)
        ends[length : length + 1] = [place]
        preceding.append(length)
    run: list[tuple[int, int]] = []
    for pair, length in zip(reversed(pairs), reversed(preceding), strict=True):
        if length == len(ends) - len(run) - 1:
            run.append(pair)
    return run[::-1]
