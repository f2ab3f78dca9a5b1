"""Which phase the compiler is in, for `--time` and for the report of an internal error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter


class Phases:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._mark = perf_counter()

    @contextmanager
    def __call__(self, name: str) -> Iterator[None]:
        self._mark = perf_counter()
        try:
            yield
        except Exception as error:
            error.add_note(f"in the phase `{name}`")
            raise
        finally:
            self.lap(name)

    def lap(self, name: str) -> None:
        """Charge the time since the phase began, or since the last lap, to `name`."""
        before, self._mark = self._mark, perf_counter()
        self.seconds[name] = self.seconds.get(name, 0) + self._mark - before

    def table(self) -> str:
        return "".join(f"{name:<28}{time * 1000:10.3f} ms\n" for name, time in self.seconds.items())
