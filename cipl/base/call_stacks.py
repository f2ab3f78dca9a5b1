"""The calls in progress at a fault, as the source has them.

The optimiser removes calls: it inlines them, or makes a loop of a recursion. The position of each
instruction remembers that, so one frame of an engine can stand for several calls. An engine tells
`call_stack` where its frames are, and needs to know nothing else.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Final

from cipl.base.diagnostics import Call
from cipl.base.source import Span
from cipl.base.tuples import NamedTuple


class Removal(NamedTuple):
    """A call that the optimiser has removed."""

    function: str
    line: int


_LOOP: Final = Removal("", 0)
"""Stands for all the calls of a function by itself that have become a loop."""


class Position(Span):
    """Where optimised code stands. Two copies of one line differ in their `removals`."""

    removals: tuple[Removal, ...]
    """Innermost first."""

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.removals == getattr(other, "removals", ())

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Span.__hash__


class KernelCallSite(Span):
    """Where a kernel calls scalar code. The kernel's caller stands at a whole chain or loop, so
    its calls give way to those of the stage or statement that is running."""

    calls: tuple[Call, ...]
    replaced: int


def kernel_call_site(whole: Span, calls: Iterable[Call] = ()) -> Span:
    span = KernelCallSite(*whole)
    span.calls, span.replaced = tuple(calls), len(list(calls_at("", whole)))
    return span


def _removals(span: Span) -> tuple[Removal, ...]:
    return span.removals if isinstance(span, Position) else ()


def _moved(span: Span, *removals: Removal) -> Span:
    if not span.line:
        return span
    position = Position(*span)
    position.removals = (*_removals(span), *removals)
    return position


def inlined(span: Span, function: str, call: Span) -> Span:
    """The position of a function's code, once that stands in place of a call."""
    own = () if "." in function else (Removal(function, call.line),)
    return _moved(span, *own, *_removals(call))


def looped(span: Span) -> Span:
    """The position of a function's code, once its calls of itself have become a loop."""
    return _moved(span, _LOOP)


def calls_at(function: str, span: Span) -> Iterator[Call]:
    """The calls that one frame of a function stands for at a position, innermost first.

    A function that the compiler has made up counts as the one that it is named after, as `f.part`
    is after `f`. One that only starts the program, such as `main.start`, does not count.
    """
    if not span.line:
        return
    line, is_loop = span.line, False
    for removal in _removals(span):
        if removal == _LOOP:
            is_loop = True
        else:
            yield Call(removal.function, line, looped=is_loop)
            line, is_loop = removal.line, False
    if "start" not in function.split(".")[1:]:
        yield Call(function.partition(".")[0], line, looped=is_loop)


def call_stack(frames: Iterable[tuple[str, Span, int]]) -> tuple[Call, ...]:
    """The frames come innermost first: a function, a position in it, and how many are there.

    Calls that stand on the same line are listed once, at the innermost, with their count. That
    folds any recursion, also one that goes through several functions.
    """
    folded: dict[tuple[str, int], Call] = {}
    for function, span, times in frames:
        for call in calls_at(function, span):
            seen = folded.get((call.function, call.line), call._replace(times=0))
            folded[call.function, call.line] = seen._replace(
                times=seen.times + times, looped=seen.looped or call.looped
            )
    return tuple(folded.values())
