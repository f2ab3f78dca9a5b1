"""Find the features that failing programs share and passing ones lack.

A rule says that programs with some features tend to fail. Rules are added and dropped for as long
as that makes the failures likelier, at a price for each rule, as in statistical debugging (Liblit
and others, 2005). A set of programs is an int, with a bit for each.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import lgamma, log
from typing import NamedTuple

_BY_CHANCE = 0.01
"""How likely a program is to fail when no rule covers it."""
_PRICE = 4.5
"""Of a feature in a rule, as a logarithm of odds. Two failures pay for one, and one does not."""
_FAILING, _PASSING = 1.0, 0.5
"""The prior of a rule: most mistakes spoil all the programs that reach them."""
_LEAST_SHARE = 0.4
"""A rule under which fewer programs fail explains nothing."""
_PAIRED = 12
"""So many of the best features are also tried together with a second one."""


class Rule(NamedTuple):
    features: tuple[str, ...]
    """With none, it is about all programs."""
    programs: int
    price: float


def rules_for(
    failing: int, passing: int, having: Mapping[str, int], surcharges: Mapping[str, float]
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
            total += _evidence(covered & failing, covered & passing) - rule.price
        return total

    singles = _distinct(
        [
            Rule((), known, 0),
            *(
                Rule((name,), having[name] & known, _PRICE + surcharges.get(name, 0))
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
    candidates = [r for r in _distinct(singles + pairs, failing) if share(r) >= _LEAST_SHARE]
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


def _evidence(failing: int, passing: int) -> float:
    """How much likelier these outcomes are under one rule than by chance, as a logarithm."""
    failed, passed = failing.bit_count(), passing.bit_count()
    by_rule = _log_beta(failed + _FAILING, passed + _PASSING) - _log_beta(_FAILING, _PASSING)
    return by_rule - failed * log(_BY_CHANCE) - passed * log(1 - _BY_CHANCE)


def _log_beta(first: float, second: float) -> float:
    return lgamma(first) + lgamma(second) - lgamma(first + second)
