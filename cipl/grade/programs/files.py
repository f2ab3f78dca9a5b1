"""Programs as files: read those of a folder, and write the suite out."""

from __future__ import annotations

import codecs
import os
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from cipl.base.console import CommandError
from cipl.base.messages import render
from cipl.base.source import Source, UnreadableSource, decode, read_bytes
from cipl.grade.programs.cases import EXTENSIONS, Case, Sample
from cipl.grade.programs.stages import Stage
from cipl.languages import C_IPL, language_for

_INPUT = ".in", ".input", ".stdin", ".entrada"
_OUTPUT = ".out", ".output", ".stdout", ".expected", ".saida"
_ERRORS, _REPAIRED = (".error",), (".repaired",)


def own_samples(places: Iterable[Path], stage: Stage = Stage.CODE) -> list[Sample]:
    """Files, and the programs in folders. A program's topic is the folder that it is in."""
    # Only C-IPL has the stage `code`, and a folder may well hold the `.l` of a lexer.
    extensions = tuple(
        each for each in EXTENSIONS if stage < Stage.CODE or language_for(f"a{each}") is C_IPL
    )
    found: dict[Path, Sample] = {}
    for place in places:
        files = list(_programs_in(place, extensions)) if place.is_dir() else [(place, None)]
        if not files:
            raise CommandError(f"{place} holds no program: none ends in {', '.join(extensions)}")
        for path, neighbours in files:
            whole = Path(os.path.abspath(path))
            sample = read_sample(path, path.as_posix(), whole.parent.name, neighbours)
            found.setdefault(whole, sample)
    return list(found.values())


def _programs_in(folder: Path, extensions: tuple[str, ...]) -> Iterator[tuple[Path, list[str]]]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(files):
            # Notepad adds a `.txt`, and Windows then hides it.
            if name.lower().removesuffix(".txt").endswith(extensions) and not name.startswith("."):
                yield Path(parent, name), files


def read_sample(
    path: Path, name: str, topic: str, neighbours: Sequence[str] | None = None
) -> Sample:
    """`neighbours` are the names in its folder, if those are at hand."""
    try:
        content = read_bytes(str(path))
        text = _text_of(content)
    except UnreadableSource as error:
        raise CommandError(f"cannot read {path}: {error}") from None
    beside = _Beside(path, neighbours)
    input, recorded, repaired = map(beside.read, (_INPUT, _OUTPUT, _REPAIRED))
    is_unicode = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return Sample(
        name,
        topic,
        text,
        (input or "").encode(),
        None if recorded is None else recorded.encode(),
        repaired=repaired,
        is_meant_invalid=bool(beside.named(_ERRORS + _REPAIRED)),
        is_latin=not is_unicode and decode(content).encode() != content,
        remarks=tuple(beside.remarks),
    )


def _text_of(content: bytes) -> str:
    return Source("", decode(content)).text


class _Beside:
    """The files that belong to `a.c`, such as `a.in`, `A.IN`, `a.c.in` and `a.in.txt`."""

    def __init__(self, program: Path, names: Sequence[str] | None) -> None:
        if names is None:
            names = []
            with suppress(OSError):
                names = os.listdir(program.parent)
        whole = _plain(program.name)
        self._program = program
        self._starts = os.path.splitext(whole)[0], whole
        self._names = [name for name in names if _plain(name).startswith(self._starts)]
        self.remarks: list[str] = []

    def named(self, suffixes: Sequence[str]) -> list[Path]:
        """The plainest name first."""
        wanted = [start + suffix for suffix in suffixes for start in self._starts]
        names = sorted(
            (not name.startswith(self._program.stem), wanted.index(_plain(name)), len(name), name)
            for name in self._names
            if _plain(name) in wanted
        )
        paths = (self._program.with_name(name) for *_, name in names)
        return [path for path in paths if path.is_file()]

    def read(self, suffixes: Sequence[str]) -> str | None:
        texts = {}
        for path in self.named(suffixes):
            try:
                texts[path.name] = _text_of(read_bytes(str(path)))
            except UnreadableSource as error:
                if suffixes is not _OUTPUT:  # That may be the `a.out` of a C compiler.
                    raise CommandError(f"cannot read {path}: {error}") from None
                self.remarks.append(f"{path.name} is not used, as {error}")
        used = next(iter(texts), "")
        self.remarks += [
            f"{name} is not used, as {used} is" for name in texts if texts[name] != texts[used]
        ]
        return texts.get(used)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().removesuffix(".txt")


def export(cases: Iterable[Case], folder: Path) -> None:
    """`NAME.out` is the output of a valid program, and `NAME.error` the errors of any other."""
    files: dict[Path, bytes] = {}
    for case in cases:
        sample, path = case.sample, folder / case.sample.name
        files[path] = sample.text.encode()
        if sample.input:
            files[path.with_suffix(".in")] = sample.input
        if sample.repaired is not None:
            files[path.with_suffix(".repaired")] = sample.repaired.encode()
        if case.error:
            source = Source(path.name, sample.text)
            messages = "".join(render(mistake.error, source) for mistake in case.mistakes)
            files[path.with_suffix(".error")] = messages.encode()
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
