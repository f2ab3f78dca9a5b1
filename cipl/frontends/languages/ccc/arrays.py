"""Find the names that are arrays, though they are declared without sizes.

    int v;  ...  v[i] = 0;          it is indexed
    int m;  m = new int[2][3];      it is assigned a `new`
    int t;  t = a; a = b; b = t;    it only relays: it gets an array, and is used as one

In a valid program all uses of a name agree. Where they do not, the majority decides, so that the
checker reports the odd one out and not all the others.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from cipl.frontends.checking.scopes import Symbol
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.nodes import Expression, Part
from cipl.frontends.tree.types import Array, Scalar, Type, rank_of

Name = Symbol[Type]


def infer_arrays(nodes: list[Part], parameters: Mapping[Name, list[Name]], report: Report) -> None:
    votes: dict[Name, Counter[int]] = defaultdict(Counter)
    for node in nodes:
        for place, rank in _evidence(node):
            if place.symbol and report.is_damaged(place.span):
                place.symbol.doubtful |= rank > 0 and isinstance(place.symbol.type, Scalar)
            elif place.symbol:
                votes[place.symbol][rank] += 1
    for name, ranks in votes.items():
        _make_array(name, max(ranks, key=lambda rank: (ranks[rank], rank > 0)))
    _infer_relays(nodes, parameters)


def _evidence(node: Part) -> Iterator[tuple[Expression, int]]:
    """The names whose number of indexes this node shows."""
    match node:
        case tree.Place(_, _, indexes) if indexes:
            yield node, len(indexes)
        case tree.Assignment(_, [target, value]) if _whole(target):
            if isinstance(value, tree.New):
                yield target, len(value.operands)
            elif not _whole(value) and value.token.type != "null":
                yield target, 0
    if isinstance(node, tree.Place | tree.Arithmetic | tree.Sign | tree.Read | tree.Write):
        yield from ((operand, 0) for operand in node.operands if _whole(operand))


def _infer_relays(nodes: list[Part], parameters: Mapping[Name, list[Name]]) -> None:
    goes_to: dict[Name, list[Name]] = defaultdict(list)
    comes_from: dict[Name, list[Name]] = defaultdict(list)
    for value, target in _transfers(nodes, parameters):
        if target and (source := _whole(value)):
            goes_to[source].append(target)
            comes_from[target].append(source)

    needs = [name for name in comes_from if rank_of(name.type)] + [*_compared_with_null(nodes)]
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


def _transfers(
    nodes: list[Part], parameters: Mapping[Name, list[Name]]
) -> Iterator[tuple[Expression, Name | None]]:
    for node in nodes:
        if isinstance(node, tree.Assignment):
            yield node.operands[1], _whole(node.operands[0])
        elif isinstance(node, tree.Call) and node.symbol:
            yield from zip(node.operands, parameters[node.symbol], strict=False)


def _compared_with_null(nodes: list[Part]) -> Iterator[Name]:
    for node in nodes:
        if isinstance(node, tree.Comparison) and any(
            operand.token.type == "null" for operand in node.operands
        ):
            yield from filter(None, map(_whole, node.operands))


def _whole(node: Expression) -> Name | None:
    return node.symbol if isinstance(node, tree.Place) and not node.operands else None


def _make_array(name: Name, rank: int) -> None:
    if rank and isinstance(name.type, Scalar):
        name.type = Array(name.type, rank)
