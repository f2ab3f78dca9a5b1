"""Group a compiler's failures by the mistake that is probably behind them.

Some symptoms tell their cause, as a missing last line end does. The other failures are grouped by
the features that their programs share, and that programs which got as far without failing lack.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cipl.grade.judging.results import Result, Symptom, Verdict
from cipl.grade.judging.rules import Rule, rules_for
from cipl.grade.programs.features import features_of

_RAN = Verdict.WRONG_OUTPUT, Verdict.FAULTED, Verdict.UNPORTABLE
_OVERLOOKED = Verdict.ACCEPTED, Verdict.MISSED, Verdict.WRONG_LINE
_FAMILIES = {
    (Verdict.CRASHED,): "the compiler crashes or hangs",
    (Verdict.REJECTED,): "the compiler rejects what is valid",
    (Verdict.MALFORMED,): "the TAC is malformed",
    _RAN: "the TAC prints something wrong or faults",
    _OVERLOOKED: "the compiler does not report every error on its line",
    (Verdict.MEMORY,): "the compiler misuses memory",
}
"""The verdicts that one mistake may well mix, and what is true of all of them."""
_PERVASIVE = 0.7
"""A symptom of so many programs says nothing about the rest of what is wrong with one of them."""
_EXPLAINED = 0.8
"""Unless a few rules explain this share of the programs with one message, that is their cause."""
_FEW = 3
_MOST_WITNESSES = 500
"""Of the right programs. More would only take longer."""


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


class _Group(NamedTuple):
    members: int
    rule: Rule | None = None
    clause: str = ""
    """The telling symptom that they have in common, if any."""


def causes_of(results: Sequence[Result], lost: Callable[[Result], float]) -> list[Cause]:
    """The costliest first."""
    if all(result.is_right for result in results):
        return []
    study, causes = _Study(results), []
    for verdicts, clause in _FAMILIES.items():
        for group in study.groups(verdicts):
            failures = study.members(group.members)
            summary = study.summary(group, verdicts, clause)
            causes.append(Cause(summary, failures, round(sum(map(lost, failures)), 6)))
    return sorted(
        causes, key=lambda cause: (-cause.points, -len(cause.failures), cause.example.sample.size)
    )


class _Study:
    """A set of results is an int, with a bit for each."""

    def __init__(self, results: Sequence[Result]) -> None:
        # A failure of a twin is the hardest to follow, so it is never the example.
        right = [result for result in results if result.is_right][:_MOST_WITNESSES]
        results = [*right, *(result for result in results if not result.is_right)]
        self.results = sorted(results, key=lambda each: (each.is_of_twin, each.sample.size))
        self.having: dict[str, int] = defaultdict(int)
        self.surcharges: dict[str, float] = {}
        self.invalid = 0
        for place, result in enumerate(self.results):
            twin = result.is_of_twin and result.sample.twin
            used, mistakes = features_of(twin or result.sample)
            self.invalid |= bool(mistakes) << place
            for feature, surcharge in _described(result, used, mistakes):
                self.having[feature] |= 1 << place
                self.surcharges[feature] = surcharge
        self.clauses = Counter(each.clause for result in results for each in result.symptoms)
        self.looks = Counter(result.symptoms[0] for result in results if result.symptoms)
        self.with_tac = sum(bool(r.opcodes) or r.verdict is Verdict.MALFORMED for r in results)

    def where(self, test: Callable[[Result], object]) -> int:
        return sum(bool(test(result)) << place for place, result in enumerate(self.results))

    def members(self, chosen: int) -> list[Result]:
        return [result for place, result in enumerate(self.results) if chosen >> place & 1]

    def is_pervasive(self, times: int) -> bool:
        return times >= _PERVASIVE * self.with_tac > _FEW

    def told(self, result: Result) -> str:
        """The clause of the symptom that tells its cause, if one does."""
        if not result.symptoms:
            return ""
        telling = [each.clause for each in result.symptoms if each.is_telling]
        if rare := [each for each in telling if not self.is_pervasive(self.clauses[each])]:
            return max(rare, key=self.clauses.__getitem__)
        first = result.symptoms[0]
        is_everywhere = result.verdict in _RAN and self.is_pervasive(self.looks[first])
        return first.clause if first.is_telling or is_everywhere else ""

    def witnesses(self, verdicts: tuple[Verdict, ...]) -> int:
        """The programs that got as far as these verdicts, and did not get one."""
        if verdicts is _OVERLOOKED:
            return self.invalid & self.where(lambda result: result.is_right)
        if verdicts is _RAN:
            return ~self.invalid & self.where(
                lambda r: (
                    r.is_right
                    or (r.verdict in _RAN and r.symptoms[0].clause == self.told(r))
                    or (r.verdict in _RAN and r.symptoms[0].is_telling)
                )
            )
        earlier = Verdict.CRASHED, Verdict.REJECTED, *verdicts
        further = self.where(lambda result: result.verdict not in earlier)
        return further if Verdict.CRASHED in verdicts else further & ~self.invalid

    def groups(self, verdicts: tuple[Verdict, ...]) -> Iterator[_Group]:
        failing = self.where(lambda result: result.verdict in verdicts)
        told = self.split(failing, self.told)
        vague, passing = told.pop("", 0), self.witnesses(verdicts)
        for clause, members in told.items():
            others = passing & ~self.where(lambda r: any(s.clause == clause for s in r.symptoms))  # noqa: B023
            yield _Group(members, self.description(members, others), clause)
        if vague:
            yield from self.by_features(vague, passing, verdicts)

    def by_features(self, left: int, passing: int, verdicts: tuple[Verdict, ...]) -> list[_Group]:
        groups = self.ruled(left, passing)
        if Verdict.REJECTED in verdicts:  # Its message is better evidence than weak rules.
            for members in self.split(left, lambda result: result.symptoms[0].clause).values():
                shares = sorted((members & group.members).bit_count() for group in groups)
                if sum(shares[-_FEW:]) < _EXPLAINED * members.bit_count():
                    groups = [g._replace(members=g.members & ~members) for g in groups]
                    groups.append(_Group(members, self.description(members, passing)))
        for group in groups:
            left &= ~group.members
        alike = self.split(
            left, lambda result: f"{result.sample.topic} {result.symptoms[0].clause}"
        )
        groups += map(_Group, alike.values())
        return _joined_by_place([group for group in groups if group.members], self)

    def ruled(self, left: int, passing: int) -> list[_Group]:
        groups = []
        for rule in rules_for(left, passing, self.having, self.surcharges):
            groups.append(_Group(rule.programs & left, rule))
            left &= ~rule.programs
        return groups

    def description(self, members: int, passing: int) -> Rule | None:
        """A rule that covers them all, if there is a good one."""
        shared = {name: each for name, each in self.having.items() if not members & ~each}
        return next(iter(rules_for(members, passing, shared, self.surcharges)), None)

    def split(self, chosen: int, key: Callable[[Result], str]) -> dict[str, int]:
        parts: dict[str, int] = defaultdict(int)
        for place, result in enumerate(self.results):
            if chosen >> place & 1:
                parts[key(result)] |= 1 << place
        return parts

    def summary(self, group: _Group, verdicts: tuple[Verdict, ...], general: str) -> str:
        failures = self.members(group.members)
        symptoms = [
            next((s for s in each.symptoms if s.clause == group.clause), each.symptoms[0])
            for each in failures
        ]
        what = _in_common(symptoms, general)
        shared = [s.clause for s in failures[0].symptoms if s.clause != symptoms[0].clause]
        for clause in shared if group.clause else ():
            if not any(self.told(each) == clause for each in self.results) and all(
                any(symptom.clause == clause for symptom in each.symptoms) for each in failures
            ):
                what += f". Also, {clause}"
        count = len(failures)
        subject = f"{count} program{'s' * (count > 1)}" if count > 1 else failures[0].sample.name
        if count > 1 and group.rule and group.rule.features:
            subject += " " + " and ".join(group.rule.features).replace(" and with ", " and ")
        if twins := sum(each.is_of_twin for each in failures):
            subject = (
                f"the repaired twin of {subject}"
                if count == 1
                else f"{subject} (counting {twins} repaired twin{'s' * (twins > 1)})"
            )
        return f"In {subject}, {what}."


def _described(
    result: Result, used: frozenset[str], mistakes: frozenset[str]
) -> Iterator[tuple[str, float]]:
    """Each feature, with a surcharge on those that are less likely to be the reason."""
    for feature in mistakes:
        yield f"with {feature}", len(feature) / 1000
    for feature in used:
        yield f"with {feature}", 0.5 + len(feature) / 50
    for opcode in result.opcodes:
        yield f"with `{opcode}` in their TAC", 1.5
    if not result.is_of_twin:
        yield f"of the topic `{result.sample.topic}`", 1.5


def _in_common(symptoms: list[Symptom], general: str) -> str:
    first = symptoms[0]
    if any(each.clause != first.clause for each in symptoms):
        return f"{general}; in the simplest, {_in_common([first], general)}"
    details = Counter(each.detail for each in symptoms)
    detail = next((each.detail for each in symptoms if each.detail), "")
    if not detail:
        return first.clause
    return f"{first.clause}{':' if len(details) == 1 else ', for example'} {detail}"


def _joined_by_place(groups: list[_Group], study: _Study) -> list[_Group]:
    """Crashes whose simplest programs crash on the same line of the compiler have one cause."""
    joined: dict[object, _Group] = {}
    for group in groups:
        example = study.members(group.members)[0]
        place = example.verdict is Verdict.CRASHED and example.symptoms[0].detail
        if other := joined.get(key := place or group):
            group = _Group(other.members | group.members)
        joined[key] = group
    return list(joined.values())
