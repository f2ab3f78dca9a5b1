"""Distinct, readable names for a function's variables and blocks, whose own are only hints."""

from __future__ import annotations

from collections import Counter

from cipl.ir.model import Block, Function
from cipl.ir.types import Variable

LONGEST_NAME = 100  # LLVM refuses very long ones


class Names(dict[Variable | Block, str]):
    """`x`, `x.1`, `x.2` and so on; temporaries are `1`, `2`. Labels are counted apart."""

    def __init__(self, function: Function) -> None:
        super().__init__()
        self._counts: Counter[tuple[type, str]] = Counter()
        results = (node.result for node in function.nodes() if node.result)
        items: list[Variable | Block] = [*function.blocks, *function.parameters, *results]
        for item in items:
            self[item]  # looking one up names it

    def __missing__(self, item: Variable | Block) -> str:
        hint = item.label if isinstance(item, Block) else item.name
        stem = hint.partition(".")[0][:LONGEST_NAME]
        count = self._counts[type(item), stem]
        self._counts[type(item), stem] = count + 1
        self[item] = str(count + 1) if not stem else f"{stem}.{count}" if count else stem
        return self[item]
