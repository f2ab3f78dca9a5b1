"""Names and literals, spelt so that the reference's scanner reads back what was meant."""

from __future__ import annotations

import math
from collections.abc import Iterable

from cipl.ir.arithmetic import to_binary32

SUPPORT_PREFIX = "cipl_"
START = "main"

_KEYWORDS = """char int float add sub mul div mod minus and or not band bor bxor bnot shl shr
    seq slt sleq chtoint chtofl inttoch inttofl fltoch fltoint mov brz brnz jump push pop param
    call return print println scanc scani scanf mema memf rand nop"""
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_COMMENT_WIDTH = 100


class Namespace:
    """Labels and table entries, which share one scope."""

    def __init__(self) -> None:
        self._taken = {START, *_KEYWORDS.split()}
        self._last_suffix: dict[str, int] = {}

    def claim(self, hint: str) -> str:
        """The hint, or else the hint with a number."""
        stem = hint.replace(".", "_")
        name = stem = f"_{stem}" if f"{stem}_".startswith(SUPPORT_PREFIX) else stem
        while name in self._taken:
            self._last_suffix[stem] = self._last_suffix.get(stem, 1) + 1
            name = f"{stem}_{self._last_suffix[stem]}"
        self._taken.add(name)
        return name

    def claim_all(self, hints: Iterable[str]) -> dict[str, str]:
        """A name that is fine as it is never loses out to one that had to change."""
        ordered = sorted(hints, key=lambda hint: hint in self._taken or "." in hint)
        return {hint: self.claim(hint) for hint in ordered}


def float_literal(value: float) -> str:
    """The shortest that rounds to the value, which is not NaN."""
    if math.isinf(value):
        return "1e999" if value > 0 else "-1e999"
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 10))
    return repr(next(short for short in candidates if to_binary32(short) == value))


def quoted(text: bytes, quote: str = '"') -> str:
    parts = []
    after_code = False
    for character in text.decode(errors="surrogateescape"):
        # `\x` takes every hexadecimal digit that follows it.
        swallowed: bool = after_code and character in "0123456789abcdefABCDEF"
        after_code = False
        if character == quote or character in _ESCAPES:
            parts.append(_ESCAPES.get(character, f"\\{quote}"))
        elif character.isprintable() and not swallowed:
            parts.append(character)
        else:
            parts += (f"\\x{byte:02x}" for byte in character.encode(errors="surrogateescape"))
            after_code = True
    return f"{quote}{''.join(parts)}{quote}"


def comment(text: str) -> str:
    if len(text) > _COMMENT_WIDTH:
        text = f"{text[:_COMMENT_WIDTH]}..."
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return f"// {text}"
