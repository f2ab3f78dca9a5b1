"""Run one program in many ways, and find the first that disagrees with the baseline."""

import shlex
import signal
import subprocess
import tempfile
import traceback
from enum import Enum
from functools import cached_property, partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from cipl.base.diagnostics import Severity
from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.engines.capturing import interpret, run_natively
from cipl.languages import C_IPL, analyse, language_for
from cipl.native.codegen.debug_locations import with_debug_locations
from cipl.native.codegen.translation import translate
from cipl.native.cpu import find_cpu
from cipl.native.llvm import object_code
from cipl.native.loading.jit import Binary
from cipl.passes.pipeline import Target, plan
from cipl.tac.emitter import Style, emit_tac
from tests.fuzz.configurations import BASELINE, NATIVE_BASELINE, OPTIMISED, Configuration, Engine
from tests.fuzz.generators.endless import MayNotEnd
from tests.fuzz.linking import linked_binary
from tests.fuzz.stages import Stages
from tests.fuzz.tiny import tiny_thresholds
from tests.tac.reference import run_as_file

MEMORY = 256 << 20
STEPS = 10_000_000
NATIVE_SECONDS = 5
OUTSIDE_SECONDS = 30
ENDLESS_SECONDS = (0.01, 0.2, NATIVE_SECONDS)
"""An endless program gets the next of these only if it has not printed enough yet."""

# Chunks double, so the same elements may take twice the bytes, and a few small chunks more.
MEMORY_FACTOR = 2
MEMORY_SLACK = 2048

_EXHAUSTION = {each.code for each in (Fault.STEP_LIMIT, Fault.STACK_OVERFLOW, Fault.OUT_OF_MEMORY)}
_DIVISIONS = {Fault.DIVISION_BY_ZERO.code, Fault.DIVISION_OVERFLOW.code}


class Symptom(Enum):
    REFUSED = "is refused by the front end"
    DIFFERENT = "behaves differently"
    SLOWER = "executes more instructions than at -O0"
    LARGER = "needs much more memory than at -O0"
    EXCEPTION = "raises an exception"
    CRASH = "kills the process"
    HANG = "does not end"


class Failure(NamedTuple):
    configuration: Configuration
    symptom: Symptom
    detail: str

    def report(self, program):
        return (
            f"{program.name} {self.symptom.value} with {self.configuration}\n"
            f"{self.detail}\n\n{program.text}\ninput: {' '.join(program.words)}\n"
        )


class Verdict(NamedTuple):
    failure: Failure | None = None
    ran: tuple[Configuration, ...] = ()
    faulted: bool = False
    endless: bool = False
    too_long: bool = False
    """The baseline reached a limit, and there is nothing to compare with."""


def compare(program, groups, matrix, announce=lambda configuration: None):
    """`announce` hears of each configuration first, in case that is the last of this process."""
    ran, configuration = [], BASELINE
    try:
        announce(BASELINE)
        trial = _Trial(program, matrix)
        errors = [each for each in trial.analysis.diagnostics if each.severity is Severity.ERROR]
        if errors:
            return Verdict(Failure(BASELINE, Symptom.REFUSED, _described(errors[0])))
        if not trial.run_baseline():
            return Verdict(too_long=True)
        ran.append(BASELINE)
        for group in groups:
            for configuration in group:
                announce(configuration)
                with tiny_thresholds(configuration.is_tiny):
                    is_new = trial.check(configuration)
                if is_new:
                    ran.append(configuration)
                    break
        faulted = trial.expected.outcome.fault is not None and not trial.is_endless
        return Verdict(None, tuple(ran), faulted, trial.is_endless)
    except _Mismatch as mismatch:
        return Verdict(Failure(configuration, *mismatch.args), tuple(ran))
    except Exception:
        detail = traceback.format_exc(limit=-4)
        return Verdict(Failure(configuration, Symptom.EXCEPTION, detail), tuple(ran))


class _Mismatch(Exception):
    pass


class _NothingChanged(Exception):
    pass


