"""Find the word that a misspelt one was meant to be."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

MAX_LENGTH = 64
MAX_CANDIDATES = 2000


def nearest(word: str, candidates: Iterable[str]) -> str | None:
    """Among many candidates, only the first are compared letter by letter."""
    by_lower_case: dict[str, str] = {}
    for candidate in candidates:
        if candidate != word and len(candidate) <= MAX_LENGTH:
            by_lower_case.setdefault(candidate.lower(), candidate)
    word = word.lower()
    if word in by_lower_case:
        return by_lower_case[word]
    if len(word) > MAX_LENGTH:
        return None
    for index in range(len(word) - 1):  # difflib makes little of a swap in a short word.
        swapped = word[:index] + word[index + 1] + word[index] + word[index + 2 :]
        if swapped in by_lower_case:
            return by_lower_case[swapped]
    matches = get_close_matches(word, list(by_lower_case)[:MAX_CANDIDATES], 1, 0.74)
    return by_lower_case[matches[0]] if matches else None
