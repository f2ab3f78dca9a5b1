"""Build a student's compiler, run it on a program, and find the TAC that it made."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.base.limits import Limits
from cipl.base.source import MAX_SOURCE_BYTES, UnreadableSource
from cipl.engines.capturing import run_tac
from cipl.grade.programs.cases import EXTENSIONS, Sample
from cipl.grade.running import processes, scratch
from cipl.grade.running.endings import (
    CODE,
    SECTION,
    Bounds,
    Ending,
    Product,
    last_words,
    lines_of,
    quotation,
    unless_empty,
    without_colours,
)
from cipl.grade.running.patience import Patience
from cipl.grade.running.scratch import Scratch
from cipl.systems.shells import shell
from cipl.tac.reader import TacSource, read_tac

SOURCE, OUTPUT = "{source}", "{output}"
STEM = "graded"
"""Every program gets this name, so no name of a user's ever reaches the shell."""

_STDOUT = "/"
"""Standard output, among the names of files."""
_BUILD_SECONDS = 300
_BUILD_MEMORY = 4 << 30
_PROBE_LIMITS = Limits(steps=100_000, output=1 << 16)

_BUILD_ERROR = re.compile(
    r"^(?!.*\b(?:warning|note):)(?! +\d* \|)"  # Neither a warning nor a quoted line of source.
    r".*(?:\berror\b[:\[]|Error:|undefined reference|multiple definition|Undefined symbols"
    r"|\*\*\*|not found|No such file|cannot |can't |\.l:\d+: )"
)
_SHOWN_LINES = 8
_PROGRAM = re.compile(
    r"(?:^|[|&;(])\s*(?:\w+=\S*\s+)*(?!(?:cd|echo|cat|cp|mkdir|rm)\s|\w+=)(?=[^\s|&;(])"
)
"""Ends where the compiler's name starts, as in `echo {source} | ./a.out`."""
_PLAIN_WORD = re.compile(r"""(?<!\S)[^\s"'|&;<>()$%*?~=`]+(?![^\s|&;<>])""")


class Compiler(NamedTuple):
    name: str
    folder: Path
    command: str
    build: str = ""
    prints_tac: bool = False
    error_pattern: str = ""
    """Matches its error messages, with the line in a group. Without it, probes find that out."""


class Unusable(Exception):
    """The compiler cannot be run at all. The message says why."""


class BuildFailed(Unusable):
    pass


class Undecided(Unusable):
    """That may be no fault of the student's, so there is no mark."""


class Ready(NamedTuple):
    """A compiler that is copied and built, and what two easy programs showed of its habits."""

    copy: Path
    command: str
    bounds: Bounds
    place: str | None = None
    """Where its TAC appears. Any other file is then a temporary one, whatever it holds."""
    success: int | None = None
    """Its exit status when all is well. That is not always 0."""

    def under(self, tool: str) -> Ready:
        """The same, with a command such as `valgrind -q` before the compiler's name."""
        start = found.end() if (found := _PROGRAM.search(self.command)) else 0
        return self._replace(command=f"{self.command[:start]}{tool} {self.command[start:]}")


def prepare(compiler: Compiler, bounds: Bounds, workplace: Path) -> Ready:
    if not os.path.isdir(compiler.folder):
        is_file = os.path.exists(compiler.folder)
        raise Unusable(f"{compiler.folder} {'is not a folder' if is_file else 'does not exist'}")
    copy = Path(tempfile.mkdtemp(dir=workplace))
    with copying(compiler.folder):
        scratch.copy_folder(compiler.folder, copy)
        if compiler.build:
            ending = run_build(_for_copy(compiler.build, compiler.folder), copy, bounds)
            if failure := build_failure(ending):
                raise failure
        return ready_in(copy, compiler, bounds)


def ready_in(copy: Path, compiler: Compiler, bounds: Bounds) -> Ready:
    """For a compiler that has been built in `copy`."""
    command = _for_copy(compiler.command, compiler.folder)
    if (first := _PLAIN_WORD.match(command)) and (obstacle := shell.obstacle(first[0], copy)):
        raise Unusable(obstacle)
    place = _STDOUT if compiler.prints_tac else f"{STEM}.tac" if OUTPUT in command else None
    return _with_habits(Ready(copy, command, bounds, place))


@contextlib.contextmanager
def copying(folder: Path | str) -> Iterator[None]:
    """Whatever goes wrong with the files in there is the problem of one compiler."""
    try:
        yield
    except scratch.TooLarge:
        raise Unusable(
            f"{folder} is too large to copy (over {scratch.MAX_FILES:,} files or "
            f"{scratch.MAX_BYTES >> 30} GiB): name a folder that holds only the compiler"
        ) from None
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise Unusable(f"cannot copy {error.filename or folder}: {reason}") from None


def _for_copy(command: str, folder: Path) -> str:
    """What the command names outside the copy gets its full path."""

    def adapted(word: re.Match[str]) -> str:
        path = Path(word[0])
        is_outside = path.parts[:1] == ("..",) or (
            len(path.parts) > 1 and scratch.is_left_out(folder / path.parts[0])
        )
        if is_outside and (os.path.exists(folder / path) or shutil.which(folder / path)):
            return shell.quoted(os.path.abspath(folder / path))
        # Windows takes the `/` of `./tradutor` for the start of a flag.
        return (
            word[0].replace("/", os.sep)
            if word[0].startswith("./") or not word.start()
            else word[0]
        )

    return _PLAIN_WORD.sub(adapted, command.strip())


