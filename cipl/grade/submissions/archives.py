"""Unpack a zip file or a tarball that anybody may have made.

Only plain files and folders are ever created, so no path and no link can lead outside.
"""

from __future__ import annotations

import bz2
import contextlib
import errno
import gzip
import io
import lzma
import os
import posixpath
import re
import shutil
import stat
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from cipl.grade.running import scratch

ENDING = re.compile(r"\.(zip|rar|7z|tgz|tbz2?|txz|tar(\.\w+)?)$", re.IGNORECASE)

# Source code shrinks to about a tenth when it is packed. A bomb shrinks to a thousandth or less.
MAX_GROWTH = 100
FREE_BYTES = 50 << 20
"""So much may come out of an archive of any size."""

_LITTER = re.compile(r"__MACOSX|\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.git|\.hg|\.svn")
_NOT_ON_WINDOWS = re.compile(r'[\0-\x1f:*?"<>|]')
_COMPRESSIONS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_OTHER_FORMATS = {b"Rar!": "RAR", b"7z\xbc\xaf": "7-Zip", b"\x28\xb5\x2f\xfd": "Zstandard"}
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
    *(EOFError, ValueError, OverflowError, RecursionError, OSError),
)
_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800
_LONGEST_LINK = 4096


class Refused(Exception):
    """The message says why, and follows the archive's name."""


class Unsupported(Refused):
    """There may be nothing wrong with it."""


class LeftOut(NamedTuple):
    path: PurePosixPath
    reason: str

    def __str__(self) -> str:
        return f"`{str(self.path)[-200:]}` was left out: {self.reason}"


@dataclass
class Allowance:
    """What may still be unpacked. Archives inside one another share it."""

    files: int
    size: int

    def __post_init__(self) -> None:
        self._too_many = f"holds more than the limit of {self.files:,} files"
        self._too_large = f"unpacks to more than its limit of {self.size >> 20:,} MiB"

    @classmethod
    def for_packed(cls, size: int, most_files: int, most_bytes: int) -> Allowance:
        return cls(most_files, min(most_bytes, FREE_BYTES + MAX_GROWTH * size))

    def spend(self, files: int, size: int) -> None:
        if files > self.files or size > self.size:
            raise Refused(self._too_many if files > self.files else self._too_large)
        self.files -= files
        self.size -= size


class _Member(NamedTuple):
    name: str
    mode: int
    content: Callable[[], IO[Any] | None] | None = None
    """None for a folder or a link."""
    link: str | None = None
    """From the top of the archive."""
    flaw: str = ""


def is_litter(name: str) -> bool:
    """What a Mac, Windows or git adds to a folder."""
    return bool(_LITTER.fullmatch(name))


def is_archive(path: Path) -> bool:
    if os.path.isfile(path):  # What is read from a pipe would be lost.
        with contextlib.suppress(OSError), open(path, "rb") as file:
            return file.read(8).startswith((b"PK\3\4", *_COMPRESSIONS, *_OTHER_FORMATS))
    return False


def composed(name: str) -> str:
    """A Mac writes `ã` as two characters, and other systems as one."""
    spelt = name.encode(errors="surrogateescape")
    try:
        return unicodedata.normalize("NFC", spelt.decode())
    except UnicodeError:
        return spelt.decode("cp1252", "replace")


def unpack(archive: Path, target: Path, allowance: Allowance) -> list[LeftOut]:
    """The content tells the format, since people rename archives."""
    try:
        with open(archive, "rb") as file:
            start = file.read(8)
        for mark, name in _OTHER_FORMATS.items():
            if start.startswith(mark):
                raise Unsupported(f"is a {name} archive: unpack it, or ask for a zip file")
        is_zip = start.startswith(b"PK")
        members = _of_zip(archive, allowance) if is_zip else _of_tar(archive, start, allowance)
        target.mkdir(exist_ok=True)
        return _write(members, target, allowance)
    except NotImplementedError:
        raise Unsupported("is packed by a method that Python lacks: unpack it yourself") from None
    except UnicodeEncodeError:
        raise Unsupported("has a name that this locale cannot spell: set PYTHONUTF8=1") from None
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise Unsupported(f"cannot be unpacked: {str(error.strerror).lower()}") from None
        raise Refused("is damaged, or is neither a zip file nor a tarball") from None


