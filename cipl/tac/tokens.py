"""The words of a line of TAC, and the values of its literals.

Literals are C's, as the reference reads them: `010` is eight, only decimal numbers take a sign,
`'\\65'` is decimal while `'\\065'` is octal, and an int too large keeps its low 32 bits.
"""

from __future__ import annotations

import math
import re
from typing import Final

from cipl.tac.program import Scalar
from cipl.tac.values import CHARS, round_float, wrap

# A number takes all that sticks to it, so that `09` or `1f` is one bad word and not two good ones.
TOKEN: Final = re.compile(
    r"""[$\#]\w+ | [A-Za-z_]\w* | [+-]?\.?\d(?:[eEpP][+-]|[\w.])* | \.\w+ | //.*
      | '(?:[^'\\]|\\.)*+'? | "(?:[^"\\]|\\.)*+"? | [^ \t\v\f]""",
    re.ASCII | re.VERBOSE,
)
_INTEGER: Final = re.compile(
    r"(0[xX][\da-fA-F]+|[+-]?[1-9]\d*|0[0-7]*)(?:[uU](?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU]?)?"
)
_FLOAT: Final = r"([+-]?(?:\d++[eE][+-]?\d+|(?:\d*+\.\d++|\d++\.)(?:[eE][+-]?\d+)?))[fFlL]?"
_HEX_FLOAT: Final = r"(0[xX](?:[\da-fA-F]++\.?[\da-fA-F]*+|\.[\da-fA-F]++)[pP][+-]?\d+)[fFlL]?"
_ESCAPE: Final = rb"\\(?:(\d+)|x([\da-fA-F]+)|(.))"
_ESCAPED: Final = dict(zip(b"abfnrtv\\'\"?", b"\a\b\f\n\r\t\v\\'\"?", strict=True))


class BadLiteral(Exception):
    """The message says what is wrong with it."""


def is_name(token: str) -> bool:
    return token.isascii() and token.isidentifier()


def is_constant(token: str) -> bool:
    return token.startswith("'") or "0" <= token.lstrip("+-.")[:1] <= "9"


def integer(digits: str, base: int = 10) -> int:
    """As C's `strtol` and a cast: the value stops at 64 bits, and is then cut to 32."""
    magnitude = int(digits.lstrip("+-0xX")[:30] or "0", base)
    return wrap(-min(magnitude, 2**63) if digits[0] == "-" else min(magnitude, 2**63 - 1))


def constant(token: str, encoding: str) -> Scalar:
    if token[0] == "'":
        if not (content := quoted(token, encoding)):
            raise BadLiteral("a character literal cannot be empty")
        return CHARS[content[0]]
    if found := _INTEGER.fullmatch(token):
        digits = found[1]
        return integer(digits, 10 if digits[0] != "0" else 16 if "x" in digits.lower() else 8)
    if found := re.fullmatch(_FLOAT, token):
        return round_float(float(found[1]))
    if found := re.fullmatch(_HEX_FLOAT, token):
        try:
            return round_float(float.fromhex(found[1]))
        except OverflowError:
            return math.inf
    if re.fullmatch(r"[+-]0\w*", token):
        raise BadLiteral("zero, octal and hexadecimal integers cannot have a sign")
    if token.isdigit():
        raise BadLiteral("an integer that starts with 0 is octal, and cannot have an 8 or a 9")
    raise BadLiteral("this is not a valid number")


def quoted(token: str, encoding: str) -> bytes:
    """The bytes between the quotes of a string or a character."""
    quote = token[0]
    if not re.fullmatch(rf"{quote}(?:[^{quote}\\]|\\.)*+{quote}", token):
        raise BadLiteral(f"the closing {quote} is missing")
    return re.sub(_ESCAPE, _unescape, token[1:-1].encode(encoding, "replace"))


def has_unknown_escape(token: str) -> bool:
    escapes = re.finditer(_ESCAPE, token.encode(errors="replace"))
    return any(escape[3] and escape[3][0] not in _ESCAPED for escape in escapes)


def _unescape(escape: re.Match[bytes]) -> bytes:
    digits, hexadecimal, letter = escape.groups()
    if letter:
        return bytes([_ESCAPED.get(letter[0], letter[0])])
    base = 16 if hexadecimal else 8 if re.fullmatch(rb"0[0-7]+", digits) else 10
    return CHARS[integer((hexadecimal or digits).decode(), base) & 255].byte
