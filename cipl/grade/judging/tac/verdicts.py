"""Run a compiler's TAC, and say whether it is right."""

from __future__ import annotations

from itertools import zip_longest
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.limits import Limits
from cipl.base.source import NOWHERE, Source, UnreadableSource
from cipl.engines import capturing
from cipl.grade.judging.results import Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.running.endings import Bounds
from cipl.tac.portability import COPIES_WHOLE_SYMBOL, Difference, differences
from cipl.tac.program import Constant, Instruction, Opcode, Program, Temporary
from cipl.tac.reader import TacSource, read_tac

# TAC is endless once it has taken this many steps, and so many more for each step of cipl's own.
# Clumsy code takes tens of times more, and a loop that never ends must not cost seconds.
_FREE_STEPS = 100_000
_STEPS_PER_STEP = 500
_SLOWEST_STEPS_PER_SECOND = 200_000
_SPARE_OUTPUT = 1 << 16
_BLANKS = b" \t\r"
_GARBAGE = -1_757_504_144


class Run(NamedTuple):
    """What came of a TAC file."""

    source: Source
    program: Program | None
    errors: list[Diagnostic]
    output: bytes = b""
    expected: bytes = b""
    """The right output, spelt like this one where that is allowed."""
    fault: Diagnostic | None = None
    warnings: tuple[Diagnostic, ...] = ()


def limits_for(case: Case, bounds: Bounds) -> Limits:
    steps = _FREE_STEPS + _STEPS_PER_STEP * case.steps
    seconds = bounds.seconds + (_FREE_STEPS + 20 * case.steps) / _SLOWEST_STEPS_PER_SECOND
    return Limits(bounds.memory, seconds, steps, output=len(case.output) + _SPARE_OUTPUT)


def run_tac(case: Case, name: str, tac: bytes, bounds: Bounds) -> Run:
    try:
        source = TacSource(name, tac)
    except UnreadableSource as reason:
        error = Diagnostic(Severity.ERROR, "", NOWHERE, f"cannot read the TAC: {reason}")
        return Run(Source(name, ""), None, [error])
    reading = read_tac(source)
    if (program := reading.program) is None:
        errors = [each for each in reading.diagnostics if each.severity is Severity.ERROR]
        return Run(source, None, errors)
    input, limits, warnings = case.sample.input, limits_for(case, bounds), list[Diagnostic]()
    output, outcome = capturing.run_tac(program, input, limits, warn=warnings.append, seed=0)
    # A difference of the reference counts only if this run depends on it.
    spoilt, harmless = (
        program._replace(instructions=list(map(_spoilt, program.instructions))),
        False,
    )
    if not outcome.fault and spoilt != program:
        there = capturing.run_tac(spoilt, input, limits, seed=0)
        harmless = there.output == output and not there.outcome.fault
    excused = {
        difference.at(instruction.span)
        for instruction in program.instructions
        for difference in differences(instruction)
        if harmless or difference.is_shared
    }
    warnings += [each for each in reading.portability if each not in excused]
    expected = _spelt_like(output, case)
    return Run(source, program, [], output, expected, outcome.fault, tuple(warnings))


def _spoilt(instruction: Instruction) -> Instruction:
    """As bad as it can be on the reference: it copies garbage, or it faults."""
    found = {each for each in differences(instruction) if not each.is_shared}
    if not found:
        return instruction
    if found == {Difference.ARRAY_NAME} and instruction.opcode in COPIES_WHOLE_SYMBOL:
        return instruction._replace(sources=(Constant(_GARBAGE),))
    return instruction._replace(opcode=Opcode.DIV, target=Temporary(0), sources=(Constant(0),) * 2)


def _spelt_like(output: bytes, case: Case) -> bytes:
    if not (case.sample.is_latin or case.ignores_trailing_blanks):
        return case.output
    ignored = _BLANKS * case.ignores_trailing_blanks
    right_lines, lines = case.output.split(b"\n"), []
    for right, line in zip_longest(right_lines, output.split(b"\n")[: len(right_lines)]):
        spellings = [right]
        if case.sample.is_latin:
            spellings.append(right.decode(errors="replace").encode("cp1252", "replace"))
        is_same = line is not None and line.rstrip(ignored) in (
            s.rstrip(ignored) for s in spellings
        )
        lines.append(line if is_same else right)
    return b"\n".join(lines)


def verdict_on(case: Case, run: Run) -> Verdict:
    """For a valid program."""
    if run.program is None:
        return Verdict.MALFORMED
    if case.fault and run.output.startswith(run.expected):
        return Verdict.RIGHT
    if run.fault:
        return Verdict.FAULTED
    if run.output != run.expected:
        return Verdict.WRONG_OUTPUT
    return Verdict.UNPORTABLE if run.warnings else Verdict.RIGHT
