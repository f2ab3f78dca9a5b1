"""The programs to grade with, and what a right compiler does with each."""

from __future__ import annotations

import re
from typing import NamedTuple

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret
from cipl.grade.programs.stages import Mistake, mistakes_of
from cipl.languages import LANGUAGES, Language, language_for

EXTENSIONS = (*(extension for each in LANGUAGES for extension in each.extensions), ".ci")

_LIMITS = Limits(steps=50_000_000)
"""Seconds on the TAC machine. Steps and not time, so that every computer keeps the same tests."""
_LIMIT_CODES = {each.code for each in (Fault.STEP_LIMIT, Fault.STACK_OVERFLOW, Fault.OUT_OF_MEMORY)}


class Sample(NamedTuple):
    """A program and its input."""

    name: str
    topic: str
    text: str
    input: bytes = b""
    recorded: bytes | None = None
    """The output that its author expects."""
    is_generated: bool = False
    repaired: str | None = None
    """The text of an invalid program without its mistakes."""
    is_meant_invalid: bool = False
    """Its author has said so, with a file beside it."""
    is_latin: bool = False
    """Its file is in Windows-1252, so a compiler that reads that file prints in it too."""
    remarks: tuple[str, ...] = ()
    """What is odd about the files beside it."""

    @property
    def size(self) -> int:
        """Roughly its tokens. Of two programs that fail, the smaller is the one to look at."""
        code = re.sub(r'"(?:\\.|[^"\n])*"|//.*|/\*(?s:.*?)\*/', "x", self.text)
        return len(re.findall(r"[\w.]+|\S", code))

    @property
    def language(self) -> Language:
        return language_for(self.name, text=self.text)

    @property
    def twin(self) -> Sample | None:
        if self.repaired is None:
            return None
        return Sample(self.name, self.topic, self.repaired, self.input)

    def compilation(self) -> Compilation:
        return Compilation(Source(self.name, self.text), self.language, Options(level=0))


class Case(NamedTuple):
    sample: Sample
    mistakes: tuple[Mistake, ...] = ()
    output: bytes = b""
    steps: int = 0
    """How many instructions cipl's plainest TAC executes."""
    fault: Diagnostic | None = None
    """After it, the course defines nothing, so any further behaviour is right."""
    ignores_trailing_blanks: bool = False
    checks_memory: bool = False
    """Only what valgrind finds in the compiler counts."""

    @property
    def error(self) -> Diagnostic | None:
        """Why a compiler must reject it."""
        return self.mistakes[0].error if self.mistakes else None

    @property
    def ends(self) -> bool:
        return not self.fault or self.fault.code not in _LIMIT_CODES

    @property
    def is_usable(self) -> bool:
        """It ends, and it has an input if it reads. Without that, any compiler would pass it."""
        reads_too_much = self.fault and self.fault.code == Fault.END_OF_INPUT.code
        return self.ends and not (reads_too_much and not self.sample.input)


def check(sample: Sample, compilation: Compilation | None = None) -> Case:
    """Without running it, which is enough for a stage that makes no code."""
    return Case(sample, mistakes_of((compilation or sample.compilation()).analysis))


def solve(sample: Sample, limits: Limits = _LIMITS, compilation: Compilation | None = None) -> Case:
    compilation = compilation or sample.compilation()
    if (case := check(sample, compilation)).mistakes:
        return case
    output, outcome = interpret(compilation.tac(), sample.input, limits, count=True)
    return Case(sample, (), output, outcome.steps or 0, outcome.fault)
