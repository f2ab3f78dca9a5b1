"""A benchmark's results as a table, and its progress while it runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

Cell = str | int | float


class Report(NamedTuple):
    rows: list[dict[str, Cell]]
    """Those with the same `heading` stand together under it."""
    notes: list[str]
    columns: Sequence[str] = ()
    """Those to show, if not all."""

    def show(self, heading: str) -> None:
        """As Markdown when it goes to a file, to be pasted into the manual."""
        console = Console()
        columns = self.columns or [*dict.fromkeys(column for row in self.rows for column in row)]
        if not console.is_terminal:
            console = Console(width=400)
        table = Table(box=box.SIMPLE_HEAD if console.is_terminal else box.MARKDOWN)
        for index, column in enumerate(columns):
            table.add_column(column, justify="right" if index else "left", no_wrap=not index)
        for title, rows in groupby(self.rows, lambda row: row.get("heading")):
            if title:
                table.add_row(f"[bold]{title}" if console.is_terminal else f"**{title}**")
            for row in rows:
                table.add_row(*(rounded(row.get(column, "")) for column in columns))
        console.print(heading, table, *self.notes, sep="\n", highlight=False)


def rounded(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.{0 if cell >= 100 else 1 if cell >= 10 else 2}f}"
    return f"{cell:,}" if isinstance(cell, int) else cell


@contextmanager
def progress(total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call after each step. Only that draws, so as not to disturb a run."""
    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, auto_refresh=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("starting", total=total)
        yield lambda name: bar.update(task, advance=1, description=name, refresh=True)
