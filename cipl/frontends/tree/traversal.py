"""Recursion over a tree that does not use Python's stack.

A sum of 5,000 terms is a tree 5,000 deep, and the recursion limit belongs to whoever embeds the
compiler. So a function that walks a tree is a generator, and yields where it would call:

    left = yield self.value(node.left)
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Walk = Generator[Any, Any, Result]


def each(visit: Callable[[Item], Walk[Result]], items: Iterable[Item]) -> Walk[list[Result]]:
    results = []
    for item in items:
        results.append((yield visit(item)))
    return results


def run(walk: Walk[Result]) -> Result:
    callers: list[Walk[Any]] = []
    result: Any = None
    while True:
        try:
            callee = walk.send(result)
        except StopIteration as returned:
            if not callers:
                final: Result = returned.value
                return final
            walk, result = callers.pop(), returned.value
        else:
            callers.append(walk)
            walk, result = callee, None
