"""Give one program to one compiler, and judge what comes back."""

from __future__ import annotations

from cipl.grade.judging.comparing import Trial, crashed, explained, trial_of
from cipl.grade.judging.early_stages.verdicts import judge_messages
from cipl.grade.judging.excerpts import listing
from cipl.grade.judging.messages import Format
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.programs.cases import Case, Sample, solve
from cipl.grade.programs.stages import Stage
from cipl.grade.running.compilers import Ready, compile_sample, run_sample
from cipl.grade.running.endings import Product


def try_case(ready: Ready, case: Case) -> Trial:
    return trial_of(case, compile_sample(ready, case.sample), ready.bounds)


def judge(ready: Ready, case: Case) -> Result:
    result = explained(case, trial := try_case(ready, case), ready.bounds)
    if not (result.is_right and case.error and (twin := case.sample.twin)):
        return result
    product = compile_sample(ready, twin)
    if product.ending.accident:
        return _unearned(case, crashed(twin, product.ending))
    if not (product.is_accepted or _is_right_but_for_status(twin, product, trial.product, ready)):
        return _unearned(
            case, explained(Case(twin), Trial(Verdict.REJECTED, product), ready.bounds)
        )
    return result


def _is_right_but_for_status(twin: Sample, made: Product, rejection: Product, ready: Ready) -> bool:
    """An odd status does not spoil TAC that works, unless it was the only sign of the rejection."""
    if not made.tac or (rejection.tac and rejection.ending.status == made.ending.status):
        return False
    return trial_of(solve(twin), made, ready.bounds).verdict in (Verdict.RIGHT, Verdict.UNPORTABLE)


def judge_early(ready: Ready, case: Case, stage: Stage, format: Format) -> Result:
    def judged(case: Case) -> Result:
        return judge_messages(case, run_sample(ready, case.sample), stage, format)

    result = judged(case)
    is_due = any(mistake.stage <= stage for mistake in case.mistakes)
    is_reported = is_due and result.verdict not in (Verdict.ACCEPTED, Verdict.CRASHED)
    if is_reported and (twin := case.sample.twin) and not (other := judged(Case(twin))).is_right:
        return _unearned(case, other)
    return result


def _unearned(case: Case, of_twin: Result) -> Result:
    """A compiler that also rejects a program without its mistake has not found the mistake."""
    return of_twin._replace(
        sample=case.sample,
        summary=f"for the repaired twin, {of_twin.summary}",
        explanation="Rejecting this program counts only if this valid one is accepted:\n"
        f"{listing(of_twin.sample.text)}\n{of_twin.explanation}",
        is_of_twin=True,
    )