def run_build(command: str, copy: Path, bounds: Bounds, seconds: float = _BUILD_SECONDS) -> Ending:
    before = scratch.size_of(copy)
    bounds = Bounds(seconds, _BUILD_MEMORY, scratch.MAX_BYTES, bounds.sandbox)
    return processes.run(command, copy, bounds, lambda: scratch.size_of(copy) - before)


def build_failure(ending: Ending) -> BuildFailed | None:
    """Its first line has the first error, since the later ones mostly follow from that."""
    if not ending.status and not ending.excess:
        return None
    how = f"the build {ending.excess or f'failed with status {ending.status}'}"
    lines = lines_of(ending.stderr + b"\n" + ending.stdout)
    errors = (n for n, line in enumerate(lines) if _BUILD_ERROR.search(line[:500]))
    if ending.excess or (first := next(errors, None)) is None:
        return BuildFailed(f"{how}\n{last_words(ending)}".rstrip())
    shown = quotation(lines[first : first + _SHOWN_LINES])
    return BuildFailed(f"{how}: {shown.strip().splitlines()[0]}\n{shown}".rstrip())


def _with_habits(ready: Ready) -> Ready:
    def probe(number: int) -> tuple[Ending, str | None]:
        text = f"int main() {{\n    writeln({number});\n    return 0;\n}}\n"
        ending, found = _attempt(ready, Sample("probe.c", "", text))
        right = (place for place, tac in found.items() if b"%d" % number in _output_of(tac))
        return ending, next(right, None)

    ending, place = probe(4321)
    if not place:
        if ending.status in shell.NOT_STARTED and ending.stderr:
            raise Unusable(_why_not_started(ending, ready))
        return ready
    # A name or a status may be different for each program.
    again, place_again = probe(876543)
    return ready._replace(
        place=place if place == place_again else None,
        success=ending.status if ending.status == again.status else None,
    )


def _output_of(tac: bytes) -> bytes:
    with contextlib.suppress(UnreadableSource):
        if program := read_tac(TacSource("probe.tac", tac)).program:
            return run_tac(program, b"", _PROBE_LIMITS).output
    return b""


def _why_not_started(ending: Ending, ready: Ready) -> str:
    said = last_words(ending)
    hint = "  The sandbox hides all but its folder and the system's programs.\n"
    first = said.strip().partition("\n")[0]
    return f"the command cannot be run: {first}\n{said}{hint * bool(ready.bounds.sandbox)}".rstrip()


def run_sample(ready: Ready, sample: Sample) -> Ending:
    with _compiled(ready, sample) as (ending, _):
        return ending


def compile_sample(ready: Ready, sample: Sample) -> Product:
    ending, found = _attempt(ready, sample)
    place, tac = next(iter(found.items()), (_STDOUT, b""))
    is_disowned = ready.success not in (None, ending.status)
    return Product(ending, tac, f"{STEM}.tac" if place == _STDOUT else place, is_disowned)


@contextlib.contextmanager
def _compiled(ready: Ready, sample: Sample) -> Iterator[tuple[Ending, Scratch]]:
    """With the folder as the compiler has left it."""
    source = _source_name(sample)
    command = ready.command.replace(SOURCE, source).replace(OUTPUT, f"{STEM}.tac")
    copy, patiences = _bench_for(ready)
    patience = patiences.setdefault(ready.command, Patience())
    try:
        (copy.folder / source).write_bytes(sample.text.encode())
        bounds, start = patience.shortened(ready.bounds), time.monotonic()
        ending = processes.run(command, copy.folder, bounds, copy.growth)
        patience.note(ending, time.monotonic() - start)
        yield ending, copy
    finally:
        copy.restore()


def _source_name(sample: Sample) -> str:
    suffix = PurePosixPath(sample.name).suffix
    return STEM + (suffix if suffix in EXTENSIONS else ".c")


def _attempt(ready: Ready, sample: Sample) -> tuple[Ending, dict[str, bytes]]:
    """With everything that may be its TAC, the likeliest first."""
    with _compiled(ready, sample) as (ending, copy):
        places = [*(name for name in copy.written() if name != _source_name(sample)), _STDOUT]
        found = {
            place: tac
            for place in places
            if ready.place in (None, place) and (tac := _tac_at(place, copy.folder, ending))
        }

    def likelihood(place: str) -> tuple[bool, ...]:
        tac = found[place]
        return place != _STDOUT, bool(CODE.search(tac)), STEM in place, b".table" in tac

    return ending, {place: found[place] for place in sorted(found, key=likelihood, reverse=True)}


def _tac_at(place: str, folder: Path, ending: Ending) -> bytes:
    if place == _STDOUT:
        printed = without_colours(ending.stdout)
        start = SECTION.search(printed)  # A tree or a table may come before it.
        return unless_empty(printed[start.start() :]) if start else b""
    with contextlib.suppress(OSError), open(folder / place, "rb") as file:
        content = file.read(MAX_SOURCE_BYTES + 1)
        is_tac = place.lower().endswith(".tac") or SECTION.search(content)
        return unless_empty(content) if is_tac else b""
    return b""


class _Bench(NamedTuple):
    copy: Scratch
    patiences: dict[str, Patience]
    """By the command, as valgrind makes everything slow."""


_benches: list[_Bench] = []
"""For the compiler that this process ran last."""


def _bench_for(ready: Ready) -> _Bench:
    if not _benches or _benches[0].copy.original != ready.copy:
        forget_scratch()
        _benches.append(_Bench(Scratch(ready.copy), {}))
    return _benches[0]


def forget_scratch() -> None:
    while _benches:
        _benches.pop().copy.remove()
