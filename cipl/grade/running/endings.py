"""The bounds of a compiler's run, and what it leaves. Nothing here starts a process."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from cipl.base.messages import printable

if TYPE_CHECKING:
    from cipl.grade.running.sandbox import Sandbox

MAX_WRITTEN = 64 << 20
"""Bytes of output and of new files. A printed tree takes a thousandth of this."""
SECTION = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*\.(?:table|code)[ \t]*(?://.*)?\r?$", re.MULTILINE)
CODE = re.compile(rb"\.code\s+\S")

_COLOUR = re.compile(rb"\x1b\[[\d;:]*[mK]")
_SHOWN_LINES = 8


class Bounds(NamedTuple):
    seconds: float
    memory: int
    written: int = MAX_WRITTEN
    sandbox: Sandbox | None = None
    may_hurry: bool = False
    """A compiler that is quick whenever it ends may get less time once it has hung."""


class Ending(NamedTuple):
    status: int
    stdout: bytes
    stderr: bytes
    excess: str = ""
    """The bound at which it was stopped, in words."""
    timed_out: bool = False
    crash: str = ""
    """What it crashed with, such as SIGSEGV."""

    @property
    def accident(self) -> str:
        """How it crashed or hung, if it did."""
        return self.excess or (self.crash and f"crashed with {self.crash}")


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
        return bool(CODE.search(self.tac.replace(b"\0", b""))) and not self.is_disowned


def unless_empty(tac: bytes) -> bytes:
    """Many compilers write the names of the sections before they read the program."""
    return tac if SECTION.sub(b"", tac).strip() else b""


def without_colours(printed: bytes) -> bytes:
    return _COLOUR.sub(b"", printed)


def lines_of(printed: bytes) -> list[str]:
    """Those that are not blank."""
    text = without_colours(printed).decode(errors="replace")
    return [line for line in text.splitlines() if line.strip()]


def quotation(lines: list[str]) -> str:
    return "".join(f"  {printable(line[:200].expandtabs(4))[:200]}\n" for line in lines)


def last_words(ending: Ending) -> str:
    """What it printed about errors, or else the end of what it printed."""
    printed, complaints = (lines_of(each[-(1 << 16) :]) for each in (ending.stdout, ending.stderr))
    errors = [line for line in printed if "erro" in line.lower()][:_SHOWN_LINES]
    return quotation(([*errors, *complaints] or printed)[-_SHOWN_LINES:])
