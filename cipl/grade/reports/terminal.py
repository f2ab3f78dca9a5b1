"""Show progress and grades in a terminal."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from cipl.base.messages import printable
from cipl.grade.judging.grades import Grade
from cipl.grade.judging.results import Result
from cipl.grade.reports.wording import described, distinct, heading, percent

_EXPLAINED = 3
"""More would scroll away, and one mistake usually causes many failures."""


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
    failures = distinct(grade.failures)
    failing = sorted(
        (topic for topic in grade.topics if topic.failures),
        key=lambda topic: topic.failures[0].sample.size,
    )
    # The simplest of each topic comes before a second one of any.
    shown = list(dict.fromkeys([*(topic.failures[0] for topic in failing), *failures]))
    for result in shown if verbose else shown[:_EXPLAINED]:
        show_failure(result)
    if len(grade.results) < grade.exam.size and not grade.problem:
        _say(
            f"Stopped at the first failure, after {grade.right} right of {grade.exam.size}.", "bold"
        )
        return
    rows = [("topic", "right", "simplest failure" if failing else "")]
    for topic in [*failing, *(each for each in grade.topics if not each.failures)]:
        simplest = heading(topic.failures[0]) if topic.failures else ""
        rows.append((printable(topic.name), f"{topic.right}/{topic.programs}", simplest))
    _table(rows)
    _say()
    for verdict, times in Counter(each.verdict for each in grade.failures).most_common():
        _say(f"{times:>5}  {verdict.words}")
    if len(shown) > _EXPLAINED and not verbose:
        _say(f"--verbose explains all {len(shown)} different failures.")
    if grade.problem:
        _say(f"{grade.problem[0].upper()}{grade.problem[1:]}.", "red")
    total = f"{grade.right} of {grade.exam.size} right: {percent(grade.score)}"
    _say(total, "bold green" if grade.is_perfect else "bold")


def show_class(grades: Sequence[Grade], *, verbose: bool) -> None:
    for grade in grades if verbose else ():
        _say(f"== {printable(grade.name)}\n", "bold")
        if grade.results:
            show_grade(grade, verbose=True)
        else:
            _say("\n".join(map(printable, grade.problem.splitlines())))
        _say()
    rows = [("compiler", "score", "right", "simplest failure")]
    for grade in grades:
        simplest = printable(grade.problem.partition("\n")[0])
        simplest = simplest or "".join(map(heading, grade.failures[:1]))
        right = f"{grade.right}/{grade.exam.size}"
        rows.append((printable(grade.name), percent(grade.score), right, simplest))
    _table(rows)


def _table(rows: Sequence[tuple[str, ...]]) -> None:
    """A name, some numbers, and a failure that may be too long for the line but is never cut."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for number, (name, *numbers, failure) in enumerate(rows):
        cells = [set_cell_size(name, widths[0]), *map(str.rjust, numbers, widths[1:])]
        line = Text("  ".join(cells), "bold" if not number else "red" if failure else "green")
        _say(line.append(f"  {failure}".rstrip(), "default"))
