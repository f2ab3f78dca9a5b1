"""Where the boxes and arrows of the pictures go. graphlay decides; the page's scripts draw.

Sizes are in CSS pixels, and follow the font of `.box` in page/pictures.css.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import graphlay
from wcwidth import wcswidth

from cipl.ir.model import Function
from cipl.ir.printer import Line
from cipl.views.cfg import edges_from
from cipl.views.tree import Row

CHARACTER_WIDTH = 7.25
ROW_HEIGHT = 18
PADDING = 17
LONGEST_NODE, LONGEST_INSTRUCTION = 30, 60
"""In characters. The page cuts a longer one short, and shows all of it to the pointer."""

_TREE = {"direction": "leftright", "sibling_gap": 6, "subtree_gap": 10, "row_gap": 24}
_GRAPH = {
    "direction": "topbottom",
    "cycles": {"strategy": "follow_flow"},
    "spacing": {"layer_gap": 36, "node_gap": 24, "dummy_gap": 14, "port_gap": 22, "stub": 12},
    # An edge costs a dummy node for each layer that it crosses, which can be quadratic.
    "limits": {"max_nodes": 2500, "max_dummies": 10_000},
}
_QUICKLY = {"effort": "fast", "coords": {"placement": "brandes_koepf"}}
CAREFUL_BLOCKS = 100
"""A function with more is laid out `_QUICKLY`."""


class Size(NamedTuple):
    width: int
    height: int


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Edge(NamedTuple):
    source: int
    target: int
    outcome: str


class Shape(NamedTuple):
    """All that the layout of a control-flow graph depends on."""

    sizes: tuple[Size, ...]
    edges: tuple[Edge, ...]


def lay_out_tree(rows: Sequence[Row]) -> list[Box]:
    """The root is on the left, so that the leaves read downwards as the source does."""
    labels = (" ".join(filter(None, (node.kind, node.text, node.type))) for node, _, _ in rows)
    sizes = [_size(min(_cells(label), LONGEST_NODE), 1) for label in labels]
    edges = (Edge(number, child, "") for number, row in enumerate(rows) for child in row.children)
    boxes = _boxes(graphlay.layout_tree(_graph(sizes, edges), options=_TREE))
    # graphlay centres the boxes of each depth, but text reads better flush left.
    margins: dict[int, int] = {}
    for row, box in zip(rows, boxes, strict=True):
        margins[row.depth] = min(box.x, margins.get(row.depth, box.x))
    return [box._replace(x=margins[row.depth]) for row, box in zip(rows, boxes, strict=True)]


def shape_of(function: Function, body: Iterable[Line]) -> Shape:
    """`body` is the function as printed, from its first label on."""
    lengths = (len(line.text) for line in body)
    numbers = {block: number for number, block in enumerate(function.blocks)}
    sizes, edges = [], []
    for block, number in numbers.items():
        label, *code = islice(lengths, len(block.phis) + len(block.instructions) + 2)
        longest = max(label, max(code) - len("    "))
        sizes.append(_size(min(longest, LONGEST_INSTRUCTION), len(code) + 1))
        edges += [Edge(number, numbers[target], outcome) for target, outcome in edges_from(block)]
    return Shape(tuple(sizes), tuple(edges))


def lay_out_graph(shape: Shape) -> dict[str, object] | None:
    """None if the graph is over the limits."""
    options = _GRAPH if len(shape.sizes) <= CAREFUL_BLOCKS else _GRAPH | _QUICKLY
    try:
        layout = graphlay.layout(_graph(shape.sizes, shape.edges), options=options)
    except graphlay.GraphlayError:
        return None
    corner = layout.bounds["min"]
    routes = (
        [(round(at["x"] - corner["x"]), round(at["y"] - corner["y"])) for at in route["points"]]
        for route in layout.edges
    )
    edges = [(edge.outcome, route) for edge, route in zip(shape.edges, routes, strict=True)]
    return {"boxes": _boxes(layout), "edges": edges}


def _cells(text: str) -> int:
    return len(text) if text.isascii() else max(len(text), wcswidth(text))


def _size(characters: int, rows: int) -> Size:
    return Size(round(characters * CHARACTER_WIDTH) + PADDING, rows * ROW_HEIGHT + 4)


def _graph(sizes: Iterable[Size], edges: Iterable[Edge]) -> graphlay.Graph:
    graph = graphlay.Graph()
    for size in sizes:
        graph.node(width=size.width, height=size.height)
    for edge in edges:
        graph.edge(edge.source, edge.target)
    return graph


def _boxes(layout: graphlay.Layout) -> list[Box]:
    corner, boxes = layout.bounds["min"], []
    for node in layout.nodes:
        width, height = node["size"]["width"], node["size"]["height"]
        x = node["center"]["x"] - width / 2 - corner["x"]
        y = node["center"]["y"] - height / 2 - corner["y"]
        boxes.append(Box(round(x), round(y), round(width), round(height)))
    return boxes
