"""One compiler's results, and the mark that follows from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from cipl.grade.judging.results import VERDICTS, Result, Symptom
from cipl.grade.marks.causes import Cause, causes_of
from cipl.grade.marks.exams import Exam
from cipl.grade.programs.cases import Sample


class Topic(NamedTuple):
    name: str
    right: int
    programs: int
    failures: list[Result]
    """The simplest first."""


@dataclass(frozen=True)
class Grade:
    name: str
    exam: Exam
    results: Sequence[Result] = ()
    """Fewer than the exam's programs when grading stopped early."""
    problem: str = ""
    """Why it earns nothing, or has no mark. The first line says it in short."""
    is_marked: bool = True

    @property
    def right(self) -> int:
        return sum(result.is_right for result in self.results)

    @property
    def is_perfect(self) -> bool:
        return self.right == self.exam.size and not self.problem

    @cached_property
    def failures(self) -> list[Result]:
        """The simplest first."""
        failed = (result for result in self.results if not result.is_right)
        return sorted(failed, key=lambda result: result.sample.size)

    @cached_property
    def causes(self) -> list[Cause]:
        """The costliest first."""
        return causes_of(self.results, self.exam.lost)

    @property
    def topics(self) -> list[Topic]:
        right = Counter(result.sample.topic for result in self.results if result.is_right)
        failures = self.failures
        return [
            Topic(name, right[name], size, [each for each in failures if each.sample.topic == name])
            for name, size in self.exam.topics.items()
        ]

    @property
    def score(self) -> float | None:
        """A percentage, to one decimal, that is 100 only when no point is missing."""
        if not self.is_marked:
            return None
        if self.problem:
            return 0.0
        earned, possible = sum(map(self.exam.earned, self.results)), self.exam.total
        return 100.0 if earned == possible else min(round(100 * earned / possible, 1), 99.9)

    def stored(self) -> dict[str, Any]:
        """Data for `json`. It can be loaded with any exam that has the same fingerprint."""
        results = [_stored(result) for result in self.results]
        return {**{key: getattr(self, key) for key in _PLAIN_FIELDS}, "results": results}

    @staticmethod
    def loaded(data: Mapping[str, Any], exam: Exam) -> Grade:
        """Raises ValueError for data that `stored` did not make."""
        samples = {case.sample.name: case.sample for case in exam.cases}
        try:
            results = [_loaded(each, samples) for each in data["results"]]
            return Grade(exam=exam, results=results, **{key: data[key] for key in _PLAIN_FIELDS})
        except (LookupError, TypeError) as error:
            raise ValueError(f"this is no stored grade: {error!r}") from None


_PLAIN_FIELDS = "name", "problem", "is_marked"


def _stored(result: Result) -> dict[str, Any]:
    sample = result.sample
    # A generated program that has been shrunk exists nowhere else.
    shrunk = [sample.topic, sample.text, sample.input.decode()] if sample.is_generated else None
    stored = {"sample": sample.name, "shrunk": shrunk, "verdict": result.verdict.key}
    return {**result._asdict(), **stored}


def _loaded(data: Mapping[str, Any], samples: Mapping[str, Sample]) -> Result:
    fields = dict(data)
    if shrunk := fields.pop("shrunk"):
        topic, text, input = shrunk
        sample = Sample(data["sample"], topic, text, input.encode(), is_generated=True)
    else:
        sample = samples[data["sample"]]
    return Result(**fields)._replace(
        sample=sample,
        verdict=VERDICTS[data["verdict"]],
        symptoms=tuple(Symptom(*each) for each in data["symptoms"]),
        opcodes=tuple(data["opcodes"]),
    )
