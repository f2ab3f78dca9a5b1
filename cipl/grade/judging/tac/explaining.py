"""Tell a student where the TAC of a program went wrong."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.messages import printable
from cipl.grade.judging.excerpts import brief, messages, numbered
from cipl.grade.judging.tac.tracing import Print, Step, Trace
from cipl.grade.judging.tac.verdicts import Run
from cipl.grade.programs.cases import Case
from cipl.tac.machine.run import read_listing
from cipl.tac.program import Program
from cipl.tac.reader import Reading
from cipl.tac.values import shown

_SHOWN_STEPS = 12
_SHOWN_CALLS = 6
_SHOWN_CHARACTERS = 60
"""Of a line of output, on each side of the first difference."""

ENDLESS_CODES = {each.code for each in (Fault.STEP_LIMIT, Fault.TIME_LIMIT, Fault.OUTPUT_LIMIT)}


def summarise(run: Run) -> str:
    """One line."""
    if run.fault and run.fault.code in ENDLESS_CODES:
        return f"it does not end: {run.fault.message}"
    if found := run.errors or (run.fault and [run.fault]):
        return brief(found[0].message)
    if run.output == run.expected:
        return brief(run.warnings[0].message)
    expected, actual = differing_lines(run)
    return f"expected {expected}, but got {actual}"


def differing_lines(run: Run) -> tuple[str, str]:
    """The right one, and the one that was printed."""
    offset = _first_difference(run)
    return _line_at(run.expected, offset), _line_at(run.output, offset)


def explain(case: Case, run: Run, limits: Limits) -> str:
    return "\n".join(_paragraphs(case, run, limits))


def _paragraphs(case: Case, run: Run, limits: Limits) -> Iterator[str]:
    if run.program is None:
        yield "The TAC cannot be read:\n" + messages(run.errors, run.source)
        return
    # Output that a fault has only cut short is not the mistake.
    is_cut_short = run.fault and run.expected.startswith(run.output)
    if run.output != run.expected and not is_cut_short:
        yield from _wrong_output(case, run, run.program, limits)
    if run.fault:
        yield "The TAC stopped here:\n" + messages([run.fault], run.source)
        if is_cut_short:
            yield from _before_fault(case, run, run.program, limits)
    # What is only suspicious counts for nothing, but often shows the cause.
    warnings = [*run.warnings, *Reading(run.program, []).findings]
    if warnings := list({(each.code, each.span): each for each in warnings}.values()):
        yield "The TAC has these warnings:\n" + messages(warnings, run.source)


def _wrong_output(case: Case, run: Run, program: Program, limits: Limits) -> Iterator[str]:
    offset = _first_difference(run)
    number = run.expected.count(b"\n", 0, offset) + 1
    yield (
        f"Line {number} of the output differs:\n"
        f"  expected  {_line_at(run.expected, offset)}\n"
        f"  got       {_line_at(run.output, offset)}\n"
    )
    right = _RightRun(case, run, offset)
    trace = Trace(program, case.sample.input, offset, limits, None)
    # Of `12` and `1`, the `1` is wrong, and not the line end that follows it.
    start = found.start if (found := trace.print_at(offset)) else offset
    is_line_end = run.expected.startswith(b"\n", offset)
    offset = start if is_line_end else min(start, right.start_of_print(offset))
    if source_line := right.line_that_prints(offset):
        yield f"This line of {printable(case.sample.name)} should print it:\n{source_line}"
    if trace.is_cut_short:
        yield "The run is too long to show the instructions that led there.\n"
    elif culprit := trace.print_at(offset):
        yield "This line of the TAC printed it:\n" + _with_calls(culprit, program)
        if culprit.step.inputs:
            yield "These instructions computed the value:\n" + _steps(culprit.step, program)
        elif trace.last_branch:
            yield "The last branch before it was:\n" + _steps(trace.last_branch, program)
    elif trace.last:
        yield "The TAC ended without printing it, after:\n" + _row(trace.last.position, program)
        if trace.last_branch:
            yield "Its last branch was:\n" + _steps(trace.last_branch, program)


def _before_fault(case: Case, run: Run, program: Program, limits: Limits) -> Iterator[str]:
    assert run.fault
    offset = len(run.output)
    if source_line := _RightRun(case, run, offset).line_that_prints(offset):
        yield f"This line of {printable(case.sample.name)} should print next:\n{source_line}"
    is_endless = run.fault.code in ENDLESS_CODES
    if is_endless:  # Any late iteration shows why the loop goes on.
        limits = limits._replace(steps=min(limits.steps or 0, 20 * case.steps + 1000))
    trace = Trace(program, case.sample.input, offset, limits, None)
    if is_endless and trace.last_branch:
        yield "A branch that it keeps coming to:\n" + _steps(trace.last_branch, program)
    elif not is_endless and not trace.is_cut_short and trace.last and trace.last.inputs:
        yield "These instructions computed its operands:\n" + _steps(trace.last, program)


class _RightRun:
    """cipl's own TAC, which knows the source line of each instruction."""

    def __init__(self, case: Case, run: Run, offset: int) -> None:
        self._spellings = run.expected, case.output
        compilation = case.sample.compilation()
        self._source, self._listing = compilation.source, compilation.tac()
        program = read_listing(self._listing)
        self._instructions = program.instructions
        self._trace = Trace(program, case.sample.input, self._own(offset), Limits(), self._listing)

    def _own(self, offset: int) -> int:
        """The lines before an offset may be spelt otherwise in the output of this run."""
        theirs, ours = self._spellings
        rest = ours.split(b"\n", theirs.count(b"\n", 0, offset))[-1]
        return len(ours) - len(rest) + offset - (theirs.rfind(b"\n", 0, offset) + 1)

    def start_of_print(self, offset: int) -> int:
        found = self._trace.print_at(own := self._own(offset))
        return offset - (own - found.start) if found else offset

    def line_that_prints(self, offset: int) -> str:
        if found := self._trace.print_at(self._own(offset)):
            for position in found.step.position, *found.callers:
                if span := self._listing.spans.get(self._instructions[position].line):
                    return numbered(span.line, self._source.lines[span.line - 1].strip())
        return ""


