"""Copies of a student's folder, in which a compiler may do what it likes."""

from __future__ import annotations

import contextlib
import os
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

# Far above any compiler's folder, and far below a home folder that was named by mistake.
MAX_FILES = 20_000
MAX_BYTES = 1 << 30
MAX_DEPTH = 50
"""What lies in deeper folders is neither copied nor searched."""

_HISTORIES = (".git", ".hg", ".svn")
_LONG_AGO = 1_000_000_000


class TooLarge(Exception):
    pass


def is_left_out(folder: Path) -> bool:
    """Histories and Python's environments are large, and a compiler does not write to them."""
    return folder.name in _HISTORIES or os.path.isfile(folder / "pyvenv.cfg")


def copy_folder(source: Path, target: Path, is_wanted: Callable[[str], bool] = bool) -> None:
    """A link becomes a copy of what it names, so that nothing leads back to the original.

    One that leads out of the folder is dropped: it would carry other files into a sandbox.
    """
    files = [each for each in contents(source, target.parent) if all(map(is_wanted, each[0].parts))]
    if len(files) > MAX_FILES or sum(size or 0 for _, size in files) > MAX_BYTES:
        raise TooLarge
    target.mkdir(exist_ok=True)
    for path, size in files:
        if size is None:
            (target / path).mkdir(exist_ok=True)
        else:
            copy_file(source / path, target / path)


def contents(root: Path, avoided: Path | None = None) -> Iterator[tuple[Path, int | None]]:
    """Each file with its size and each folder with None. No link is followed in a circle."""
    home = root.resolve()
    waiting, seen = [(Path(), {(avoided or root).resolve(), home})], 0
    while waiting and seen <= MAX_FILES:
        folder, around = waiting.pop()
        for name in os.listdir(root / folder):
            path, whole = folder / name, root / folder / name
            seen += 1
            if not os.access(whole, os.R_OK) or not _is_inside(whole, home):
                continue
            if whole.is_file():
                yield path, whole.stat().st_size
            elif whole.is_dir() and not is_left_out(whole) and whole.resolve() not in around:
                yield path, None
                if len(path.parts) < MAX_DEPTH:
                    waiting.append((path, around | {whole.resolve()}))
    if waiting:
        raise TooLarge


def _is_inside(path: Path, folder: Path) -> bool:
    return not path.is_symlink() or path.resolve().is_relative_to(folder)


def copy_file(source: Path, target: Path) -> None:
    facts = source.stat()
    shutil.copyfile(source, target)
    target.chmod(stat.S_IMODE(facts.st_mode) | stat.S_IRUSR | stat.S_IWUSR)
    if target.suffix.lower() == ".tac":
        # Then even a coarse clock shows that an old `output.tac` was written again.
        os.utime(target, (_LONG_AGO, _LONG_AGO))
    else:
        os.utime(target, ns=(facts.st_atime_ns, facts.st_mtime_ns))


def remove_folder(top: Path) -> None:
    """Each subfolder is moved to the top first, so that no path is ever too long to name."""
    waiting, numbers = [top], count()
    while waiting:
        folder = waiting.pop()
        with contextlib.suppress(OSError):
            folder.chmod(stat.S_IRWXU)
            for path in list(folder.iterdir()):
                if not _removed(path) and not path.is_symlink():
                    path.chmod(stat.S_IRWXU)
                    if not _removed(path) and path.is_dir():
                        waiting.append(path.rename(top / f"{top.name}.{next(numbers)}"))
        _removed(folder)
    _removed(top)


def _removed(path: Path) -> bool:
    for remove in path.unlink, path.rmdir:
        with contextlib.suppress(OSError):
            remove()
            return True
    return False


@contextlib.contextmanager
def workplace() -> Iterator[Path]:
    """A temporary folder for all the copies."""
    folder = Path(tempfile.mkdtemp(prefix="cipl-grade-"))
    try:
        yield folder
    finally:
        remove_folder(folder)


class _Stamp(NamedTuple):
    mode: int
    size: int = 0
    modified: int = 0


def _stamps(folder: Path) -> dict[str, _Stamp]:
    found, waiting = {}, [""]
    while waiting:
        inside = waiting.pop()
        # A running compiler may remove what has just been listed.
        with contextlib.suppress(OSError), os.scandir(folder / inside) as entries:
            for entry in entries:
                facts, name = entry.stat(follow_symlinks=False), inside + entry.name
                if stat.S_ISDIR(facts.st_mode):
                    found[name] = _Stamp(facts.st_mode)
                    if name.count("/") < MAX_DEPTH:
                        waiting.append(name + "/")
                else:
                    found[name] = _Stamp(facts.st_mode, facts.st_size, facts.st_mtime_ns)
    return found


def size_of(folder: Path) -> int:
    return sum(stamp.size for stamp in _stamps(folder).values())


class Scratch:
    """A copy that is put back after each use, which is much quicker than copying it again."""

    def __init__(self, original: Path) -> None:
        self.original = original
        self._copy()

    def _copy(self) -> None:
        self._holder = Path(tempfile.mkdtemp(dir=self.original.parent))
        self.folder = self._holder / "compiler"
        copy_folder(self.original, self.folder)
        self._clean = _stamps(self.folder)

    def growth(self) -> int:
        return size_of(self.folder) - sum(stamp.size for stamp in self._clean.values())

    def written(self) -> list[str]:
        """The files that are new or changed, the latest first."""
        now = _stamps(self.folder)
        names = [name for name in now if now[name] != self._clean.get(name)]
        files = [name for name in names if stat.S_ISREG(now[name].mode)]
        return sorted(files, key=lambda name: (-now[name].modified, name))

    def restore(self) -> None:
        now = _stamps(self.folder)
        # Backwards, so that a folder is empty when its turn comes.
        with contextlib.suppress(OSError):
            for name in sorted(now.keys() | self._clean.keys(), reverse=True):
                if now.get(name) != self._clean.get(name):
                    self._put_back(name, now.get(name))
            return
        self.remove()
        self._copy()

    def _put_back(self, name: str, found: _Stamp | None) -> None:
        path = self.folder / name
        if found:
            (path.rmdir if stat.S_ISDIR(found.mode) else path.unlink)()
        if name in self._clean:
            copy_file(self.original / name, path)

    def remove(self) -> None:
        remove_folder(self._holder)
