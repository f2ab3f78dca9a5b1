"""Find the features that failing programs share and passing ones lack.

A rule says that programs with some features tend to fail. Rules are added and dropped for as long
as that makes the failures likelier, at a price for each rule, as in statistical debugging (Liblit
and others, 2005). A set of programs is an int, with a bit for each.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import lgamma
from typing import NamedTuple

_PRICE = 4.5
"""Of a feature in a rule, as a logarithm of odds. Two failures pay for one, and one does not."""
_UNDER_A_RULE, _BY_CHANCE = (1.0, 0.5), (0.5, 50.0)
"""Priors, as failing and passing programs. Most mistakes spoil all the programs that reach them."""
_NEARLY_ALL = 0.7
"""So many must fail for a rule with no feature."""
_PAIRED = 12
"""So many of the best features are also tried together with a second one."""


class Rule(NamedTuple):
    features: tuple[str, ...]
    """With none, it is about all programs."""
    programs: int
    price: float


def rules_for(
    failing: int,
    passing: int,
    having: Mapping[str, int],
    surcharges: Mapping[str, float],
    least_share: float,
) -> list[Rule]:
    """The surest first. A program belongs to the first that covers it."""
    known = failing | passing

    def share(rule: Rule) -> float:
        return (rule.programs & failing).bit_count() / rule.programs.bit_count()

    def ordered(rules: Sequence[Rule]) -> list[Rule]:
        return sorted(rules, key=lambda rule: (-share(rule), -rule.programs.bit_count()))

    def worth(rules: Sequence[Rule]) -> float:
        total, left = 0.0, known
        for rule in ordered(rules):
            covered, left = rule.programs & left, left & ~rule.programs
            total += _evidence(covered & failing, covered & passing, _UNDER_A_RULE) - rule.price
        return total + _evidence(left & failing, left & passing, _BY_CHANCE)

    singles = _distinct(
        [
            Rule((), known, 0),
            *(
                Rule((name,), having[name] & known, _PRICE + surcharges[name])
                for name in sorted(having)
            ),
        ],
        failing,
    )
    best = sorted(singles, key=lambda rule: -(rule.programs & failing).bit_count() * share(rule))
    pairs = [
        Rule(one.features + other.features, one.programs & other.programs, one.price + other.price)
        for one in best[:_PAIRED]
        for other in singles
    ]
    candidates = [
        rule
        for rule in _distinct(singles + pairs, failing)
        if share(rule) >= (least_share if rule.features else _NEARLY_ALL)
    ]
    chosen: list[Rule] = []
    while True:
        fewer = [chosen[:at] + chosen[at + 1 :] for at in range(len(chosen))]
        swapped = (
            [*rest, new]
            for old, rest in zip(chosen, fewer, strict=True)
            for new in candidates
            if 2 * (new.programs & old.programs & failing).bit_count()
            >= (old.programs & failing).bit_count()
        )
        for moves in fewer, ([*chosen, new] for new in candidates), swapped:
            if worth(move := max(moves, key=worth, default=chosen)) > worth(chosen) + 1e-9:
                chosen = move
                break
        else:
            return ordered(chosen)


def _distinct(rules: list[Rule], failing: int) -> list[Rule]:
    """Of the rules that cover the same programs, the cheapest."""
    cheapest: dict[int, Rule] = {}
    for rule in sorted(rules, key=lambda rule: rule.price):
        if (rule.programs & failing).bit_count() > 1:
            cheapest.setdefault(rule.programs, rule)
    return list(cheapest.values())


def _evidence(failing: int, passing: int, prior: tuple[float, float]) -> float:
    """The logarithm of the probability of these outcomes, at one unknown rate of failure."""
    failed, passed = prior
    seen = _log_beta(failed + failing.bit_count(), passed + passing.bit_count())
    return seen - _log_beta(failed, passed)


def _log_beta(first: float, second: float) -> float:
    return lgamma(first) + lgamma(second) - lgamma(first + second)
