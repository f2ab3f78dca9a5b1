"""Show how far a run has come, on standard error: a bar in a terminal, and lines in a pipe."""

from __future__ import annotations

import contextlib
import sys
import time
from typing import Self

from rich import progress
from rich.console import Console

from cipl.base.messages import printable
from cipl.grade.classes.records import Record
from cipl.grade.reports.wording import percent

_SILENT_SECONDS = 15
"""In a pipe, a line after so long shows that the run is alive."""


class Progress:
    def __init__(self, students: int, programs: int) -> None:
        self._students, self._programs = students, programs
        self.finished, self._last_line = 0, time.monotonic()
        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            disable=not sys.stderr.isatty(),
        )
        self._task = self._bar.add_task("preparing", total=students * programs)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._bar.stop()

    def advance(self, name: str, programs: int) -> None:
        done = self.finished * self._programs + programs
        self._bar.update(self._task, description=printable(name)[:30], completed=done)
        if (
            self._bar.disable
            and programs > 1
            and time.monotonic() > self._last_line + _SILENT_SECONDS
        ):
            self._say(f"{name}: {programs} of {self._programs} programs")

    def finish(self, record: Record) -> None:
        self.finished += 1
        grade = record.grade
        outcome = grade.problem.partition("\n")[0] or percent(grade.score)
        self._say(f"[{self.finished}/{self._students}] {grade.name}: {outcome}")
        for note in [each.summary for each in grade.causes[:1] if grade.problem] + [*record.notes]:
            self._say(f"    {note}")

    def _say(self, line: str) -> None:
        self._last_line = time.monotonic()
        with contextlib.suppress(OSError):  # The marks matter more than a reader who has left.
            print(printable(line), file=sys.stderr, flush=True)
