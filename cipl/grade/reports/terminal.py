"""Show progress and grades in a terminal."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from cipl.base.messages import printable
from cipl.grade.judging.results import Result
from cipl.grade.marks.causes import Cause
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.programs.stages import Stage
from cipl.grade.reports.wording import described, distinct, heading, percent, points

_LISTED, _EXPLAINED = 10, 3
"""Of the causes. More would scroll away."""


def _say(text: str | Text = "", style: str = "") -> None:
    """rich chooses the colours that the terminal has. It must not wrap, or handle a closed pipe."""
    if not sys.stdout.isatty():
        print(text if isinstance(text, str) else text.plain)
    else:
        Console(soft_wrap=True).print(Text(text, style) if isinstance(text, str) else text)


def show_failure(result: Result) -> None:
    _say(heading(result), "bold red")
    _say(f"\n{described(result)}")


def show_grade(grade: Grade, *, verbose: bool) -> None:
    if len(grade.results) < grade.exam.size and not grade.problem:
        show_failure(grade.failures[0])
        _say(
            f"Stopped at the first failure, after {grade.right} right of {grade.exam.size}.", "bold"
        )
        return
    if grade.causes:
        _show_causes(grade.causes, verbose)
    rows = [("topic", "right", "simplest failure" if grade.failures else "")]
    for topic in sorted(grade.topics, key=lambda topic: not topic.failures):
        simplest = heading(topic.failures[0]) if topic.failures else ""
        rows.append((printable(topic.name), f"{topic.right}/{topic.programs}", simplest))
    _table(rows)
    _say()
    for verdict, times in Counter(each.verdict for each in grade.failures).most_common():
        _say(f"{times:>5}  {verdict.words}")
    if len(grade.failures) > len(grade.causes[:_EXPLAINED]) and not verbose:
        _say("--verbose explains every failure, and --only NAME runs one again.")
    if grade.problem:
        _say(f"{grade.problem[0].upper()}{grade.problem[1:]}.", "red")
    _show_version(grade.exam)
    total = f"{grade.right} of {grade.exam.size} right: {percent(grade.score)}"
    _say(total, "bold green" if grade.is_perfect else "bold")


def _show_causes(causes: Sequence[Cause], verbose: bool) -> None:
    listed = causes if verbose else causes[:_LISTED]
    _say("The likely causes, costliest first:", "bold")
    for number, cause in enumerate(listed, 1):
        _say(f"{number:>3}. {_with_cost(cause)}")
    if rest := causes[len(listed) :]:
        _say(f"     {len(rest)} more cost {points(sum(cause.points for cause in rest))}.")
    _say()
    for number, cause in enumerate(causes if verbose else causes[:_EXPLAINED], 1):
        _say(f"{'Cause' if verbose else 'The simplest example of cause'} {number}", "bold")
        for failure in distinct(cause.failures) if verbose else [cause.example]:
            show_failure(failure)


def _with_cost(cause: Cause) -> str:
    return f"{points(cause.points)}: {printable(cause.summary)}"


def _show_version(exam: Exam) -> None:
    if exam.version:
        _say(f"Version {exam.version} of the suite, at the stage `{exam.choices.stage.value}`.")
    elif exam.choices.stage < Stage.CODE:
        _say(f"Your own programs, at the stage `{exam.choices.stage.value}`.")


def show_class(grades: Sequence[Grade], *, verbose: bool) -> None:
    for grade in grades if verbose else ():
        _say(f"== {printable(grade.name)}\n", "bold")
        if grade.results:
            show_grade(grade, verbose=True)
        else:
            _say("\n".join(map(printable, grade.problem.splitlines())))
        _say()
    rows = [("compiler", "score", "right", "costliest cause")]
    for grade in grades:
        cause = printable(grade.problem.partition("\n")[0])
        cause = cause or "".join(map(_with_cost, grade.causes[:1]))
        right = f"{grade.right}/{grade.exam.size}" if grade.is_marked else ""
        rows.append((printable(grade.name), percent(grade.score), right, cause))
    _table(rows)
    _show_version(grades[0].exam)


def _table(rows: Sequence[tuple[str, ...]]) -> None:
    """A name, some numbers, and a failure that may be too long for the line but is never cut."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for number, (name, *numbers, failure) in enumerate(rows):
        cells = [set_cell_size(name, widths[0]), *map(str.rjust, numbers, widths[1:])]
        line = Text("  ".join(cells), "bold" if not number else "red" if failure else "green")
        _say(line.append(f"  {failure}".rstrip(), "default"))
