"""Build a student's compiler, run it on a program, and find the TAC that it made."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.base.messages import printable
from cipl.base.source import MAX_SOURCE_BYTES
from cipl.grade.judging.verdicts import run_tac
from cipl.grade.programs.cases import EXTENSIONS, Sample, solve
from cipl.grade.running import processes, scratch
from cipl.grade.running.processes import Bounds, Ending
from cipl.grade.running.scratch import Scratch

SOURCE, OUTPUT = "{source}", "{output}"
STEM = "graded"
"""Every program gets this name, so no name of a user's ever reaches the shell."""

_STDOUT = "/"
"""Standard output, among the names of files."""
_BUILD_BOUNDS = Bounds(seconds=300, memory=4 << 30, written=scratch.MAX_BYTES)
_SHOWN_LINES = 8
_SHELL_FAILURES = (126, 127, 9009)
"""The statuses with which a shell says that it could not start a program."""

_SECTION = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*\.(?:table|code)[ \t]*(?://.*)?\r?$", re.MULTILINE)
_CODE = re.compile(rb"\.code\s+\S")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_PLAIN_WORD = re.compile(r"""(?<!\S)[^\s"'|&;<>()$%*?~=`]+(?![^\s|&;<>])""")


class Compiler(NamedTuple):
    name: str
    folder: Path
    command: str
    build: str = ""
    prints_tac: bool = False


class Unusable(Exception):
    """The compiler cannot be run at all. The message says why."""


class Ready(NamedTuple):
    """A compiler that is copied and built, and what two easy programs showed of its habits."""

    copy: Path
    command: str
    bounds: Bounds
    place: str | None = None
    """Where its TAC appears. Any other file is then a temporary one, whatever it holds."""
    success: int | None = None
    """Its exit status when all is well. That is not always 0."""


class Product(NamedTuple):
    ending: Ending
    tac: bytes
    """Empty if it made none."""
    name: str
    is_disowned: bool = False
    """Its exit status is not the one that it gives when all is well."""

    @property
    def is_accepted(self) -> bool:
        # Without its zero bytes, the UTF-16 that PowerShell's `>` writes is ASCII.
        return bool(_CODE.search(self.tac.replace(b"\0", b""))) and not self.is_disowned


def prepare(compiler: Compiler, bounds: Bounds, workplace: Path) -> Ready:
    if not os.path.isdir(compiler.folder):
        is_file = os.path.exists(compiler.folder)
        raise Unusable(f"{compiler.folder} {'is not a folder' if is_file else 'does not exist'}")
    copy = Path(tempfile.mkdtemp(dir=workplace))
    try:
        scratch.copy_folder(compiler.folder, copy)
        if compiler.build:
            _build(_for_copy(compiler.build, compiler.folder), copy)
        command = _for_copy(compiler.command, compiler.folder)
        _check_program(command, copy)
        place = _STDOUT if compiler.prints_tac else f"{STEM}.tac" if OUTPUT in command else None
        return _with_habits(Ready(copy, command, bounds, place))
    except scratch.TooLarge:
        raise Unusable(
            f"{compiler.folder} is too large to copy (over {scratch.MAX_FILES:,} files or "
            f"{scratch.MAX_BYTES >> 30} GiB): name a folder that holds only the compiler"
        ) from None
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise Unusable(f"cannot copy {error.filename or compiler.folder}: {reason}") from None


def _for_copy(command: str, folder: Path) -> str:
    """What the command names outside the copy gets its full path."""

    def adapted(word: re.Match[str]) -> str:
        path = Path(word[0])
        is_outside = path.parts[:1] == ("..",) or (
            len(path.parts) > 1 and scratch.is_left_out(folder / path.parts[0])
        )
        if is_outside and (os.path.exists(folder / path) or shutil.which(folder / path)):
            whole = os.path.abspath(folder / path)
            return f'"{whole}"' if sys.platform == "win32" else shlex.quote(whole)
        # Windows takes the `/` of `./tradutor` for the start of a flag.
        return (
            word[0].replace("/", os.sep)
            if word[0].startswith("./") or not word.start()
            else word[0]
        )

    return _PLAIN_WORD.sub(adapted, command.strip())


def _build(command: str, folder: Path) -> None:
    before = scratch.size_of(folder)
    ending = processes.run(command, folder, _BUILD_BOUNDS, lambda: scratch.size_of(folder) - before)
    if ending.status or ending.excess:
        how = ending.excess or f"failed with status {ending.status}"
        raise Unusable(f"the build {how}\n{last_words(ending)}".rstrip())


def _check_program(command: str, folder: Path) -> None:
    """Only a path is checked. A bare word may be one of the shell's own."""
    if not (first := _PLAIN_WORD.match(command)) or os.sep not in first[0]:
        return
    path = folder / first[0]
    if sys.platform == "win32":
        endings = ["", *os.environ.get("PATHEXT", "").split(os.pathsep)]
    else:
        endings = [""]
    if not any(os.path.isfile(f"{path}{ending}") for ending in endings):
        raise Unusable(f"there is no program `{first[0]}`")
    if not os.access(path, os.X_OK) and sys.platform != "win32":
        raise Unusable(f"`{first[0]}` may not be executed: use `chmod +x`")


def _with_habits(ready: Ready) -> Ready:
    def probe(body: str) -> tuple[Ending, str | None]:
        case = solve(Sample("probe.c", "", f"int main() {{\n    {body}\n    return 0;\n}}\n"))
        ending, found = _attempt(ready, case.sample)
        for place, tac in found.items():
            if case.output.strip() in run_tac(case, place, tac, ready.bounds).output:
                return ending, place
        return ending, None

    ending, place = probe("writeln(4321);")
    if not place:
        if ending.status in _SHELL_FAILURES and ending.stderr:
            raise Unusable(f"the command cannot be run\n{last_words(ending)}".rstrip())
        return ready
    # A name or a status may be different for each program.
    again, place_again = probe("writeln(876543);")
    return ready._replace(
        place=place if place == place_again else None,
        success=ending.status if ending.status == again.status else None,
    )


def compile_sample(ready: Ready, sample: Sample) -> Product:
    ending, found = _attempt(ready, sample)
    place, tac = next(iter(found.items()), (_STDOUT, b""))
    is_disowned = ready.success not in (None, ending.status)
    return Product(ending, tac, f"{STEM}.tac" if place == _STDOUT else place, is_disowned)


def _attempt(ready: Ready, sample: Sample) -> tuple[Ending, dict[str, bytes]]:
    """With everything that may be its TAC, the likeliest first."""
    suffix = PurePosixPath(sample.name).suffix
    source = STEM + (suffix if suffix in EXTENSIONS else ".c")
    command = ready.command.replace(SOURCE, source).replace(OUTPUT, f"{STEM}.tac")
    copy = _scratch_for(ready)
    try:
        (copy.folder / source).write_bytes(sample.text.encode())
        ending = processes.run(command, copy.folder, ready.bounds, copy.growth)
        places = [*(name for name in copy.written() if name != source), _STDOUT]
        found = {
            place: tac
            for place in places
            if ready.place in (None, place) and (tac := _tac_at(place, copy.folder, ending))
        }
    finally:
        copy.restore()

    def likelihood(place: str) -> tuple[bool, ...]:
        tac = found[place]
        return place != _STDOUT, bool(_CODE.search(tac)), STEM in place, b".table" in tac

    return ending, {place: found[place] for place in sorted(found, key=likelihood, reverse=True)}


def _tac_at(place: str, folder: Path, ending: Ending) -> bytes:
    if place == _STDOUT:
        start = _SECTION.search(ending.stdout)  # A tree or a table may come before it.
        return unless_empty(ending.stdout[start.start() :]) if start else b""
    with contextlib.suppress(OSError), open(folder / place, "rb") as file:
        content = file.read(MAX_SOURCE_BYTES + 1)
        is_tac = place.lower().endswith(".tac") or _SECTION.search(content)
        return unless_empty(content) if is_tac else b""
    return b""


def unless_empty(tac: bytes) -> bytes:
    """Many compilers write the names of the sections before they read the program."""
    return tac if _SECTION.sub(b"", tac).strip() else b""


_scratches: list[Scratch] = []
"""The one that this process used last."""


def _scratch_for(ready: Ready) -> Scratch:
    if not _scratches or _scratches[0].original != ready.copy:
        forget_scratch()
        _scratches.append(Scratch(ready.copy))
    return _scratches[0]


def forget_scratch() -> None:
    while _scratches:
        _scratches.pop().remove()


def last_words(ending: Ending) -> str:
    """What it printed about errors, or else the end of what it printed."""
    streams = (each[-(1 << 16) :] for each in (ending.stdout, ending.stderr))
    printed, complaints = (
        [
            line
            for line in _COLOUR.sub("", each.decode(errors="replace")).splitlines()
            if line.strip()
        ]
        for each in streams
    )
    errors = [line for line in printed if "erro" in line.lower()][:_SHOWN_LINES]
    lines = [*errors, *complaints] or printed
    return "".join(f"  {printable(line.expandtabs(4))[:200]}\n" for line in lines[-_SHOWN_LINES:])
