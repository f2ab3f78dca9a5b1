"""`--emit scopes`: the nested symbol tables, in the original compiler's JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Declaration, Statement
from cipl.frontends.tree.types import element_of
from cipl.frontends.tree.walking import Walk, run


class _Scope(NamedTuple):
    table: list[Declaration | nodes.Function]
    inner: list[_Scope]


def emit(program: list[Statement]) -> str:
    outermost, pieces = _Scope([], []), list[str]()
    run(_collect(program, outermost))
    run(_write(outermost, "\n", pieces))
    return "".join(pieces) + "\n"


def _collect(parts: Sequence[nodes.Part], scope: _Scope) -> Walk[None]:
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


def _write(scope: _Scope, new_line: str, pieces: list[str]) -> Walk[None]:
    """Scopes may nest deeper than `json.dumps` can recurse."""
    deeper = new_line + "  "
    entries = ",".join(deeper + json.dumps(_entry(node)) for node in scope.table)
    pieces.append(f'{{"table": [{entries}{new_line * bool(entries)}], "inner_scopes": [')
    for index, inner in enumerate(scope.inner):
        pieces.append("," * bool(index) + deeper)
        yield _write(inner, deeper, pieces)
    pieces.append(new_line * bool(scope.inner) + "]}")


def _entry(node: Declaration | nodes.Function) -> dict[str, object]:
    sizes = node.sizes if isinstance(node, Declaration) else []
    return {
        "identifier_label": node.name.text,
        "datatype": "function" if isinstance(node, nodes.Function) else str(element_of(node.type)),
        "dimesions": [size.value for size in sizes],  # As the original's readers spell it.
        "line": node.name.span.line,
    }
