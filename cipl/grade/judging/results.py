"""What came of giving one program to one compiler."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from cipl.base.messages import printable
from cipl.grade.programs.cases import Sample


class Verdict(Enum):
    """Its name in reports, and its words for people."""

    RIGHT = "right", "right"
    WRONG_OUTPUT = "wrong-output", "wrong output"
    REJECTED = "rejected-valid", "rejected a valid program"
    ACCEPTED = "accepted-invalid", "accepted an invalid program"
    CRASHED = "compiler-failed", "the compiler crashed or hung"
    MALFORMED = "malformed-tac", "malformed TAC"
    FAULTED = "tac-failed", "the TAC faulted or ran on"
    UNPORTABLE = "unportable", "right here, but the reference would warn or refuse"
    WRONG_LINE = "wrong-line", "reported an error on the wrong line"
    MISSED = "missed-error", "reported only some of the errors"
    MEMORY = "memory-error", "the compiler leaked or misused memory"

    def __init__(self, key: str, words: str) -> None:
        self.key = key
        self.words = words


VERDICTS = {verdict.key: verdict for verdict in Verdict}


class Symptom(NamedTuple):
    """How a failure looks."""

    clause: str
    """It completes "In 5 programs, ...", and is the same for failures that look alike."""
    detail: str = ""
    is_telling: bool = False
    """One mistake is behind all that look like this. Many can be behind a wrong value."""
    gist: str = ""
    """Of the compiler's own message, without what differs from one program to the next."""


class Result(NamedTuple):
    sample: Sample
    verdict: Verdict
    summary: str = ""
    explanation: str = ""
    timed_out: bool = False
    symptoms: tuple[Symptom, ...] = ()
    """The gravest first."""
    opcodes: tuple[str, ...] = ()
    """Those in its TAC."""
    is_of_twin: bool = False
    """The program was rightly rejected, but its repaired twin failed in this way."""
    is_signalled: bool = False
    """The compiler was ended by a signal or a sanitiser, so a tool can say where."""
    crash_line: str = ""
    """In the compiler's own source, once a debugger has said it."""
    is_judged: bool = True
    """False if the grader failed on it, or was killed."""

    @property
    def tried(self) -> Sample:
        """The program that the verdict is about."""
        return (self.is_of_twin and self.sample.twin) or self.sample

    @property
    def is_right(self) -> bool:
        return self.verdict is Verdict.RIGHT


def unjudged(sample: Sample, reason: str) -> Result:
    reason = printable(reason)
    symptom = Symptom(f"there is no verdict, as {reason}", "", True)
    explanation = f"There is no verdict, as {reason}.\n"
    return Result(
        sample, Verdict.CRASHED, reason, explanation, symptoms=(symptom,), is_judged=False
    )
