"""Find the names that are arrays, though they are declared without sizes.

    int v;  ...  v[i] = 0;          it is indexed
    int m;  m = new int[2][3];      it is assigned a `new`
    int t;  t = a; a = b; b = t;    it only relays: it gets an array, and is used as one

In a valid program all uses of a name agree. Where they do not, the majority decides, so that the
checker reports the odd one out and not all the others.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part
from cipl.frontends.tree.symbols import Symbol
from cipl.frontends.tree.types import Array, Scalar, rank_of


def infer_arrays(parts: list[Part], report: Report) -> None:
    votes: dict[Symbol, Counter[int]] = defaultdict(Counter)
    for node in parts:
        for place, rank in _evidence(node):
            if place.symbol and report.is_damaged(place.span):
                place.symbol.doubtful |= rank > 0 and isinstance(place.symbol.type, Scalar)
            elif place.symbol:
                votes[place.symbol][rank] += 1
    for name, ranks in votes.items():
        _make_array(name, max(ranks, key=lambda rank: (ranks[rank], rank > 0)))
    _infer_relays(parts)


def _evidence(node: Part) -> Iterator[tuple[Expression, int]]:
    """The names whose number of indexes this node shows."""
    match node:
        case nodes.Place(_, _, indexes) if indexes:
            yield node, len(indexes)
        case nodes.Assignment(_, target, value) if _whole(target):
            if isinstance(value, nodes.New):
                yield target, len(value.operands)
            elif not _whole(value) and value.token.type != "null":
                yield target, 0
    if isinstance(node, nodes.Place | nodes.Arithmetic | nodes.Sign | nodes.Read | nodes.Write):
        yield from (
            (operand, 0)
            for operand in nodes.parts_of(node)
            if isinstance(operand, Expression) and _whole(operand)
        )


def _infer_relays(parts: list[Part]) -> None:
    goes_to: dict[Symbol, list[Symbol]] = defaultdict(list)
    comes_from: dict[Symbol, list[Symbol]] = defaultdict(list)
    for value, target in _transfers(parts):
        if target and (source := _whole(value)):
            goes_to[source].append(target)
            comes_from[target].append(source)

    needs = [name for name in comes_from if rank_of(name.type)] + [*_compared_with_null(parts)]
    needed = set(needs)
    while needs:
        for source in comes_from[needs.pop()]:
            if source not in needed:
                needed.add(source)
                needs.append(source)

    arrays = [name for name in goes_to if rank_of(name.type)]
    while arrays:
        source = arrays.pop()
        for target in goes_to[source]:
            if target in needed and not rank_of(target.type):
                _make_array(target, rank_of(source.type))
                arrays.append(target)


def _transfers(parts: list[Part]) -> Iterator[tuple[Expression, Symbol | None]]:
    for node in parts:
        if isinstance(node, nodes.Assignment):
            yield node.value, _whole(node.target)
        elif isinstance(node, nodes.Call) and node.symbol:
            yield from zip(node.operands, node.symbol.parameter_symbols, strict=False)


def _compared_with_null(parts: list[Part]) -> Iterator[Symbol]:
    for node in parts:
        if isinstance(node, nodes.Comparison) and any(
            operand.token.type == "null" for operand in node.operands
        ):
            yield from filter(None, map(_whole, node.operands))


def _whole(node: Expression) -> Symbol | None:
    return node.symbol if isinstance(node, nodes.Place) and not node.operands else None


def _make_array(name: Symbol, rank: int) -> None:
    if rank and isinstance(name.type, Scalar):
        name.type = Array(name.type, rank)
