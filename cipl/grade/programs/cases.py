"""The programs to grade with, and what a right compiler does with each."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from cipl.base.console import CommandError
from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.messages import render
from cipl.base.source import NOWHERE, Source, UnreadableSource, decode, read_bytes
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret
from cipl.grade.programs.subset import departures
from cipl.languages import C_IPL

SUITE = Path(__file__).with_name("suite")
TOPICS = (
    *("output", "input", "text", "arithmetic", "conversions", "comparisons", "logic", "control"),
    *("scopes", "calls", "lists", "cons", "head", "tail", "pop", "map", "filter"),
    *("lexical-errors", "syntax-errors", "name-errors", "call-errors", "type-errors"),
)
"""The folders of the suite, in the order in which a course comes to them."""

EXTENSIONS = (".c", ".cipl", ".ci")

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

    @property
    def size(self) -> int:
        """Roughly its tokens. Of two programs that fail, the smaller is the one to look at."""
        code = re.sub(r'"(?:\\.|[^"\n])*"|//.*|/\*(?s:.*?)\*/', "x", self.text)
        return len(re.findall(r"[\w.]+|\S", code))

    def compilation(self) -> Compilation:
        return Compilation(Source(self.name, self.text), C_IPL, Options(level=0))


class Case(NamedTuple):
    sample: Sample
    error: Diagnostic | None = None
    """Why a compiler must reject it."""
    output: bytes = b""
    steps: int = 0
    """How many instructions cipl's plainest TAC executes."""
    fault: Diagnostic | None = None
    """After it, the course defines nothing, so any further behaviour is right."""

    @property
    def ends(self) -> bool:
        return not self.fault or self.fault.code not in _LIMIT_CODES


def solve(sample: Sample, limits: Limits = _LIMITS, compilation: Compilation | None = None) -> Case:
    compilation = compilation or sample.compilation()
    for found in compilation.analysis.diagnostics:
        if found.severity is Severity.ERROR:
            return Case(sample, found)
    output, outcome = interpret(compilation.tac(), sample.input, limits, count=True)
    return Case(sample, None, output, outcome.steps or 0, outcome.fault)


def solve_and_review(sample: Sample) -> tuple[Case, str]:
    """With the warnings for whoever wrote the program."""
    compilation = sample.compilation()
    case = solve(sample, compilation=compilation)
    if case.error:
        found = []
    elif case.fault:
        found = [case.fault._replace(severity=Severity.WARNING)]
    else:
        found = departures(compilation.analysis, sample.input)
    hint = "the course does not define this, so a right compiler may fail this program"
    if not case.ends:
        hint = "the program is left out, because it does not end within the limits"
    found = [each._replace(hint=hint) if case.fault or each.span.line else each for each in found]
    if case.error and sample.recorded is not None:
        hint = "the program has a .out file, but a compiler must reject it"
        found.append(case.error._replace(severity=Severity.WARNING, hint=hint))
    elif sample.recorded is not None and sample.recorded != case.output:
        message = "its .out file differs from what cipl prints, and is not used"
        found.append(Diagnostic(Severity.WARNING, "", NOWHERE, message))
    return case, "".join(render(each, compilation.source) for each in found)


def suite() -> list[Sample]:
    return [
        read_sample(path, f"{topic}/{path.name}", topic)
        for topic in TOPICS
        for path in sorted((SUITE / topic).glob("*.c"))
    ]


def own_samples(places: Iterable[Path]) -> list[Sample]:
    """Files, and the programs in folders. A program's topic is the folder that it is in."""
    found: dict[Path, Sample] = {}
    for place in places:
        paths = list(_programs_in(place)) if place.is_dir() else [place]
        if not paths:
            raise CommandError(f"{place} holds no program: none ends in {', '.join(EXTENSIONS)}")
        for path in paths:
            whole = Path(os.path.abspath(path))
            found.setdefault(whole, read_sample(path, path.as_posix(), whole.parent.name))
    return list(found.values())


def _programs_in(folder: Path) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if name.lower().endswith(EXTENSIONS) and not name.startswith("."):
                yield Path(parent, name)


def read_sample(path: Path, name: str, topic: str) -> Sample:
    def text_of(path: Path) -> str:
        try:
            return Source(name, decode(read_bytes(str(path)))).text
        except UnreadableSource as error:
            raise CommandError(f"cannot read {path}: {error}") from None

    def beside(suffix: str) -> bytes | None:
        other = path.with_suffix(suffix)
        return text_of(other).encode() if other.is_file() else None

    return Sample(name, topic, text_of(path), beside(".in") or b"", beside(".out"))


def export(cases: Iterable[Case], folder: Path) -> None:
    """`NAME.out` is the output of a valid program, and `NAME.error` the error of any other."""
    files: dict[Path, bytes] = {}
    for case in cases:
        sample, path = case.sample, folder / case.sample.name
        files[path] = sample.text.encode()
        if sample.input:
            files[path.with_suffix(".in")] = sample.input
        if case.error:
            message = render(case.error, Source(path.name, sample.text))
            files[path.with_suffix(".error")] = message.encode()
        else:
            files[path.with_suffix(".out")] = case.output
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise CommandError(f"{path} exists and differs, so nothing was written")
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {(error.strerror or '').lower()}") from None
