"""Run a compiler under valgrind or gdb, and show the lines of its own source that they blame.

One that was built with the address sanitiser cannot run under valgrind, and reports by itself.
"""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.grade.judging.comparing import crashed
from cipl.grade.judging.excerpts import brief, numbered
from cipl.grade.judging.results import Result, Symptom, Verdict, unjudged
from cipl.grade.programs.cases import Case, Sample
from cipl.grade.running.compilers import Ready, run_sample
from cipl.grade.running.endings import Ending

TOPIC = "memory"

_VALGRIND = (
    "valgrind --command-line-only=yes --fullpath-after= --num-callers=30 --vgdb=no "
    "--trace-children=yes '--trace-children-skip=/usr/*,/bin/*,*python*'"
)
_LEAKS = "--leak-check=full --show-leak-kinds=definite"
_SANITISED_LEAKS = "env ASAN_OPTIONS=detect_leaks=1"
_IS_SANITISED = re.compile(
    rb"ASan runtime does not come first|ASan cannot proceed|AddressSanitizer"
)
# Its own start-up files and downloads are switched off, since the folder is a student's.
_GDB = (
    "gdb -nx -batch -iex 'set auto-load off' -iex 'set debuginfod enabled off' "
    "-ex run -ex 'bt 30' --args"
)
_MANAGED = re.compile(r"\b(?:python[\d.]*|pypy3?|java|node)\b|\.py\b")
"""The command of a compiler that manages no memory itself, and takes minutes under valgrind."""
_SLOWER = 10
"""A compiler gets so many times its time under a tool."""
_SHOWN_FRAMES = 4
_SHOWN_FINDINGS = 5
_CHECKED_VALID, _CHECKED_INVALID = 5, 3
"""A run under valgrind takes a second, and most leaks show in any program."""

_VALGRIND_FRAME = re.compile(
    r"\s+(?:at|by) 0x\w+: (?P<function>.+?) \((?:in (?P<binary>.+)|(?P<file>.+):(?P<line>\d+))\)"
)
_SANITISER_FRAME = re.compile(
    r"^ +#\d+ 0x\w+ in (?P<function>.+?) "
    r"(?:\((?P<binary>.+?)\+0x.*|(?P<file>\S+?):(?P<line>\d+)(?::\d+)?)$",
    re.MULTILINE,
)
_GDB_FRAME = re.compile(
    r"^#\d+\s+(?:0x\w+ in )?(?P<function>\S+) \(.*?\)"
    r"(?: at (?P<file>.+):(?P<line>\d+)| from (?P<binary>.+))?$",
    re.MULTILINE,
)
_MAGIC_NUMBERS = b"\x7fELF", b"\xcf\xfa\xed\xfe"
_CRASHES = "crashes"
_KINDS = {
    "Invalid read|READ ": "reads memory that is not its own",
    "Invalid write|WRITE ": "writes to memory that is not its own",
    "(Invalid|Mismatched) free|attempting (double-)?free": "frees what is not allocated",
    "uninitialised": "uses a value that it never set",
    "overlap": "copies between strings that overlap",
    "definitely lost|Direct leak": "never frees memory that it allocates",
    "Process terminating|ERROR: AddressSanitizer": _CRASHES,
}
"""What valgrind or the sanitiser says, and what that means."""


class _Frame(NamedTuple):
    function: str
    file: str = ""
    line: int = 0
    text: str = ""

    @property
    def place(self) -> str:
        return f"in `{self.function}`" + f" ({self.file}:{self.line})" * bool(self.file)


class _Finding(NamedTuple):
    deed: str
    frames: list[_Frame]
    """The student's own, innermost first."""
    remark: str = ""

    def __str__(self) -> str:
        rows = [f"It {self.deed}{self.remark}:\n"]
        for number, frame in enumerate(self.frames[:_SHOWN_FRAMES]):
            rows.append(f"  {'called ' * bool(number)}{brief(frame.place)}\n")
            rows += [numbered(frame.line, frame.text)] if frame.text else []
        if not self.frames[0].file:
            rows.append("  Build it with `-g` to see the lines.\n")
        return "".join(rows)


def can_check() -> bool:
    return bool(shutil.which("valgrind"))


def checked_cases(cases: Sequence[Case]) -> list[Case]:
    """The topic of `--memcheck`: large valid programs, and an invalid one for each stage."""
    largest = sorted(cases, key=lambda case: case.sample.size)
    valid = {case.sample.topic: case for case in largest if not case.error}
    invalid = {case.mistakes[0].stage: case for case in largest if case.error}
    chosen = sorted(valid.values(), key=lambda case: -case.sample.size)[:_CHECKED_VALID]
    chosen += [invalid[stage] for stage in sorted(invalid)][:_CHECKED_INVALID]
    return [
        case._replace(
            sample=case.sample._replace(name=f"{TOPIC}/{case.sample.name}", topic=TOPIC),
            checks_memory=True,
        )
        for case in chosen
    ]


