"""Recursion over a tree that does not use Python's stack.

A sum of 5,000 terms is a tree 5,000 deep, and the recursion limit belongs to whoever embeds the
compiler. So a function that traverses a tree is a generator, and yields where it would call:

    left = yield self.value(node.left)
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Visit = Generator[Any, Any, Result]


def each(visit: Callable[[Item], Visit[Result]], items: Iterable[Item]) -> Visit[list[Result]]:
    results = []
    for item in items:
        results.append((yield visit(item)))
    return results


def run(visit: Visit[Result]) -> Result:
    callers: list[Visit[Any]] = []
    result: Any = None
    while True:
        try:
            callee = visit.send(result)
        except StopIteration as returned:
            if not callers:
                final: Result = returned.value
                return final
            visit, result = callers.pop(), returned.value
        else:
            callers.append(visit)
            visit, result = callee, None
