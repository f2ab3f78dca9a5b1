"""Recognise an operator that is spelt as another language spells it."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from cipl.frontends.recovery.repairs import Repair, Site, error

_EVERYWHERE = {"=<": "<=", "=>": ">=", "<>": "!=", "===": "==", "!==": "!=", ":=": "="}


def foreign_operators(own: Mapping[str, str]) -> Callable[[Site], Repair | None]:
    """The habit for a language in which each key is to be written as its value."""
    meanings = {**_EVERYWHERE, **own}

    def recognise(site: Site) -> Repair | None:
        # It may be two tokens, and a word like `not` has passed for a name.
        for start, end in (-1, 1), (0, 2), (-1, 0), (0, 1):
            tokens = site.tokens(start, end)
            written = "".join(token.text for token in tokens)
            is_whole = all(token.text for token in tokens) and all(
                map(site.touches, range(start + 1, end))
            )
            if is_whole and written in meanings and site.accepts(meanings[written], start):
                message, hint = f"{site.advice.title} has no `{written}`", meanings[written]
                problem = error("E130", site.span(start, end - 1), message, f"write `{hint}`")
                return Repair(start, end, site.made_up(start, meanings[written]), problem)
        return None

    return recognise
