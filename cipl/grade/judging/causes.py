"""Group a compiler's failures by the mistake that is probably behind them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cipl.grade.judging.results import Result


class Cause(NamedTuple):
    summary: str
    failures: list[Result]
    """The simplest first."""
    points: float
    """Those that it costs."""

    @property
    def programs(self) -> list[str]:
        return [failure.sample.name for failure in self.failures]

    @property
    def example(self) -> Result:
        return self.failures[0]


def causes_of(results: Sequence[Result], lost: Callable[[Result], float]) -> list[Cause]:
    groups: dict[str, list[Result]] = {}
    for result in sorted(results, key=lambda result: result.sample.size):
        if not result.is_right:
            groups.setdefault(result.verdict.words, []).append(result)
    causes = [Cause(words, each, sum(map(lost, each))) for words, each in groups.items()]
    return sorted(causes, key=lambda cause: -cause.points)
