"""Which phase the compiler is in, for `--time` and for the report of an internal error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter


class Phases:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.note = ""
        """A sentence that follows the table."""
        self._current = ""
        self._mark = perf_counter()

    @contextmanager
    def __call__(self, name: str) -> Iterator[None]:
        """A phase inside another stops the clock of that one."""
        self.lap(outer := self._current)
        self._current = name
        try:
            yield
        except Exception as error:
            error.add_note(f"in the phase `{name}`")
            raise
        finally:
            self.lap(name)
            self._current = outer

    def lap(self, name: str) -> None:
        """Charge the time since the phase began, or since the last lap, to `name`."""
        before, self._mark = self._mark, perf_counter()
        if name:
            self.seconds[name] = self.seconds.get(name, 0) + self._mark - before

    def rename(self, old: str, new: str) -> None:
        times = self.seconds.copy()  # Another thread may be compiling.
        self.seconds = {new if name == old else name: time for name, time in times.items()}

    def table(self) -> str:
        rows = [f"{name:<28}{time * 1000:10.3f} ms" for name, time in self.seconds.copy().items()]
        return "".join(f"{line}\n" for line in [*rows, self.note] if line)