class _Trial:
    def __init__(self, program, matrix):
        self._source, self._input = Source(program.name, program.text), program.input
        self._language = language_for(program.name)
        self._matrix = matrix
        self._may_not_end = isinstance(program, MayNotEnd)
        self._listings = {}
        self._seen = []
        self.analysis = analyse(self._source, self._language)

    def run_baseline(self):
        self._stages = Stages(self.analysis.lower())
        listing = self._listing(BASELINE)
        self._seen.append(listing)
        steps = MayNotEnd.STEPS if self._may_not_end else STEPS
        self.expected = interpret(listing, self._input, Limits(MEMORY, steps=steps), count=True)
        fault = self.expected.outcome.fault
        self.is_endless = self._may_not_end and _is_stopped(self.expected, Fault.STEP_LIMIT)
        return self.is_endless or not fault or fault.code not in _EXHAUSTION

    def check(self, configuration):
        """False if there was nothing new to run."""
        if self.is_endless and configuration.engine in (Engine.REFERENCE, Engine.JUDGE):
            return False  # They would lose their output when stopped.
        try:
            match configuration.engine:
                case Engine.MACHINE:
                    return self._on_machine(configuration)
                case Engine.JIT:
                    return self._natively(configuration)
                case Engine.REFERENCE:
                    return self._on_reference(configuration)
                case Engine.JUDGE:
                    return self._by_judge()
        except _NothingChanged:
            return False

    def _stage(self, configuration, target):
        steps = plan(configuration.level, target, configuration.passes)
        after = partial(self._stages.after, is_tiny=configuration.is_tiny)
        # The plan of one pass is `ssa`, that pass, and what the target needs.
        if configuration.is_one_pass and after(steps[:2]) == after(steps[:1]):
            raise _NothingChanged
        return after(steps)

    def _listing(self, configuration):
        stage = self._stage(configuration, Target.TAC)
        is_optimised = configuration.level or configuration.passes is not None
        style = Style.OPTIMISED if is_optimised else Style.PLAIN
        if (stage, style) not in self._listings:
            self._listings[stage, style] = emit_tac(self._stages.module(stage), self._source, style)
        return self._listings[stage, style]

    def _is_new(self, code):
        is_new = code not in self._seen
        self._seen.append(code)
        return is_new

    def _on_machine(self, configuration):
        if not self._is_new(listing := self._listing(configuration)):
            return False
        if self.is_endless:
            runs = (Limits(MEMORY, steps=times * MayNotEnd.STEPS) for times in (1, 10))
            self._require_endless(interpret(listing, self._input, each) for each in runs)
            return True
        most = self.expected.outcome.steps
        got = interpret(listing, self._input, Limits(MEMORY, steps=10 * most + 10_000), count=True)
        self._require_same(got)
        # A fault may cut a run off after work that was moved earlier, and before what it saves.
        if configuration == OPTIMISED and not got.outcome.fault and got.outcome.steps > most:
            raise _Mismatch(Symptom.SLOWER, f"{got.outcome.steps} against {most}")
        return True

    def _natively(self, configuration):
        if not self._is_new(inputs := self._for_llvm(configuration)):
            return False
        # Only a whole binary has a call stack, which matters most where LLVM has optimised.
        needs_calls = configuration.level and self.expected.outcome.fault and not self.is_endless
        is_linked = configuration.is_linked and not needs_calls
        binary = linked_binary(*inputs) if is_linked else _whole_binary(*inputs)
        if self.is_endless:
            runs = (Limits(MEMORY, seconds) for seconds in ENDLESS_SECONDS)
            self._require_endless(run_natively(binary, self._input, each) for each in runs)
            return True
        got = run_natively(binary, self._input, Limits(MEMORY, NATIVE_SECONDS))
        self._require_same(got, has_calls=not is_linked)
        peak = got.outcome.peak_memory
        counts = peak > MEMORY_SLACK and not configuration.is_tiny
        if counts and peak > MEMORY_FACTOR * self._unoptimised_peak + MEMORY_SLACK:
            raise _Mismatch(Symptom.LARGER, f"{peak} bytes against {self._unoptimised_peak}")
        return True

    def _for_llvm(self, configuration):
        module = self._stages.module(self._stage(configuration, Target.NATIVE))
        cpu = find_cpu(configuration.cpu)
        translation = translate(module, cpu, checked=True, budget=configuration.budget)
        return translation, cpu, configuration.level

    @cached_property
    def _unoptimised_peak(self):
        binary = linked_binary(*self._for_llvm(NATIVE_BASELINE))
        return run_natively(binary, self._input, Limits(MEMORY, NATIVE_SECONDS)).outcome.peak_memory

    def _require_endless(self, longer_and_longer_runs):
        """A run must still be going at its limit, and have printed what the baseline has."""
        expected = self.expected.output
        for got in longer_and_longer_runs:
            if not _is_stopped(got, Fault.STEP_LIMIT, Fault.TIME_LIMIT):
                _require(got.output, got.output, _ending(got.outcome), "its limit")
            if len(got.output) >= len(expected):
                break
        # Only a program that prints for ever can be ahead of the baseline.
        if len(got.output) > len(expected) and self._is_still_printing:
            expected += got.output[len(expected) :]
        _require(got.output, expected, "", "")

    @cached_property
    def _is_still_printing(self):
        limits = Limits(MEMORY, steps=2 * MayNotEnd.STEPS)
        return (
            interpret(self._listing(BASELINE), self._input, limits).output != self.expected.output
        )

    def _require_same(self, got, *, has_calls=True):
        ending, expected = _ending(got.outcome), _ending(self.expected.outcome)
        _require(got.output, self.expected.output, ending, expected)
        if got.outcome.fault and has_calls:
            _require_calls(got.outcome.fault.calls, self.expected.outcome.fault.calls)

    def _on_reference(self, configuration):
        text, fault = self._listing(configuration).text, self.expected.outcome.fault
        if (fault and "input" in fault.message) or "scanc" in text:
            return False  # The reference cannot refuse bad input, or see the spaces in it.
        if not self._matrix.reference:
            output, _ = run_as_file(text, self._input, memory=MEMORY, steps=10 * STEPS)
            _require(output, self.expected.output, "", "")
            return True
        ran = self._outside([self._matrix.reference], "program.tac", text)
        output, expected = ran.stdout.replace(b"-nan", b"nan"), self.expected.output
        if ran.returncode == -signal.SIGFPE and fault and fault.code in _DIVISIONS:
            _require(output[:-1], expected[: len(output)][:-1], "", "")  # Its buffer is lost.
        else:
            _require(output, expected, (ran.returncode, ran.stderr), (0, b""))
        return True

    def _by_judge(self):
        if self._language is not C_IPL:
            return False
        ran = self._outside(shlex.split(self._matrix.judge), self._source.name, self._source.text)
        status = self.expected.outcome.status
        said = ran.stderr.decode(errors="replace") if ran.returncode != status else ""
        ending = f"status {ran.returncode} {said}".strip()
        _require(ran.stdout, self.expected.output, ending, f"status {status}")
        return True

    def _outside(self, command, name, text):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(text, encoding="utf-8")
            return subprocess.run(
                [*command, Path(folder, name)],
                input=self._input,
                capture_output=True,
                timeout=OUTSIDE_SECONDS,
            )