def _write(members: Iterator[_Member], target: Path, allowance: Allowance) -> list[LeftOut]:
    left_out, links = [], []
    for member in members:
        path = _path_of(member.name)
        if any(map(is_litter, path.parts)) or not path.parts:
            continue
        if flaw := member.flaw or _flaw_of(path):
            left_out.append(LeftOut(path, flaw))
        elif member.link is not None:
            links.append((path, _path_of(posixpath.normpath(member.link))))
        elif not _created(member, target / path):
            left_out.append(LeftOut(path, "its name is taken, or too long"))
    for path, goal in links:
        with contextlib.suppress(OSError):
            if not _flaw_of(goal) and (facts := (target / goal).stat()).st_mode & stat.S_IFREG:
                allowance.spend(1, facts.st_size)
                copy = _Member("", facts.st_mode, partial(open, target / goal, "rb"))
                if path != goal and _created(copy, target / path):
                    continue
        left_out.append(LeftOut(path, "it is a link, and not to a file in the archive"))
    return left_out


def _path_of(name: str) -> PurePosixPath:
    """Some programs on Windows write `\\` between folders."""
    return PurePosixPath(_NOT_ON_WINDOWS.sub("_", composed(name).replace("\\", "/")))


def _flaw_of(path: PurePosixPath) -> str:
    if path.is_absolute() or any(not part.strip(". ") for part in path.parts):
        return "its path leads out of the archive"
    return "it lies too deep" if len(path.parts) > scratch.MAX_DEPTH else ""


def _created(member: _Member, path: Path) -> bool:
    try:
        (path.parent if member.content else path).mkdir(parents=True, exist_ok=True)
        file = path.open("wb") if member.content else None
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        return False
    if file and member.content:
        with file, member.content() or io.BytesIO() as content:
            shutil.copyfileobj(content, file)
        path.chmod(0o755 if member.mode & stat.S_IXUSR else 0o644)
    return True


def _of_zip(archive: Path, allowance: Allowance) -> Iterator[_Member]:
    """`zipfile` gives no more bytes than the index promises, so the index is checked first."""

    def is_bomb(entry: zipfile.ZipInfo) -> bool:
        return entry.file_size > FREE_BYTES + MAX_GROWTH * entry.compress_size

    with zipfile.ZipFile(archive) as packed:
        entries = [e for e in packed.infolist() if not any(map(is_litter, e.filename.split("/")))]
        if any(entry.flag_bits & _ENCRYPTED for entry in entries):
            raise Unsupported("has a password: unpack it yourself")
        allowance.spend(len(entries), sum(e.file_size for e in entries if not is_bomb(e)))
        for entry in entries:
            name, mode = _name_in_zip(entry), entry.external_attr >> 16
            if is_bomb(entry):
                flaw = f"it would swell to {entry.file_size >> 20:,} MiB, which is over the limit"
                yield _Member(name, mode, flaw=flaw)
            elif stat.S_ISLNK(mode):
                with packed.open(entry) as content:
                    goal = content.read(_LONGEST_LINK).decode(errors="replace")
                yield _Member(name, mode, link=posixpath.join(posixpath.dirname(name), goal))
            elif name.endswith(("/", "\\")):
                yield _Member(name, mode)
            else:
                yield _Member(name, mode, partial(packed.open, entry))


def _name_in_zip(entry: zipfile.ZipInfo) -> str:
    """Without the flag, a Mac means UTF-8 all the same, and Windows its DOS code page."""
    if not entry.flag_bits & _NAMED_IN_UTF8:
        for encoding in "utf-8", "cp850":
            with contextlib.suppress(UnicodeError):
                return entry.filename.encode("cp437").decode(encoding)
    return entry.filename


class _Metered(io.RawIOBase):
    """A tarball has no index, and even one of its headers may be of any size."""

    def __init__(self, stream: io.RawIOBase, allowance: Allowance) -> None:
        self._stream, self._allowance = stream, allowance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._allowance.spend(0, size := self._stream.readinto(buffer) or 0)
        return size


def _of_tar(archive: Path, start: bytes, allowance: Allowance) -> Iterator[_Member]:
    openers = (opener for mark, opener in _COMPRESSIONS.items() if start.startswith(mark))
    with (
        next(openers, io.FileIO)(archive) as stream,
        tarfile.open(
            None, "r|", io.BufferedReader(_Metered(stream, allowance)), encoding="utf-8"
        ) as packed,
    ):
        for entry in packed:
            # The holes of a sparse file are never read, and a bomb need not be.
            allowance.spend(1, entry.size if entry.issparse() or entry.size > allowance.size else 0)
            name, goal = entry.name, entry.linkname
            if entry.issym() or entry.islnk():
                start_of_link = posixpath.dirname(name) if entry.issym() else ""
                yield _Member(name, entry.mode, link=posixpath.join(start_of_link, goal))
            elif entry.isfile():
                yield _Member(name, entry.mode, partial(packed.extractfile, entry))
            elif entry.isdir():
                yield _Member(name, entry.mode)
