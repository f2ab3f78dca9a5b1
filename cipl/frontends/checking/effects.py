"""What a call can do to its caller: which globals it uses and changes, and its input and output."""

from typing import NamedTuple

from cipl.frontends.tree import nodes
from cipl.frontends.tree.symbols import Kind, Symbol


class Effects(NamedTuple):
    uses: set[Symbol]
    changes: set[Symbol]
    reads_or_writes: bool


def effects_of_functions(parts: list[nodes.Part]) -> dict[Symbol | None, Effects]:
    """`parts` are bottom up. One pass is enough where functions are defined before their use."""
    found: dict[Symbol | None, Effects] = {}
    writes = {
        span
        for node in parts
        if isinstance(node, nodes.Declaration) and node.symbol.scope.depth == 0
        for span in node.symbol.writes
    }
    uses, changes, reads_or_writes = set[Symbol](), set[Symbol](), False
    for node in parts:
        match node:
            case nodes.Function():
                found[node.symbol] = Effects(uses, changes, reads_or_writes)
                uses, changes, reads_or_writes = set(), set(), False
            case nodes.Read() | nodes.Write():
                reads_or_writes = True
            case nodes.Expression(span, symbol=Symbol() as symbol) if symbol.scope.depth == 0:
                if callee := found.get(symbol):
                    uses |= callee.uses
                    changes |= callee.changes
                    reads_or_writes |= callee.reads_or_writes
                elif symbol.kind is Kind.VARIABLE:
                    uses.add(symbol)
                    changes |= {symbol} if span in writes else set()
    return found
