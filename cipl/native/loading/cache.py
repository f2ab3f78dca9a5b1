"""Compiled programs, kept between runs in the user's cache folder.

An entry is a SHA-256 of its key and content, a line of JSON, and the object code. Whatever goes
wrong, be it a damaged entry, a read-only folder or another process at work, is just a miss. An
entry is code that we will run, so nobody else may have been able to write it.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import stat
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import llvmlite

import cipl
from cipl.base.diagnostics import Diagnostic, Note, Severity
from cipl.base.source import Span
from cipl.native.loading.jit import Binary
from cipl.systems import system

MAX_BYTES = 64 << 20
MAX_ENTRIES = 1000
_DIGEST_BYTES = 32
_SUFFIX = ".cipl-code"


class Entry(NamedTuple):
    binary: Binary
    warnings: list[Diagnostic]


class Cache:
    """The place of one program, compiled with one set of options."""

    def __init__(self, *key: object) -> None:
        digest = hashlib.sha256(ascii((key, llvmlite.__version__)).encode())
        for path in _compiler_files():
            with open(path, "rb", buffering=0) as file:
                digest.update(file.read())
        self._key = digest.digest()
        self._folder = _folder()
        self._path = os.path.join(self._folder, self._key.hex() + _SUFFIX)

    def load(self) -> Entry | None:
        if (content := self.read()) is None:
            return None
        header, _, object_code = content.partition(b"\n")
        sites, locations, warnings = json.loads(header)
        return Entry(
            Binary(object_code, [Span(*site) for site in sites], locations=locations),
            [
                Diagnostic(
                    Severity.WARNING,
                    code,
                    Span(*span),
                    message,
                    hint,
                    tuple(Note(Span(*place), text) for place, text in notes),
                )
                for code, span, message, hint, notes in warnings
            ],
        )

    def store(self, entry: Entry) -> None:
        warnings = [(w.code, w.span, w.message, w.hint, w.notes) for w in entry.warnings]
        header = json.dumps([entry.binary.sites, entry.binary.locations, warnings])
        self.write(header.encode() + b"\n" + entry.binary.object_code)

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
        if data[:_DIGEST_BYTES] != self._digest(content):
            return None
        with contextlib.suppress(OSError):
            os.utime(self._path)  # the least recently used entries go first
        return content

    def write(self, content: bytes) -> None:
        draft = os.path.join(self._folder, os.urandom(8).hex() + _SUFFIX)
        with contextlib.suppress(OSError):
            os.makedirs(self._folder, 0o700, exist_ok=True)
            if not system.is_private(os.stat(self._folder)):
                return
            try:
                with open(draft, "xb", opener=partial(os.open, mode=0o600)) as file:
                    file.write(self._digest(content) + content)
                os.replace(draft, self._path)
            except OSError:
                os.remove(draft)
            self._evict()

    def _digest(self, content: bytes) -> bytes:
        return hashlib.sha256(self._key + content).digest()

    def _evict(self) -> None:
        with os.scandir(self._folder) as listing:
            entries = [entry for entry in listing if entry.name.endswith(_SUFFIX)]
        entries.sort(key=lambda entry: entry.stat().st_mtime, reverse=True)
        total = 0
        for count, entry in enumerate(entries, 1):
            total += entry.stat().st_size
            if total > MAX_BYTES or count > MAX_ENTRIES:
                os.remove(entry.path)


def _folder() -> str:
    if chosen := os.environ.get("CIPL_CACHE_DIR"):
        return chosen
    from platformdirs import user_cache_dir

    return user_cache_dir("cipl", appauthor=False)


def _compiler_files() -> Iterator[str]:
    package = cipl.__path__[0]
    # In a checkout, two of its parts stand beside it.
    parts = [os.path.join(package, name) for name in ("passes", "runtime")]
    beside = [os.path.join(package, os.pardir, os.path.basename(part)) for part in parts]
    for root in [package] if os.path.isdir(parts[0]) else [package, *beside]:
        for folder, subfolders, names in os.walk(root):
            subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
            yield from (
                os.path.join(folder, n) for n in sorted(names) if n.endswith((".py", ".ll"))
            )
