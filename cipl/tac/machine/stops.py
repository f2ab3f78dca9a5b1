"""The ways in which a program stops before its last instruction."""

from __future__ import annotations

from collections import Counter

from cipl.base.faults import Fault
from cipl.base.tuples import NamedTuple
from cipl.tac.problems import Problem


class Backtrace(NamedTuple):
    position: int
    callers: Counter[int]
    """How many calls in progress each position has made, innermost first."""


class Stop(Exception):
    """A fault, still without its position."""

    def __init__(self, reason: Fault | Problem, /, **blanks: object) -> None:
        self.reason = reason
        self.blanks = blanks
        self.backtrace: Backtrace | None = None
        """Set on the way out of translated code. Without it, the stepper's frames tell."""

    @property
    def message(self) -> str:
        return self.reason.message.format(**self.blanks)


class Exit(Exception):
    def __init__(self, status: int = 0) -> None:
        self.status = status


class CompilerBug(Exception):
    """Emitted TAC is malformed, mixes types or breaks a rule of the machine."""