def judge_memory(ready: Ready, sample: Sample) -> Result:
    if _MANAGED.search(ready.command):
        return Result(sample, Verdict.RIGHT)
    ending = _run_under(f"{_VALGRIND} {_LEAKS}", ready, sample)
    if is_sanitised := _IS_SANITISED.search(ending.stdout + ending.stderr):
        ending = _run_under(_SANITISED_LEAKS, ready, sample)
    if findings := list(_findings(ending, _Sources(ready.copy))):
        symptoms = (
            Symptom(f"the compiler {f.deed} {brief(f.frames[0].place)}", "", True) for f in findings
        )
        summary = f"it {findings[0].deed} {brief(findings[0].frames[0].place)}"
        paragraphs = list(map(str, findings[:_SHOWN_FINDINGS]))
        if more := len(findings[_SHOWN_FINDINGS:]):
            paragraphs.append(f"There is a fault in {more} more place{'s' * (more > 1)}.\n")
        return Result(
            sample, Verdict.MEMORY, summary, "\n".join(paragraphs), False, tuple(symptoms)
        )
    if ending.accident:
        return crashed(sample, ending)
    if not is_sanitised and b"ERROR SUMMARY" not in ending.stderr + ending.stdout:
        return unjudged(sample, "valgrind did not run, or the command hides its report")
    return Result(sample, Verdict.RIGHT)


def with_place_of_crash(ready: Ready, result: Result) -> Result:
    """The same result, if no tool is installed or none sees the crash."""
    sample, sources = result.tried, _Sources(ready.copy)
    if _MANAGED.search(ready.command) or not sources.has_program():
        return result
    findings = list(_findings(run_sample(ready, sample), sources))
    if not findings and can_check():
        findings = list(_findings(_run_under(_VALGRIND, ready, sample), sources))
    # The last is the crash. The first may be the damage that led to it.
    findings = findings[-1:] + findings[:-1][:1]
    if not findings and shutil.which("gdb"):
        printed = _run_under(_GDB, ready, sample).stdout.decode(errors="replace")
        frames = list(filter(None, map(sources.frame, _GDB_FRAME.finditer(printed))))
        findings = [_Finding(_CRASHES, frames)] if frames else []
    if not findings:
        return result
    innermost = findings[0].frames[0]
    return result._replace(
        crash_line=innermost.place * bool(innermost.line),
        explanation="\n".join([result.explanation, *map(str, findings)]),
        symptoms=(result.symptoms[0]._replace(detail=brief(innermost.place)),),
    )


def _run_under(tool: str, ready: Ready, sample: Sample) -> Ending:
    bounds = ready.bounds._replace(seconds=ready.bounds.seconds * _SLOWER)
    return run_sample(ready.under(tool)._replace(bounds=bounds), sample)


def _findings(ending: Ending, sources: _Sources) -> Iterator[_Finding]:
    """One for each kind and place. What only a library does is not the student's fault."""
    printed = (ending.stdout + b"\n" + ending.stderr).decode(errors="replace")
    report, frame, seen = "\n".join(re.findall(r"==\d+== ?(.*)", printed)), _VALGRIND_FRAME, set()
    if sanitised := re.search(r"ERROR: (Address|Leak)Sanitizer.*", printed, re.DOTALL):
        report, frame = sanitised[0], _SANITISER_FRAME
    for paragraph in report.split("\n\n"):
        # A second stack tells where the memory was allocated or freed.
        first, *rest = re.split(r"\n (?=Address)", paragraph)
        deed = next((deed for words, deed in _KINDS.items() if re.search(words, first)), "")
        frames = list(filter(None, map(sources.frame, frame.finditer(first))))
        if deed and frames and (deed, frames[0]) not in seen:
            seen |= {(deed, frames[0]), (_CRASHES, frames[0])}
            yield _Finding(deed, frames, _remark("".join(rest)))


def _remark(about_address: str) -> str:
    if re.match(r"Address 0x[0-9a-f]{1,3} ", about_address):
        return ", through a null pointer"
    if "a block of" in about_address:
        return ", after freeing it" if "free'd" in about_address else ", outside a block"
    return ""


class _Sources:
    """The files of a compiler. It may have been built elsewhere, so paths only end alike."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, list[Path]] = {}
        for parent, _, names in os.walk(folder):
            for name in names:
                if (path := Path(parent, name)).is_file() and not path.is_symlink():
                    self._files.setdefault(name, []).append(path)

    def has_program(self) -> bool:
        """In machine code."""
        for path in chain.from_iterable(self._files.values()):
            with suppress(OSError), open(path, "rb") as file:
                if file.read(4) in _MAGIC_NUMBERS:
                    return True
        return False

    def frame(self, found: re.Match[str]) -> _Frame | None:
        """None for one in a library."""
        function, named = found["function"], PurePosixPath(found["file"] or found["binary"] or "")
        if function in ("_start", "(below main)", "???", "??"):
            return None
        if not named.name:
            return _Frame(function)
        if not (candidates := self._files.get(named.name)):
            return None
        if not found["file"]:
            return _Frame(function)
        path = max(
            sorted(candidates, key=lambda path: len(path.parts)),
            key=lambda path: sum(map(str.__eq__, path.parts[::-1], named.parts[::-1])),
        )
        line, text = int(found["line"]), ""
        with suppress(OSError, IndexError):
            text = path.read_bytes().split(b"\n")[line - 1].decode(errors="replace").strip()
        return _Frame(function, path.relative_to(self._folder).as_posix(), line, text)
