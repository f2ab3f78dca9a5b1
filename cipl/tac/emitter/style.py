"""What the emitted code is for. Every style works on both forms of the IR."""

from __future__ import annotations

from enum import Enum, auto


class Style(Enum):
    OPTIMISED = auto()
    """It runs as few instructions as it can."""
    PLAIN = auto()
    """It follows the source, so that it is easy to read."""
    DEBUGGABLE = auto()
    """It is plain, no variable shares its place, and even a `break` has an instruction."""
