"""The control-flow graph of each function, as a list of edges or as a Graphviz drawing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cipl.ir.model import Block, Branch, Function, Module
from cipl.ir.text.printer import FunctionPrinter
from cipl.views.formats import Format, dot_label


def edges_from(block: Block) -> list[tuple[Block, str]]:
    """Each successor, with the outcome of the branch that leads there."""
    if isinstance(end := block.terminator, Branch):
        return [(end.if_true, "true"), (end.if_false, "false")]
    return [(successor, "") for successor in block.successors]


class Edge(NamedTuple):
    target: str
    """The name of a box. One in parentheses is no box, but says what else happens."""
    outcome: str


class Box(NamedTuple):
    name: str
    lines: list[str]
    edges: list[Edge]


class Graph(NamedTuple):
    name: str
    boxes: list[Box]


def show_cfg(module: Module, format: Format | str = Format.TEXT) -> str:
    return show_graphs(list(map(_graph_of, module.functions.values())), format)


def show_graphs(graphs: list[Graph], format: Format | str) -> str:
    lines = _as_dot(graphs) if Format(format) is Format.DOT else _as_text(graphs)
    return "".join(f"{line}\n" for line in lines)


def _graph_of(function: Function) -> Graph:
    printer = FunctionPrinter(function)
    names, boxes = printer.names, []
    for block in function.blocks:
        edges = [Edge(names[target], outcome) for target, outcome in edges_from(block)]
        boxes.append(Box(names[block], list(map(printer.node, block.nodes())), edges))
    return Graph(function.name, boxes)


def _as_text(graphs: list[Graph]) -> Iterator[str]:
    for graph in graphs:
        yield f"@{graph.name}"
        for box in graph.boxes:
            targets = (target + (f" ({when})" if when else "") for target, when in box.edges)
            yield f"    {box.name} -> {', '.join(targets) or '(return)'}"


def _as_dot(graphs: list[Graph]) -> Iterator[str]:
    nodes = [
        {box.name: f"b{index}_{number}" for number, box in enumerate(graph.boxes)}
        for index, graph in enumerate(graphs)
    ]
    # TAC can jump out of a routine. Such an edge must stand outside the routine's frame.
    anywhere = {name: node for own in nodes for name, node in own.items()}
    leaving = []
    yield "digraph cfg {"
    yield '  node [shape=box, fontname="monospace"];'
    for index, (graph, own) in enumerate(zip(graphs, nodes, strict=True)):
        yield f"  subgraph cluster_{index} {{"
        yield f"    label={dot_label(graph.name)};"
        for box in graph.boxes:
            # `\l` ends a line that is flush left.
            label = "".join(dot_label(text)[1:-1] + "\\l" for text in (f"{box.name}:", *box.lines))
            yield f'    {own[box.name]} [label="{label}"];'
            for target, when in box.edges:
                head = own.get(target) or anywhere.get(target) or dot_label(target)
                edge = f"{own[box.name]} -> {head}" + (f' [label="{when}"];' if when else ";")
                if target in own:
                    yield f"    {edge}"
                else:
                    leaving.append(f"  {edge}")
        yield "  }"
    yield from leaving
    yield "}"
