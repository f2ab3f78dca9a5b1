"""The edits that turn one listing into the next.

Nearly every line of SSA is unique, so the lines that stay are the longest increasing run of their
old places (Hunt and Szymanski, 1977). `difflib` takes quadratic time on many small changes.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from cipl.ir.printer import Line

MAX_PLACES = 8
"""A line that stands more often, such as `}`, is matched only next to a line that stays."""


class Edit(NamedTuple):
    start: int
    """In the old listing."""
    removed: int
    added: list[Line]


class _Match(NamedTuple):
    old: int
    new: int
    previous: _Match | None = None


def differences(old: list[Line], new: list[Line]) -> list[Edit]:
    edits = []
    old_start = new_start = 0
    for old_place, new_place, _ in [*_matches(old, new), _Match(len(old), len(new))]:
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


def _matches(old: list[Line], new: list[Line]) -> list[_Match]:
    places: dict[Line, list[int]] = {}
    for place, line in enumerate(old):
        places.setdefault(line, []).append(place)
    # Of the runs of each length, the one that ends earliest in the old listing.
    runs: list[_Match] = []
    ends: list[int] = []
    for new_place, line in enumerate(new):
        candidates = places.get(line, [])
        for place in reversed(candidates) if len(candidates) <= MAX_PLACES else ():
            length = bisect_left(ends, place)
            if ends[length : length + 1] != [place]:
                ends[length : length + 1] = [place]
                previous = runs[length - 1] if length else None
                runs[length : length + 1] = [_Match(place, new_place, previous)]
    matches = []
    match = runs[-1] if runs else None
    while match:
        matches.append(match)
        match = match.previous
    return matches[::-1]
