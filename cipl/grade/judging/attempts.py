"""Give one program to one compiler, and judge what comes back."""

from __future__ import annotations

from cipl.grade.judging.comparing import Trial, explained, trial_of
from cipl.grade.judging.results import Result
from cipl.grade.programs.cases import Case
from cipl.grade.running.compilers import Ready, compile_sample


def try_case(ready: Ready, case: Case) -> Trial:
    return trial_of(case, compile_sample(ready, case.sample), ready.bounds)


def judge(ready: Ready, case: Case) -> Result:
    return explained(case, try_case(ready, case), ready.bounds)
