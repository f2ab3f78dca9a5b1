"""What one student handed in, with every archive in it unpacked."""

from __future__ import annotations

import hashlib
import os
import stat
import tempfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.grade.running import scratch
from cipl.grade.submissions import archives
from cipl.grade.submissions.archives import Allowance, LeftOut, Refused, Unsupported

MAX_NESTING = 4
"""Archives inside one another. One can be made to hold itself."""


class Part(NamedTuple):
    path: Path
    name: str = ""
    """That of a file, without what Moodle put before it. A folder has none."""


class Submission(NamedTuple):
    parts: tuple[Part, ...]
    number: str = ""
    """Moodle's ID."""
    left_out: tuple[LeftOut, ...] = ()
    """Of the class's archive."""


class Gathered(NamedTuple):
    notes: list[str]
    is_complete: bool
    """False if there is an archive that other tools may well open."""


def digest_of(submission: Submission, workplace: Path) -> str:
    """Of names and contents. Dates do not count, nor how an archive was packed."""
    top = Path(tempfile.mkdtemp(dir=workplace))
    digest = hashlib.sha256(ascii(gather(submission, top)).encode())
    for path in sorted(path for path, size in scratch.contents(top) if size is not None):
        with open(top / path, "rb") as file:
            content = hashlib.file_digest(file, "sha256").digest()
        is_executable = (top / path).stat().st_mode & stat.S_IXUSR
        digest.update(ascii((path.as_posix(), is_executable, content)).encode())
    scratch.remove_folder(top)
    return digest.hexdigest()


def gather(submission: Submission, target: Path) -> Gathered:
    """An archive becomes a folder of the same name, so a path reads `work.zip/src`."""
    for part in submission.parts:
        if part.name:
            scratch.copy_file(part.path, target / part.name)
        else:
            scratch.copy_folder(part.path, target, is_wanted=lambda n: not archives.is_litter(n))
    _compose_names(target)
    notes, is_complete = list(map(str, submission.left_out)), True
    allowance = Allowance.for_packed(scratch.size_of(target), scratch.MAX_FILES, scratch.MAX_BYTES)
    waiting = [(archive, 1) for archive in _archives_in(target)]
    for archive, nesting in waiting:  # The outer ones first.
        name = PurePosixPath(archive.relative_to(target).as_posix())
        packed = archive.replace(target.with_name(f"{target.name}.packed"))
        try:
            if nesting > MAX_NESTING:
                raise Refused(f"lies inside more than {MAX_NESTING - 1} other archives")
            left_out = archives.unpack(packed, archive, allowance)
            notes += [f"in `{name}`, {each}" for each in left_out]
            waiting += [(inner, nesting + 1) for inner in _archives_in(archive)]
        except Refused as reason:
            scratch.remove_folder(archive)
            notes.append(f"`{name}` {reason}")
            is_complete &= not isinstance(reason, Unsupported)
        packed.unlink()
    return Gathered(notes, is_complete)


def _compose_names(top: Path) -> None:
    """As they are when they come out of an archive."""
    for parent, folders, files in os.walk(top, topdown=False):
        for name in (*folders, *files):
            if not os.path.exists(better := Path(parent, archives.composed(name))):
                os.rename(Path(parent, name), better)


def _archives_in(folder: Path) -> list[Path]:
    paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sorted(filter(lambda path: archives.ENDING.search(path.name), paths))
