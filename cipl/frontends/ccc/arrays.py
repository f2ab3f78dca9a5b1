"""Find the names that are arrays, though they are declared without sizes.

    int v;  ...  v[i] = 0;          it is indexed
    int m;  m = new int[2][3];      it is assigned a `new`
    int t;  t = a; a = b; b = t;    it only relays: it gets an array, and is used as one

The first such use gives the number of indexes, and the checker holds the others to that.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from cipl.frontends.core import tree
from cipl.frontends.core.tree import Expression, Part
from cipl.frontends.core.types import Array, Scalar, Type, rank_of
from cipl.frontends.scopes import Symbol

Name = Symbol[Type]


def infer_arrays(nodes: list[Part], parameters: Mapping[Name, list[Name]]) -> None:
    for node in nodes:
        match node:
            case tree.Place(symbol=symbol) if symbol and node.operands:
                _make_array(symbol, len(node.operands))
            case tree.Assignment(_, [target, tree.New() as new]) if symbol := _whole(target):
                _make_array(symbol, len(new.operands))
    _infer_relays(nodes, parameters)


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
    if isinstance(name.type, Scalar):
        name.type = Array(name.type, rank)
