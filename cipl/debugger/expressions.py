"""The expressions of `print`, `watch` and a breakpoint's condition. None can change the program.

The operators are C's, and the spellings of the other languages are accepted for them. Names and
literals depend on the kind of file, so its `Terms` read those. Parsing is by precedence climbing.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from typing import Any, Final, NamedTuple

from cipl.debugger.records import Refusal
from cipl.debugger.source_values import Linked
from cipl.tac.machine.arithmetic import divide_floats
from cipl.tac.machine.state import Frame
from cipl.tac.values import Address, Char, round_float, to_int, wrap

_WORD: Final = re.compile(
    r"""\.?\d(?:[eEpP][+-]|[\w.])* | [$\#]?\w+ | '(?:[^'\\]|\\.)*+'? | "(?:[^"\\]|\\.)*+"?
      | [=!<>]= | <> | && | \|\| | \S""",
    re.VERBOSE,
)
_MOST_WORDS: Final = 200
"""It keeps the recursion of parsing and evaluating within Python's limit."""
_SPELLINGS: Final = {"and": "&&", "or": "||", "AND": "&&", "OR": "||", "=": "==", "<>": "!="}
_LEVELS: Final = ("||", "&&", "== !=", "< <= > >=", "+ -", "* / %")
_PRECEDENCE: Final = {sign: at for at, signs in enumerate(_LEVELS) for sign in signs.split()}
_COMPARISONS: Final[dict[str, Callable[[Any, Any], bool]]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARITHMETIC: Final = {"+": operator.add, "-": operator.sub, "*": operator.mul}


Evaluate = Callable[[Frame], Any]
"""Gives the value of an expression in a call."""


class Expression(NamedTuple):
    evaluate: Evaluate
    uses_frame: bool
    """Whether it names something that belongs to one call."""


class Parser:
    def __init__(self, text: str, operand: Callable[[Parser], Evaluate], position: int) -> None:
        """`operand` takes the next name or literal. A name means what it means at the position."""
        self._operand = operand
        self._words = ["", *reversed(_WORD.findall(text))]
        """The next one is last."""
        if len(self._words) > _MOST_WORDS:
            raise Refusal("this expression is too long")
        self.position = position
        self.uses_frame = False

    def take(self) -> str:
        if not self._words[-1]:
            raise Refusal("expected a value, but found the end of the line")
        return self._words.pop()

    def accept(self, word: str) -> str:
        return self._words.pop() if self._words[-1] == word else ""

    def expect(self, word: str) -> str:
        if self._words[-1] != word:
            raise Refusal(f"expected {_described(word)}, but found {_described(self._words[-1])}")
        return self._words.pop()

    def expression(self, lowest: int = 0) -> Evaluate:
        left = self.unary()
        while True:
            sign = _SPELLINGS.get(self._words[-1], self._words[-1])
            if _PRECEDENCE.get(sign, -1) < lowest:
                return left
            self.take()
            left = _binary(sign, left, self.expression(_PRECEDENCE[sign] + 1))

    def unary(self) -> Evaluate:
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("-"):
            return _binary("*", lambda frame: -1, self.unary())
        if self.accept("!") or self.accept("not") or self.accept("NOT"):
            operand = self.unary()
            return lambda frame: _not_or_tail(operand(frame))
        return self._operand(self)


def _described(word: str) -> str:
    return f"`{word}`" if word else "the end of the line"


def _not_or_tail(value: Any) -> Any:
    return value.split()[1] if isinstance(value, Linked) else int(not value)


def _binary(sign: str, left: Evaluate, right: Evaluate) -> Evaluate:
    def evaluate(frame: Frame) -> Any:
        if sign == "&&":
            return int(bool(left(frame) and right(frame)))
        if sign == "||":
            return int(bool(left(frame) or right(frame)))
        return _apply(sign, _plain(left(frame)), _plain(right(frame)))

    return evaluate


def _plain(value: Any) -> Any:
    """A char or an address of TAC counts as its number."""
    return to_int(value) if isinstance(value, Char | Address | list) else value


def _apply(sign: str, left: Any, right: Any) -> Any:
    if isinstance(left, int | float) and isinstance(right, int | float):
        if isinstance(left, float) or isinstance(right, float):
            left, right = round_float(float(left)), round_float(float(right))
        if sign in _COMPARISONS:
            return int(_COMPARISONS[sign](left, right))
        if isinstance(left, int) and isinstance(right, int):
            return wrap(_on_ints(sign, left, right))
        if sign != "%":
            return round_float(_ARITHMETIC.get(sign, divide_floats)(left, right))
    elif type(left) is type(right) or left is None or right is None:
        are_strings = isinstance(left, bytes) and isinstance(right, bytes)
        if sign in ("==", "!=") or (sign in _COMPARISONS and are_strings):
            return int(_COMPARISONS[sign](left, right))
    raise Refusal(f"`{sign}` does not take these values")


def _on_ints(sign: str, left: int, right: int) -> int:
    if sign in _ARITHMETIC:
        return int(_ARITHMETIC[sign](left, right))
    if not right:
        raise Refusal("division by zero")
    quotient = math.trunc(left / right)
    return quotient if sign == "/" else left - quotient * right
