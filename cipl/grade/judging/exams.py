"""What every compiler is given, and what each program is worth."""

from __future__ import annotations

import hashlib
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from cipl import __version__
from cipl.base.console import CommandError
from cipl.grade.judging import random_programs
from cipl.grade.judging.results import VERDICTS, Result, Verdict
from cipl.grade.programs import built_in, cases, files
from cipl.grade.programs.cases import Case, Sample
from cipl.grade.programs.stages import Stage
from cipl.grade.running.workers import Workers


class Choices(NamedTuple):
    """A teacher's."""

    stage: Stage = Stage.CODE
    only: Sequence[str] = ()
    memcheck: bool = False
    ignore_trailing_blanks: bool = False
    weights: Mapping[str, float] = {}
    """The points of a program, or of each in a topic, when that is not 1."""
    credit: Mapping[str, float] = {}
    """The share of its points that a program earns with a verdict, by the verdict's key."""


class Exam(NamedTuple):
    """Programs, or the numbers of generated ones."""

    cases: Sequence[Case] = ()
    generated: Sequence[int] = ()
    choices: Choices = Choices()
    """Its weights name each program in full."""
    version: int | None = None
    """Of the suite, if the programs come from there."""

    @property
    def programs(self) -> list[tuple[str, str]]:
        """The name and the topic of each."""
        made = [(random_programs.name_of(each), random_programs.TOPIC) for each in self.generated]
        return made or [(case.sample.name, case.sample.topic) for case in self.cases]

    @property
    def topics(self) -> dict[str, int]:
        """How many programs each has."""
        return dict(Counter(topic for _, topic in self.programs))

    @property
    def size(self) -> int:
        return len(self.generated or self.cases)

    @property
    def total(self) -> float:
        return sum(self.points(*each) for each in self.programs)

    def points(self, program: str, topic: str) -> float:
        weights = self.choices.weights
        return weights.get(program, weights.get(topic, 1))

    def earned(self, result: Result) -> float:
        # Without its twin a rejection shows nothing, so it gets no credit either.
        credit = 0 if result.is_of_twin else self.choices.credit.get(result.verdict.key, 0)
        return self.points(result.sample.name, result.sample.topic) * (result.is_right or credit)

    def lost(self, result: Result) -> float:
        return self.points(result.sample.name, result.sample.topic) - self.earned(result)

    @property
    def fingerprint(self) -> str:
        """It changes with whatever can change a result. Weights and credit change only points."""
        choices = self.choices._replace(only=(), weights={}, credit={})
        facts = __version__, [case.sample for case in self.cases], list(self.generated), choices
        return hashlib.sha256(ascii(facts).encode()).hexdigest()


def make_exam(
    choices: Choices, tests: Sequence[Path], generated: Sequence[int], workers: Workers
) -> Exam:
    """With neither `tests` nor `generated`, it has the suite."""
    _check_credit(choices.credit)
    if choices.stage is not Stage.CODE:
        raise CommandError("this stage cannot be graded yet")
    if generated:
        exam = Exam(generated=generated)
    elif tests:
        exam = Exam(reviewed(files.own_samples(tests), workers))
    else:
        exam = Exam(solved_suite(choices.stage, workers), version=built_in.SUITE_VERSION)
    exam = _narrowed(exam._replace(choices=choices._replace(weights=_weights(choices, exam))))
    if not exam.total:
        raise CommandError("every topic has the weight 0")
    return exam


def solved_suite(stage: Stage, workers: Workers) -> list[Case]:
    return list(workers.map(cases.solve, built_in.suite(), _lost))


def reviewed(samples: list[Sample], workers: Workers) -> list[Case]:
    usable = []
    for case, warnings in workers.map(cases.solve_and_review, samples, _lost):
        sys.stderr.write(warnings)
        if case.ends:
            usable.append(case)
    if not usable:
        raise CommandError("there is no program left to grade with")
    return usable


def _lost(sample: Sample) -> NoReturn:
    raise CommandError(f"the process that ran {sample.name} was killed")


def _check_credit(credit: Mapping[str, float]) -> None:
    known = [key for key, verdict in VERDICTS.items() if verdict is not Verdict.RIGHT]
    for key, share in credit.items():
        if key not in known:
            raise CommandError(f"`{key}` cannot have credit: choose from {', '.join(known)}")
        if type(share) not in (int, float) or not 0 <= share <= 1:
            raise CommandError(f"the credit of `{key}` must be a number from 0 to 1, such as 0.5")


def _weights(choices: Choices, exam: Exam) -> dict[str, float]:
    weights = {}
    for name, weight in choices.weights.items():
        meant = _meant_by(name, exam, "has a weight, but is")
        if len(meant) > 1:
            raise CommandError(f"the weight of `{name}` may be for {meant[0]} or for {meant[1]}")
        weights[meant[0]] = weight
    return weights


def _narrowed(exam: Exam) -> Exam:
    if not (only := exam.choices.only):
        return exam
    wanted = {each for name in only for each in _meant_by(name, exam, "is")}
    tasks = zip(exam.generated or exam.cases, exam.programs, strict=True)
    kept = [task for task, names in tasks if not wanted.isdisjoint(names)]
    return exam._replace(
        cases=[each for each in kept if isinstance(each, Case)],
        generated=[each for each in kept if isinstance(each, int)],
    )


def _meant_by(name: str, exam: Exam, verb: str) -> list[str]:
    """A topic, or programs. A program may lack its extension and the start of its path."""

    def plain(name: str) -> str:
        return unicodedata.normalize("NFC", name).replace("\\", "/").removeprefix("./").rstrip("/")

    programs = [program for program, _ in exam.programs]
    ending = re.compile(rf"(?:^|/){re.escape(plain(name))}(?:\.\w+)?$")
    exact = [each for each in (*exam.topics, *programs) if plain(each) == plain(name)]
    if meant := exact[:1] or [each for each in programs if ending.search(plain(each))]:
        return meant
    known = ", ".join(exam.topics)
    raise CommandError(
        f"`{name}` {verb} no topic and no program: choose from {known}, "
        f"or name a program such as {programs[0]}"
    )
