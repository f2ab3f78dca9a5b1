"""`--emit scopes`: the nested symbol tables, in the original compiler's JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Statement
from cipl.frontends.tree.traversal import Visit, run
from cipl.frontends.tree.types import element_of
from cipl.ir.text.printer import Line


class _Scope(NamedTuple):
    table: list[Declaration | nodes.Function]
    inner: list[_Scope]


def emit(program: list[Statement]) -> list[Line]:
    outermost, lines = _Scope([], []), list[Line]()
    run(_collect(program, outermost))
    run(_write(outermost, "", "", lines))
    return lines


def _collect(parts: Sequence[nodes.Part], scope: _Scope) -> Visit[None]:
    for node in parts:
        if isinstance(node, Declaration | nodes.Function):
            scope.table.append(node)
        if isinstance(node, nodes.Function | nodes.Block):
            scope.inner.append(_Scope([], []))
            inside = (
                node.items
                if isinstance(node, nodes.Block)
                else [*node.parameters, *node.body.items]
            )
            yield _collect(inside, scope.inner[-1])
        elif isinstance(node, nodes.If | nodes.Loop):
            yield _collect(nodes.parts_of(node), scope)


def _write(scope: _Scope, indent: str, comma: str, lines: list[Line]) -> Visit[None]:
    """Scopes may nest deeper than `json.dumps` can recurse."""
    text, deeper = f'{indent}{{"table": [', indent + "  "
    if scope.table:
        lines.append(Line(text))
        for node in scope.table:
            entry = json.dumps(_entry(node)) + "," * (node is not scope.table[-1])
            lines.append(Line(deeper + entry, node.name.span))
        text = indent
    text += '], "inner_scopes": ['
    if scope.inner:
        lines.append(Line(text))
        for inner in scope.inner:
            yield _write(inner, deeper, "," * (inner is not scope.inner[-1]), lines)
        text = indent
    lines.append(Line(f"{text}]}}{comma}"))


def _entry(node: Declaration | nodes.Function) -> dict[str, object]:
    sizes = node.sizes if isinstance(node, Declaration) else []
    return {
        "identifier_label": node.name.text,
        "datatype": "function" if isinstance(node, nodes.Function) else str(element_of(node.type)),
        "dimesions": [size.value for size in sizes],  # As the original's readers spell it.
        "line": node.name.span.line,
    }
