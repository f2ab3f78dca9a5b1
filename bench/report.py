"""A benchmark's results as a table, and its progress while it runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

Cell = str | int | float


class Report(NamedTuple):
    rows: list[dict[str, Cell]]
    notes: list[str]

    def show(self, heading: str) -> None:
        """As Markdown when it goes to a file, to be pasted into the manual."""
        console = Console()
        columns = list(dict.fromkeys(column for row in self.rows for column in row))
        if not console.is_terminal:
            console = Console(width=400)
        table = Table(box=box.SIMPLE_HEAD if console.is_terminal else box.MARKDOWN)
        for index, column in enumerate(columns):
            table.add_column(column, justify="right" if index else "left", no_wrap=not index)
        for row in self.rows:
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
