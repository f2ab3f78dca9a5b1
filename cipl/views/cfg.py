"""The control-flow graph of each function, as a list of edges or as a Graphviz drawing."""

from __future__ import annotations

from collections.abc import Iterator

from cipl.ir.model import Block, Branch, Module
from cipl.ir.printer import FunctionPrinter
from cipl.views.formats import Format, dot_label


def edges_from(block: Block) -> list[tuple[Block, str]]:
    """Each successor, with the outcome of the branch that leads there."""
    if isinstance(end := block.terminator, Branch):
        return [(end.if_true, "true"), (end.if_false, "false")]
    return [(successor, "") for successor in block.successors]


def show_cfg(module: Module, format: Format | str = Format.TEXT) -> str:
    lines = _as_dot(module) if Format(format) is Format.DOT else _as_text(module)
    return "".join(f"{line}\n" for line in lines)


def _as_text(module: Module) -> Iterator[str]:
    for function in module.functions.values():
        names = FunctionPrinter(function).names
        yield f"@{function.name}"
        for block in function.blocks:
            targets = (names[to] + (f" ({when})" if when else "") for to, when in edges_from(block))
            yield f"    {names[block]} -> {', '.join(targets) or '(return)'}"


def _as_dot(module: Module) -> Iterator[str]:
    yield "digraph cfg {"
    yield '  node [shape=box, fontname="monospace"];'
    for index, function in enumerate(module.functions.values()):
        printer = FunctionPrinter(function)
        nodes = {block: f"b{index}_{number}" for number, block in enumerate(function.blocks)}
        yield f"  subgraph cluster_{index} {{"
        yield f"    label={dot_label(function.name)};"
        for block, node in nodes.items():
            texts = [f"{printer.names[block]}:", *map(printer.node, block.nodes())]
            # `\l` ends a line that is flush left.
            label = "".join(dot_label(text)[1:-1] + "\\l" for text in texts)
            yield f'    {node} [label="{label}"];'
            for target, when in edges_from(block):
                attributes = f' [label="{when}"]' if when else ""
                yield f"    {node} -> {nodes[target]}{attributes};"
        yield "  }"
    yield "}"
