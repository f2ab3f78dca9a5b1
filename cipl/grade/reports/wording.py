"""A failure as text, for the terminal and for every report."""

from __future__ import annotations

from cipl.base.messages import printable
from cipl.grade.judging.excerpts import listing
from cipl.grade.judging.results import Result

_SHOWN_LINES = 40
"""Of a longer program, only the line that the explanation quotes is shown."""
_SHOWN_INPUT = 200


def described(result: Result) -> str:
    sample = result.sample
    is_short = sample.text.rstrip("\n").count("\n") < _SHOWN_LINES
    paragraphs = [listing(sample.text)] if is_short or sample.is_generated else []
    if words := printable(" ".join(sample.input.decode().split())):
        paragraphs.append(
            f"Its input is: {words[:_SHOWN_INPUT]}{'...' * bool(words[_SHOWN_INPUT:])}\n"
        )
    return "\n".join([*paragraphs, result.explanation])


def heading(result: Result) -> str:
    return f"{printable(result.sample.name)}: {result.verdict.words}"


def percent(score: float | None) -> str:
    return "no mark" if score is None else f"{score:g}%"


def points(number: float) -> str:
    return f"{round(number, 2):g} point{'s' * (number != 1)}"


def distinct(failures: list[Result]) -> list[Result]:
    """Many generated programs shrink to the same one."""
    firsts: dict[object, Result] = {}
    for each in failures:
        sample = each.sample
        firsts.setdefault((sample.text, sample.input) if sample.is_generated else sample, each)
    return list(firsts.values())
