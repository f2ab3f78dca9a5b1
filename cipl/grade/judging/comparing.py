"""Judge what a compiler made of a program. Nothing here starts a process, so a browser can too."""

from __future__ import annotations

from typing import NamedTuple

from cipl.base.messages import printable
from cipl.base.source import Source
from cipl.grade.judging.explaining import explain, messages, summarise
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.judging.verdicts import Run, limits_for, run_tac, verdict_on
from cipl.grade.programs.cases import Case
from cipl.grade.running.endings import Bounds, Ending, Product, last_words, unless_empty


class Trial(NamedTuple):
    """A verdict, with what is needed to explain it."""

    verdict: Verdict
    product: Product
    run: Run | None = None


def trial_of(case: Case, product: Product, bounds: Bounds) -> Trial:
    if product.ending.accident:
        return Trial(Verdict.CRASHED, product)
    if case.error:
        return Trial(Verdict.ACCEPTED if product.is_accepted else Verdict.RIGHT, product)
    if not product.tac:
        return Trial(Verdict.REJECTED, product)
    run = run_tac(case, product.name, product.tac, bounds)
    verdict = verdict_on(case, run)
    is_wrong = verdict not in (Verdict.RIGHT, Verdict.UNPORTABLE)
    if is_wrong and product.is_disowned:
        return Trial(Verdict.REJECTED, product)  # It wrote this before it reported an error.
    return Trial(verdict, product, run)


def explained(case: Case, trial: Trial, bounds: Bounds) -> Result:
    verdict, ending = trial.verdict, trial.product.ending
    if verdict is Verdict.RIGHT:
        return Result(case.sample, verdict)
    if trial.run:
        explanation = explain(case, trial.run, limits_for(case, bounds))
        return Result(case.sample, verdict, summarise(case, trial.run), explanation)
    if verdict is Verdict.ACCEPTED:
        return _accepted(case)
    summary = f"it {ending.accident}" if ending.accident else "it made no TAC"
    if verdict is Verdict.REJECTED and trial.product.tac:
        summary = f"it ended with status {ending.status}, which it does not for other programs"
    explanation = f"The compiler{summary.removeprefix('it')}."
    explanation += f" It printed:\n{words}" if (words := last_words(ending)) else "\n"
    return Result(case.sample, verdict, summary, explanation, ending.timed_out)


def compare(case: Case, name: str, tac: bytes, bounds: Bounds) -> Result:
    """Judge TAC that has been made already."""
    product = Product(Ending(0, b"", b""), unless_empty(tac), name)
    return explained(case, trial_of(case, product, bounds), bounds)


def _accepted(case: Case) -> Result:
    assert case.error
    error = messages([case.error], Source(case.sample.name, case.sample.text))
    explanation = f"The compiler made TAC, but the program has this error:\n{error}"
    return Result(case.sample, Verdict.ACCEPTED, printable(case.error.message), explanation)
