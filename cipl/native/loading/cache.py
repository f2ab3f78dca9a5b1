"""Compiled programs, kept between runs in the user's cache folder.

An entry is a SHA-256 of its key and content, and then the content. Whatever goes wrong, be it a
damaged entry, a read-only folder or another process at work, is just a miss. An entry is code that
we will run, so nobody else may have been able to write it.

Most runs are of a program that has just been edited, and must learn quickly that it is not here.
So an entry's name is a cheap checksum, and the whole key is only worked out for one that exists.
"""

from __future__ import annotations

import contextlib
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from functools import cached_property, partial

import cipl
from cipl.systems import system

MAX_BYTES = 64 << 20
MAX_ENTRIES = 1000
_DIGEST_BYTES = 32
_SUFFIX = ".cipl-code"
_NO_PART_OF_THE_CODE = {
    "__pycache__",
    "dap",
    "debugger",
    "explorer",
    "generation",
    "grade",
    "lsp",
    "playground",
}
"""Folders that the key need not look into."""


class Cache:
    """The place of one entry. The compiler and the CPU are always a part of its key."""

    def __init__(self, *key: object) -> None:
        self._given = given = ascii((key, cipl.__path__[0], sys.executable, sys.version)).encode()
        self._folder = os.environ.get("CIPL_CACHE_DIR") or system.cache_folder("cipl")
        name = f"{zlib.crc32(given):08x}{zlib.adler32(given):08x}{_SUFFIX}"
        self._path = os.path.join(self._folder, name)

    def size(self) -> int | None:
        """None if nothing is there, and 0 if the place is only reserved."""
        try:
            return os.stat(self._path).st_size
        except OSError:
            return None

    def reserve(self) -> None:
        """Also work out the key now, while there is time to spare until the `write`."""
        _ = self._key
        if self.size() is None:
            self._replace(b"")

    def read(self) -> bytes | None:
        try:
            if not system.is_private(os.stat(self._folder)):
                return None
            # Without waiting, in case the entry has been replaced by a pipe.
            with open(os.open(self._path, os.O_RDONLY | system.RAW_OPEN_FLAGS), "rb") as file:
                status = os.fstat(file.fileno())
                is_ours = stat.S_ISREG(status.st_mode) and system.is_private(status)
                data = file.read(MAX_BYTES) if is_ours else b""
        except OSError:
            return None
        content = data[_DIGEST_BYTES:]
        is_valid = data[:_DIGEST_BYTES] == self._digest(content)
        with contextlib.suppress(OSError):
            # The least recently used entries go first, and a stale one would slow every start.
            (os.utime if is_valid else os.remove)(self._path)
        return content if is_valid else None

    def write(self, content: bytes) -> None:
        self._replace(self._digest(content) + content)

    def _replace(self, data: bytes) -> None:
        draft = os.path.join(self._folder, os.urandom(8).hex() + _SUFFIX)
        with contextlib.suppress(OSError):
            os.makedirs(self._folder, 0o700, exist_ok=True)
            if not system.is_private(os.stat(self._folder)):
                return
            try:
                with open(draft, "xb", opener=partial(os.open, mode=0o600)) as file:
                    file.write(data)
                os.replace(draft, self._path)
            except OSError:
                os.remove(draft)
            self._evict()

    def _digest(self, content: bytes) -> bytes:
        from hashlib import sha256

        return sha256(self._key + content).digest()

    @cached_property
    def _key(self) -> bytes:
        from hashlib import sha256

        import llvmlite

        from cipl.native.cpu import find_cpu

        # No file can be changed or replaced without a new `ctime`, or on Windows a new `mtime`.
        files = [(s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in map(os.stat, _compiler_files())]
        compiler = ascii((find_cpu(), llvmlite.__version__, files))
        return sha256(self._given + compiler.encode()).digest()

    def _evict(self) -> None:
        with os.scandir(self._folder) as listing:
            entries = [entry for entry in listing if entry.name.endswith(_SUFFIX)]
        entries.sort(key=lambda entry: entry.stat().st_mtime, reverse=True)
        total = 0
        for count, entry in enumerate(entries, 1):
            total += entry.stat().st_size
            if total > MAX_BYTES or count > MAX_ENTRIES:
                os.remove(entry.path)


def _compiler_files() -> Iterator[str]:
    package = cipl.__path__[0]
    # In a checkout, two of its parts stand beside it.
    parts = [os.path.join(package, name) for name in ("passes", "runtime")]
    beside = [os.path.join(package, os.pardir, os.path.basename(part)) for part in parts]
    for root in [package] if os.path.isdir(parts[0]) else [package, *beside]:
        for folder, subfolders, names in os.walk(root):
            subfolders[:] = sorted(set(subfolders) - _NO_PART_OF_THE_CODE)
            yield from (
                os.path.join(folder, n) for n in sorted(names) if n.endswith((".py", ".ll"))
            )
