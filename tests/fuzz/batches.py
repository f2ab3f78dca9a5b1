"""Try a range of seeds, and say what was run and what failed."""

import os
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from cipl.generation.programs import Program
from cipl.generation.shrinking import shrink
from cipl.native.cpu import NativeError, require_runnable
from tests.fuzz.comparing import Symptom, Verdict
from tests.fuzz.configurations import Matrix
from tests.fuzz.generators import generate, kinds_for
from tests.fuzz.workers import in_workers

QUICK_SEEDS = range(200)
"""The batch of the test suite."""


class Result(NamedTuple):
    seed: int
    kind: str
    program: Program
    verdict: Verdict

    def report(self):
        return f"seed {self.seed} of {self.kind}: {self.verdict.failure.report(self.program)}"


def matrix_here(*, is_full=False, judge=None):
    """With what this machine has to offer."""
    cpus = []
    with suppress(NativeError):
        for cpu in "x86-64", "x86-64-v3":
            require_runnable(cpu)
            cpus.append(cpu)
    return Matrix(is_full, tuple(cpus or ["native"]), os.environ.get("CIPL_REFERENCE_TAC"), judge)


def cases_of(seeds, kind=None):
    """Without a kind, each seed gives a program of a language, one of a shape, and a walk."""
    return [(seed, each) for seed in seeds for each in ([kind] if kind else kinds_for(seed))]


def try_seeds(seeds, matrix, kind=None, *, is_short=False, jobs=1, shrinks=True):
    """The result of each program, in order."""

    def try_case(worker, case):
        program = generate(*case, is_short=is_short)
        result = Result(*case, program, worker.compare(program, matrix.groups(*case)))
        return shrunk(result, worker) if shrinks and result.verdict.failure else result

    return in_workers(try_case, cases_of(seeds, kind), matrix, jobs)


def shrunk(result, worker):
    """The smallest program found that fails in the same way."""
    failure = latest = result.verdict.failure
    if failure.symptom in (Symptom.REFUSED, Symptom.HANG):
        return result  # Nearly every attempt would be refused too, or take the whole time limit.

    def still_fails(program):
        nonlocal latest
        found = worker.compare(program, [[failure.configuration]]).failure
        if not found or (found.configuration, found.symptom) != failure[:2]:
            return False
        latest = found
        return True

    program = shrink(result.program, still_fails)
    return result._replace(program=program, verdict=result.verdict._replace(failure=latest))


class Tally:
    def __init__(self):
        self.programs = Counter()
        self.runs = Counter()
        self.lines = 0
        self.faulted = 0
        self.endless = 0
        self.too_long = []
        self.failed = []

    def add(self, result):
        self.programs[result.kind] += 1
        self.lines += result.program.text.count("\n")
        self.runs.update(configuration.family for configuration in result.verdict.ran)
        self.faulted += result.verdict.faulted
        self.endless += result.verdict.endless
        self.too_long += [result.program.name] * result.verdict.too_long
        self.failed += [result.program.name] * bool(result.verdict.failure)

    def __str__(self):
        kinds = ", ".join(f"{count} {kind}" for kind, count in self.programs.most_common())
        lines = [f"{count:>8}  {family}" for family, count in sorted(self.runs.items())]
        lines.append(f"{self.programs.total()} programs ({kinds}) of {self.lines} lines in all")
        lines.append(f"{self.faulted} end in a fault, and {self.endless} never end")
        for names, what in (self.too_long, "ran too long to compare"), (self.failed, "failed"):
            lines.append(f"{len(names)} {what}" + f": {' '.join(names)}" * bool(names))
        return "\n".join(lines)
