"""Judge a compiler that makes no TAC yet, by the errors that it reports."""

from __future__ import annotations

from collections.abc import Sequence

from cipl.base.source import Source
from cipl.grade.judging.comparing import accepted, crashed
from cipl.grade.judging.excerpts import messages
from cipl.grade.judging.messages import Format, Reported, quoting
from cipl.grade.judging.results import Result, Symptom, Verdict
from cipl.grade.programs.cases import Case
from cipl.grade.programs.stages import Mistake, Stage
from cipl.grade.running.endings import Ending, quotation

_SHOWN = 6
_NEAR = 1
"""A report so near to a mistake is about it, unless it is one of many that follow from another."""


def judge_messages(case: Case, ending: Ending, stage: Stage, format: Format) -> Result:
    sample = case.sample
    if ending.accident:
        return crashed(sample, ending)
    due = [mistake for mistake in case.mistakes if mistake.stage <= stage]
    # After a lexical or a syntax error, a compiler need not go on to the next stage.
    due = [mistake for mistake in due if mistake.stage is min(each.stage for each in due)]
    # What may or may not be an error message counts only in the compiler's favour.
    possible = format.errors(ending, sample.text)
    reports = [r for r in possible if r.is_sure or any(each.is_at(r.line) for each in due)]
    if not due:
        may_report = any(mistake.earliest <= stage for mistake in case.mistakes)
        is_right = may_report or not reports
        return Result(sample, Verdict.RIGHT) if is_right else _false_alarm(case, reports)
    if not reports:
        result = _overlooked(case, due[0])
        doubt = f"\nThis was not taken for a report of it:\n{_quoted(possible)}" * bool(possible)
        return result._replace(explanation=result.explanation + doubt)
    missing = [each for each in due if not any(each.is_at(report.line) for report in reports)]
    unused = [each for each in reports if not any(m.is_at(each.line) for m in case.mistakes)]
    if missing:
        return _missing(case, due, missing[0], unused, reports)
    if early := [each.line for each in unused if _is_before(each.line, case.mistakes)]:
        deed = f"also reported an error on line {early[0]}, before the first mistake"
        symptom = Symptom("the compiler also reports an error before the first mistake")
        return _failure(case, Verdict.WRONG_LINE, deed, symptom, due[0], reports)
    return Result(sample, Verdict.RIGHT)


def _overlooked(case: Case, mistake: Mistake) -> Result:
    return accepted(case, mistake, "reported no error", "overlooks the error")


def _is_before(line: int | None, mistakes: Sequence[Mistake]) -> bool:
    """Later errors may follow from a mistake, and an earlier line may be a declaration's."""
    return line is not None and all(
        each.lines
        and 0 < line < each.lines.start
        and line not in (note.span.line for note in each.error.notes)
        for each in mistakes
    )


def _false_alarm(case: Case, reports: list[Reported]) -> Result:
    sample, first = case.sample, reports[0]
    summary = "it reported an error" + f" on line {first.line}" * bool(first.line)
    state = "The program is valid"
    symptom = quoting("the compiler rejects what is valid", first.text, sample.text)
    if case.mistakes:
        state = "The program's mistake is for a later stage to find"
        symptom = symptom._replace(clause="the compiler reports an error before its stage")
    explanation = f"{state}, but the compiler printed:\n{_quoted(reports)}"
    return Result(sample, Verdict.REJECTED, summary, explanation, symptoms=(symptom,))


def _missing(
    case: Case,
    due: list[Mistake],
    mistake: Mistake,
    unused: list[Reported],
    reports: list[Reported],
) -> Result:
    line, lines = mistake.error.span.line, mistake.lines
    assert lines
    named = [each.line for each in unused if each.line is not None]
    nearest = min(named, key=lambda each: abs(each - line), default=None)
    found = [each for each in due if any(each.is_at(report.line) for report in reports)]
    is_near = nearest is not None and lines.start - _NEAR <= nearest < lines.stop + _NEAR
    shifts = {(r.line or 0) - each.error.span.line for r, each in zip(reports, due, strict=False)}
    verdict = Verdict.WRONG_LINE
    if named and len(reports) == len(due) and len(shifts) == 1:
        nearest, found = line + shifts.pop(), []
    if found and (not is_near or len(found) + len(named) > len(due)):
        verdict, deed = Verdict.MISSED, f"did not report the error on line {line}"
        [symptom] = _overlooked(case, mistake).symptoms
        if found[0].error.span < mistake.error.span:
            symptom = Symptom("the compiler reports one error, but not a later one")
    elif nearest is None:
        deed = f"named no line for the error on line {line}"
        symptom = Symptom("the compiler reports an error without its line", "", True)
    else:
        deed = f"named line {nearest} for the error on line {line}"
        distance, way = abs(nearest - line), "late" if nearest > line else "early"
        detail = f"by {distance} line{'s' * (distance > 1)}"
        symptom = Symptom(f"the compiler places the error too {way}", detail, distance == 1)
    return _failure(case, verdict, deed, symptom, mistake, reports)


def _failure(
    case: Case,
    verdict: Verdict,
    deed: str,
    symptom: Symptom,
    mistake: Mistake,
    reports: list[Reported],
) -> Result:
    sample, lines = case.sample, mistake.lines or range(0)
    explanation = "The program has this error:\n"
    explanation += messages([mistake.error], Source(sample.name, sample.text))
    if len(lines) > 1:
        explanation += f"Any line from {lines[0]} to {lines[-1]} is right for it.\n"
    explanation += f"\nThe compiler {deed}. It printed:\n{_quoted(reports)}"
    return Result(sample, verdict, f"it {deed}", explanation, symptoms=(symptom,))


def _quoted(reports: list[Reported]) -> str:
    return quotation(list(dict.fromkeys(report.text for report in reports))[:_SHOWN])