def _first_difference(run: Run) -> int:
    pairs = enumerate(zip(run.expected, run.output, strict=False))
    shorter = min(len(run.expected), len(run.output))
    return next((offset for offset, (one, other) in pairs if one != other), shorter)


def _line_at(output: bytes, offset: int) -> str:
    """The line that holds an offset, quoted so that spaces and its end can be seen."""
    start = output.rfind(b"\n", 0, offset) + 1
    end = output.find(b"\n", offset) + 1 or len(output)
    if start == end:
        return "nothing more" if output else "nothing"
    first, last = max(start, offset - _SHOWN_CHARACTERS), min(end, offset + _SHOWN_CHARACTERS)
    text = output[first:last].replace(b"\\", b"\\\\").decode(errors="surrogateescape")
    return f'{"..." * (first > start)}"{printable(text)}"{"..." * (last < end)}'


def _with_calls(culprit: Print, program: Program) -> str:
    rows = [_row(culprit.step.position, program)]
    runs = [(position, len(list(calls))) for position, calls in groupby(culprit.callers)]
    for position, times in runs[:_SHOWN_CALLS]:
        rows.append(_row(position, program, "in this call" + f", {times} deep" * (times > 1)))
    return "".join(rows) + "          and in more calls\n" * (len(runs) > _SHOWN_CALLS)


def _steps(last: Step, program: Program) -> str:
    def outcome(step: Step) -> str:
        if step.jumped is not None:
            return "jumped" if step.jumped else "did not jump"
        return "" if step.result is None else f"= {shown(step.result)}"

    return "".join(
        _row(each.position, program, outcome(each)) for each in last.origins(_SHOWN_STEPS)
    )


def _row(position: int, program: Program, remark: str = "") -> str:
    text = re.sub(r"\t+", " ", program.text(position))
    return numbered(program.instructions[position].line, f"{text:<28} {remark}")
