"""Group a compiler's failures by the mistake that is probably behind them.

Some symptoms tell their cause, as a missing last line end does. The other failures are grouped by
the features that their programs share, and that programs which got as far without failing lack.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeVar

from cipl.grade.judging.results import Result, Symptom, Verdict
from cipl.grade.marks.rules import Rule, rules_for
from cipl.grade.programs.features import features_of

Key = TypeVar("Key", bound=Hashable)


class _Family(NamedTuple):
    """The verdicts that one mistake may well mix."""

    verdicts: tuple[Verdict, ...]
    clause: str
    """True of them all."""
    least_share: float
    """Of the programs with a feature, so many must fail for the feature to explain it."""


_CRASHED = _Family((Verdict.CRASHED,), "the compiler crashes or hangs", 0.5)
_REJECTED = _Family((Verdict.REJECTED,), "the compiler reports an error where it should not", 0.85)
_RAN = _Family(
    (Verdict.WRONG_OUTPUT, Verdict.FAULTED, Verdict.UNPORTABLE),
    "the TAC does not do what the program says",
    0.35,  # Wrong code often gives the right value.
)
_OVERLOOKED = _Family(
    (Verdict.ACCEPTED, Verdict.MISSED, Verdict.WRONG_LINE), "an error is not reported rightly", 0.5
)
_FAMILIES = (
    *(_CRASHED, _REJECTED, _RAN, _OVERLOOKED),
    _Family((Verdict.MALFORMED,), "the TAC is malformed", 0.5),
    _Family((Verdict.MEMORY,), "the compiler misuses memory", 1),
)
_PERVASIVE = 0.6
"""A symptom of so many programs says nothing about the rest of what is wrong with one of them."""
_EXPLAINED, _FEW = 0.8, 3
"""Unless so few rules explain this share of the programs with one message, that is their cause."""
_UNLIKELY = 3
"""The surcharge on what a program uses, as the reason why its error is overlooked."""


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
    features: tuple[str, ...] = ()
    clause: str = ""
    """Of the telling symptom that they have in common, if any."""


def causes_of(results: Sequence[Result], lost: Callable[[Result], float]) -> list[Cause]:
    """The costliest first."""
    if all(result.is_right for result in results):
        return []
    study, causes = _Study(results), []
    groups = [(group, family) for family in _FAMILIES for group in study.groups(family)]
    shares = Counter(id(each) for group, _ in groups for each in study.members(group.members))
    for group, family in groups:
        failures = study.members(group.members)
        points = round(sum(lost(each) / shares[id(each)] for each in failures), 6)
        causes.append(Cause(study.summary(group, family), failures, points))
    return sorted(causes, key=lambda each: (-each.points, -len(each.failures), _size(each.example)))


def _size(result: Result) -> tuple[bool, int]:
    """A failure of a twin takes two programs to show."""
    return result.is_of_twin, result.sample.size


class _Study:
    """A set of results is an int, with a bit for each."""

    def __init__(self, results: Sequence[Result]) -> None:
        self.results = sorted(results, key=_size)
        self.having: dict[str, int] = defaultdict(int)
        self.surcharges: dict[str, float] = {}
        self.of_mistakes: set[str] = set()
        self.invalid = 0
        for place, result in enumerate(self.results):
            used, mistakes = features_of(result.tried)
            self.invalid |= bool(mistakes) << place
            self.of_mistakes.update(f"with {each}" for each in mistakes)
            features = {f"with {name}": surcharge for name, surcharge in (used | mistakes).items()}
            features |= {f"with `{opcode}` in their TAC": 1.5 for opcode in result.opcodes}
            if not result.is_of_twin:
                features[topic := f"of the topic `{result.sample.topic}`"] = 1
                self.of_mistakes.add(topic)
            self.surcharges |= features
            for feature in features:
                self.having[feature] |= 1 << place
        self.clauses = Counter(each.clause for result in results for each in result.symptoms)
        self.looks = Counter(
            _exact_look(result.symptoms[0]) for result in results if result.symptoms
        )
        self.with_tac = sum(bool(r.opcodes) or r.verdict is Verdict.MALFORMED for r in results)

    def where(self, test: Callable[[Result], object]) -> int:
        return sum(bool(test(result)) << place for place, result in enumerate(self.results))

    def members(self, chosen: int) -> list[Result]:
        return [result for place, result in enumerate(self.results) if chosen >> place & 1]

    def split(self, chosen: int, key: Callable[[Result], Key]) -> dict[Key, int]:
        parts: dict[Key, int] = defaultdict(int)
        for place, result in enumerate(self.results):
            if chosen >> place & 1:
                parts[key(result)] |= 1 << place
        return parts

    def is_pervasive(self, times: int) -> bool:
        return times >= _PERVASIVE * self.with_tac > _FEW

    def is_told_by(self, symptom: Symptom) -> bool:
        """The very same wrong output in most programs tells its cause too."""
        return symptom.is_telling or self.is_pervasive(self.looks[_exact_look(symptom)])

    def told(self, result: Result) -> str:
        """The clause of the symptom that tells its cause, if one does."""
        telling = [each.clause for each in result.symptoms if each.is_telling]
        if rare := [each for each in telling if not self.is_pervasive(self.clauses[each])]:
            return max(rare, key=self.clauses.__getitem__)
        return "".join(each.clause for each in result.symptoms[:1] if self.is_told_by(each))

    def witnesses(self, family: _Family) -> int:
        """The programs that got as far as these verdicts, and were right up to there."""
        if family is _OVERLOOKED:
            return self.invalid & self.where(lambda result: result.is_right)
        if family is _RAN:
            return ~self.invalid & self.where(
                lambda r: (
                    r.is_right or (r.verdict in _RAN.verdicts and self.is_told_by(r.symptoms[0]))
                )
            )
        # A compiler that makes no TAC at all does not stop early when it rejects a program.
        stopped = {Verdict.CRASHED, *family.verdicts, *[Verdict.REJECTED] * bool(self.with_tac)}
        further = self.where(lambda result: result.verdict not in stopped)
        return further if family is _CRASHED else further & ~self.invalid

    def groups(self, family: _Family) -> list[_Group]:
        told = self.split(self.where(lambda result: result.verdict in family.verdicts), self.told)
        vague, passing = told.pop("", 0), self.witnesses(family)
        groups = self.everywhere(told)
        if family is _RAN and vague:
            # A missing conversion mixes types in some programs, and only misleads in others.
            left = vague | sum(told.values())
            for rule in self.rules(left, passing & ~left, self.having, family):
                covered, left = rule.programs & left, left & ~rule.programs
                inside = [clause for clause, members in told.items() if _mostly(members, covered)]
                if len(inside) == 1 and covered & vague:
                    members = told.pop(inside[0]) | covered & vague
                    groups.append(
                        _Group(members, rule.features * (not members & ~covered), inside[0])
                    )
                    vague &= ~covered
        groups += [_Group(members, clause=clause) for clause, members in told.items()]
        groups += self.joined_by_place(self.by_features(vague, passing, family)) if vague else []
        return [
            each._replace(features=each.features or self.description(each.members, passing, family))
            for each in groups
        ]

    def everywhere(self, told: dict[str, int]) -> list[_Group]:
        """Takes out the pervasive symptoms. A program with two of them belongs to both causes."""
        pool = sum(told.pop(each) for each in list(told) if self.is_pervasive(self.clauses[each]))
        showing: dict[str, int] = defaultdict(int)
        for place, result in enumerate(self.results):
            for symptom in result.symptoms if pool >> place & 1 else ():
                if self.is_told_by(symptom) and self.is_pervasive(self.clauses[symptom.clause]):
                    showing[symptom.clause] |= 1 << place
        return [_Group(members, clause=clause) for clause, members in showing.items()]

    def by_features(self, failing: int, passing: int, family: _Family) -> list[_Group]:
        groups, left = [], failing
        for rule in self.rules(failing, passing, self.having, family):
            members, left = rule.programs & left, left & ~rule.programs
            parts = [members] if rule.features else self.split(members, _look).values()
            groups += [_Group(part, rule.features) for part in parts]
        # A message, or an instruction that faults, is better evidence than weak rules.
        for gist, members in self.split(failing, lambda result: result.symptoms[0].gist).items():
            parts = [(members & each.members).bit_count() for each in groups if each.features]
            if gist and sum(sorted(parts)[-_FEW:]) < _EXPLAINED * members.bit_count():
                groups = [group._replace(members=group.members & ~members) for group in groups]
                groups.append(_Group(members))
                left &= ~members
        alike = self.split(left, lambda result: (result.sample.topic, _look(result)))
        return [group for group in (*groups, *map(_Group, alike.values())) if group.members]

    def rules(
        self, failing: int, passing: int, having: dict[str, int], family: _Family
    ) -> list[Rule]:
        surcharges = {
            name: self.surcharges[name]
            + _UNLIKELY * (family is _OVERLOOKED and name not in self.of_mistakes)
            for name in having
        }
        return rules_for(failing, passing, having, surcharges, family.least_share)

    def description(self, members: int, passing: int, family: _Family) -> tuple[str, ...]:
        """The features that they all have, if those set them apart."""
        shared = {name: each for name, each in self.having.items() if not members & ~each}
        return next(
            (rule.features for rule in self.rules(members, passing & ~members, shared, family)), ()
        )

    def joined_by_place(self, groups: list[_Group]) -> list[_Group]:
        """Crashes whose simplest programs crash on the same line of the compiler have one cause."""
        joined: dict[object, _Group] = {}
        for group in groups:
            key = self.members(group.members)[0].crash_line or group
            joined[key] = _Group(joined[key].members | group.members) if key in joined else group
        return list(joined.values())

    def summary(self, group: _Group, family: _Family) -> str:
        failures = self.members(group.members)
        symptoms = [
            next((each for each in r.symptoms if each.clause == group.clause), r.symptoms[0])
            for r in failures
        ]
        sentences = [f"In {self.subject(group, failures)}, {_in_common(symptoms, family.clause)}"]
        # Two mistakes may spoil just the same programs.
        for other in failures[0].symptoms if group.clause else ():
            is_shared = all(other.clause in (each.clause for each in r.symptoms) for r in failures)
            is_named = self.is_pervasive(self.clauses[other.clause]) or other.clause in map(
                self.told, self.results
            )
            if other.is_telling and is_shared and not is_named:
                sentences.append(f"Also, {other.clause}")
        return ". ".join(sentences) + "."

    def subject(self, group: _Group, failures: list[Result]) -> str:
        twins = sum(each.is_of_twin for each in failures)
        if len(failures) == 1:
            return "the repaired twin of " * twins + failures[0].sample.name
        alike = -1 if group.members & self.invalid else ~self.invalid
        for feature in group.features:
            alike &= self.having[feature]
        total = alike.bit_count() if group.features else len(failures)
        count, features = len(failures), sorted(group.features)
        # Of many more, most have failed for another cause before this one could show.
        words = [f"{count} of the {total}" if count < total <= _FEW * count else f"{count}"]
        words += ["programs", " and ".join(features)]
        words += [f"(counting {twins} repaired twin{'s' * (twins > 1)})"] * bool(twins)
        return " ".join(filter(None, words))


def _look(result: Result) -> tuple[str, str]:
    return result.symptoms[0].clause, result.symptoms[0].gist


def _exact_look(symptom: Symptom) -> tuple[str, str]:
    return symptom.clause, symptom.gist or symptom.detail


def _mostly(members: int, inside: int) -> bool:
    return (members & inside).bit_count() >= _EXPLAINED * members.bit_count()


def _in_common(symptoms: list[Symptom], general: str) -> str:
    [(clause, times)] = Counter(each.clause for each in symptoms).most_common(1)
    if times < len(symptoms):
        commonest = _in_common([each for each in symptoms if each.clause == clause], general)
        return f"{general}: in {times} of them, {commonest}"
    details = [each.detail for each in symptoms]
    if not (detail := next(filter(None, details), "")):
        return clause
    return f"{clause}{':' if len(set(details)) == 1 else '; for example,'} {detail}"
