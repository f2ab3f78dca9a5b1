"""What every compiler is given, and what each program is worth."""

from __future__ import annotations

import hashlib
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from cipl import __version__
from cipl.base.console import CommandError
from cipl.grade.judging import memory, random_programs
from cipl.grade.judging.results import VERDICTS, Result, Verdict
from cipl.grade.programs import built_in, cases, files, probes
from cipl.grade.programs.cases import Case, Sample
from cipl.grade.programs.reviewing import about_the_invalid, solve_and_review
from cipl.grade.programs.stages import Stage
from cipl.grade.running.workers import Workers
from cipl.languages import C_IPL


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
    def names(self) -> list[str]:
        return [*self.topics, *(program for program, _ in self.programs)]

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
    _check(choices)
    generated = generated or (() if tests else _numbers_in(choices.only))
    if generated:
        if choices.stage < Stage.CODE or choices.memcheck:
            raise CommandError("--random is for the stage `code`, and not for --memcheck")
        exam = Exam(generated=generated)
    elif tests:
        own = reviewed(files.own_samples(tests, choices.stage), workers, choices.stage)
        sys.stderr.write(about_the_invalid(own, choices.stage))
        exam = Exam(own)
    else:
        exam = Exam(solved_suite(choices.stage, workers), version=built_in.SUITE_VERSION)
    blanks = choices.ignore_trailing_blanks
    chosen = [case._replace(ignores_trailing_blanks=blanks) for case in exam.cases]
    exam = exam._replace(cases=chosen + (memory.checked_cases(chosen) if choices.memcheck else []))
    exam = _narrowed(exam._replace(choices=choices._replace(weights=_weights(choices, exam))))
    if not exam.total:
        raise CommandError("every topic has the weight 0")
    return exam._replace(cases=_with_something_valid(exam.cases))


def solved_suite(stage: Stage, workers: Workers) -> list[Case]:
    return list(workers.map(cases.solve, built_in.suite(stage), _lost))


def reviewed(samples: list[Sample], workers: Workers, stage: Stage = Stage.CODE) -> list[Case]:
    for sample in samples:
        if stage is Stage.CODE and sample.language is not C_IPL:
            raise CommandError(
                f"{sample.name} is in {sample.language.title}, for which only the errors can be "
                "judged: add --stage lexical, syntax or semantic"
            )
    usable = []
    for case, warnings in workers.map(partial(solve_and_review, stage=stage), samples, _lost):
        sys.stderr.write(warnings)
        if case.is_usable:
            usable.append(case)
    if not usable:
        raise CommandError("there is no program left to grade with")
    return usable


def _with_something_valid(chosen: Sequence[Case]) -> Sequence[Case]:
    """Where all are invalid, a very plain program stands in for the twin of those without one."""
    if any(not (case.error or case.checks_memory) for case in chosen):
        return chosen

    def with_twin(sample: Sample) -> Sample:
        return sample._replace(repaired=sample.repaired or probes.plain(sample.language).text)

    return [case._replace(sample=with_twin(case.sample)) for case in chosen]


def _numbers_in(names: Sequence[str]) -> list[int]:
    """Of the generated programs that they name, if they name nothing else."""
    numbers = [random_programs.number_of(name) for name in names]
    return [] if None in numbers else sorted({each for each in numbers if each is not None})


def _lost(sample: Sample) -> NoReturn:
    raise CommandError(f"the process that ran {sample.name} was killed")


def _check(choices: Choices) -> None:
    if choices.memcheck and not memory.can_check():
        raise CommandError("--memcheck needs valgrind, which is not installed")
    known = [key for key, verdict in VERDICTS.items() if verdict is not Verdict.RIGHT]
    for key, share in choices.credit.items():
        if key not in known:
            raise CommandError(f"`{key}` cannot have credit: choose from {', '.join(known)}")
        if type(share) not in (int, float) or not 0 <= share <= 1:
            raise CommandError(f"the credit of `{key}` must be a number from 0 to 1, such as 0.5")


def _weights(choices: Choices, exam: Exam) -> dict[str, float]:
    # One class file serves all four stages, with --memcheck and without.
    elsewhere = [memory.TOPIC, *(built_in.all_names() if exam.version else ())]
    weights = {}
    for name, weight in choices.weights.items():
        meant = _meant_by(name, exam.names) or _meant_by(name, elsewhere)
        if not meant:
            raise CommandError(f"`{name}` has a weight, but {_unknown_in(exam)}")
        if len(meant) > 1:
            raise CommandError(f"the weight of `{name}` may be for {meant[0]} or for {meant[1]}")
        weights[meant[0]] = weight
    return weights


def _narrowed(exam: Exam) -> Exam:
    if not (only := exam.choices.only):
        return exam
    wanted = set()
    for name in only:
        if not (meant := _meant_by(name, exam.names)):
            raise CommandError(f"`{name}` {_unknown_in(exam)}")
        wanted.update(meant)
    tasks = zip(exam.generated or exam.cases, exam.programs, strict=True)
    kept = [task for task, names in tasks if not wanted.isdisjoint(names)]
    return exam._replace(
        cases=[each for each in kept if isinstance(each, Case)],
        generated=[each for each in kept if isinstance(each, int)],
    )


def _meant_by(name: str, names: Sequence[str]) -> list[str]:
    """A topic, or programs. A program may lack its extension and the start of its path."""

    def plain(name: str) -> str:
        return unicodedata.normalize("NFC", name).replace("\\", "/").removeprefix("./").rstrip("/")

    start = rf"(?:^(?!{memory.TOPIC}/).*/|^)"
    ending = re.compile(rf"{start}{re.escape(plain(name))}(?:\.\w+)?$")
    exact = [each for each in names if plain(each) == plain(name)]
    return exact[:1] or [each for each in names if ending.match(plain(each))]


def _unknown_in(exam: Exam) -> str:
    return (
        f"is no topic and no program: choose from {', '.join(exam.topics)}, "
        f"or name a program such as {exam.programs[0][0]}"
    )
