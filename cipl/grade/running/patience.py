"""How long to wait for a compiler. One that loops at every error would cost many minutes."""

from __future__ import annotations

import statistics

from cipl.grade.running.endings import Bounds, Ending

_FULL_WAITS = 2
_MARGIN = 50
"""The programs are all small, so no run that ends takes so many times longer than most."""
_LEAST_SECONDS = 1.0


class Patience:
    def __init__(self) -> None:
        self._hangs = 0
        self._times: list[float] = []

    def note(self, ending: Ending, seconds: float) -> None:
        if ending.timed_out:
            self._hangs += 1
        elif not ending.accident:
            self._times.append(seconds)

    def shortened(self, bounds: Bounds) -> Bounds:
        if not bounds.may_hurry or self._hangs < _FULL_WAITS or not self._times:
            return bounds
        enough = max(_LEAST_SECONDS, round(_MARGIN * statistics.median(self._times), 0))
        return bounds._replace(seconds=min(bounds.seconds, enough))