def _whole_binary(translation, cpu, level):
    located, locations = with_debug_locations(translation)
    return Binary(object_code(located, cpu, level), translation.sites, locations=locations)


def _is_stopped(run, *limits):
    return bool(fault := run.outcome.fault) and fault.code in [limit.code for limit in limits]


def _require(output, expected_output, ending, expected_ending):
    problems = []
    if output != expected_output:
        pairs = enumerate(zip_longest(output.split(b"\n"), expected_output.split(b"\n")), 1)
        number, (got, expected) = next(each for each in pairs if each[1][0] != each[1][1])
        problems.append(f"line {number} of the output is {got!r:.200}, not {expected!r:.200}")
    if ending != expected_ending:
        problems.append(f"it ends with {ending}, not {expected_ending}")
    if problems:
        raise _Mismatch(Symptom.DIFFERENT, "\n".join(problems))


def _require_calls(*got_and_expected):
    """A recursion that became a loop keeps its name, but not its lines and counts."""
    looped = {call.function for call in got_and_expected[0] if call.looped}
    got, expected = (
        list(dict.fromkeys(c.function if c.function in looped else c for c in calls))
        for calls in got_and_expected
    )
    if got != expected:
        raise _Mismatch(Symptom.DIFFERENT, f"its calls are {got}, not {expected}")


def _ending(outcome):
    return f"status {outcome.status}" + (f" ({_described(outcome.fault)})" if outcome.fault else "")


def _described(diagnostic):
    return f"{diagnostic.span.line}:{diagnostic.span.column}: {diagnostic.message}"
