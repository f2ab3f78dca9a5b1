"""Programs as files: read those of a folder, and write the suite out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from cipl.base.console import CommandError
from cipl.base.messages import render
from cipl.base.source import Source, UnreadableSource, decode, read_bytes
from cipl.grade.programs.cases import EXTENSIONS, Case, Sample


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
