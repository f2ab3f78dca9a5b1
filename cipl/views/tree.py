"""The syntax tree as indented text, JSON or DOT.

A long sum is a very deep tree. So that each form grows only in step with the program, and any JSON
reader can load it, the text stops indenting at some depth and the JSON is a flat list.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from cipl.base.messages import printable, span_as_json
from cipl.frontends.analysis import Analysis
from cipl.views.formats import Format, dot_label, json_array

if TYPE_CHECKING:
    from cipl.frontends.analysis import Node

DEEPEST_INDENT = 40
LONGEST_LABEL = 200


class Row(NamedTuple):
    node: Node
    depth: int
    children: list[int]


def rows_of(tree: Node) -> list[Row]:
    """The nodes, each before its children, which it names by their places in this list."""
    rows: list[Row] = []
    ancestors: list[Row] = []
    for node, depth in tree.descend():
        del ancestors[depth:]
        if ancestors:
            ancestors[-1].children.append(len(rows))
        rows.append(Row(node, depth, []))
        ancestors.append(rows[-1])
    return rows


def show_tree(analysis: Analysis, format: Format | str = Format.TEXT) -> str:
    rows = rows_of(analysis.tree)
    match Format(format):
        case Format.TEXT:
            return "".join(line_of(row) + "\n" for row in rows)
        case Format.JSON:
            return json_array(_as_json(number, row) for number, row in enumerate(rows))
        case Format.DOT:
            return _as_dot(rows)


def line_of(row: Row) -> str:
    node = row.node
    indent = "  " * min(row.depth, DEEPEST_INDENT)
    depth = f"[{row.depth}] " if row.depth > DEEPEST_INDENT else ""
    text = f" {printable(node.text)}" if node.text else ""
    type = f" <{node.type}>" if node.type else ""
    return f"{indent}{depth}{node.kind}{text}{type}  @{node.span.line}:{node.span.column}"


def _as_json(number: int, row: Row) -> dict[str, object]:
    return {
        "id": number,
        "kind": row.node.kind,
        "text": row.node.text or None,
        "type": row.node.type or None,
        "span": span_as_json(row.node.span),
        "children": row.children,
    }


def _as_dot(rows: list[Row]) -> str:
    lines = ["digraph tree {", "  ordering=out;", '  node [shape=box, fontname="monospace"];']
    for number, (node, _, children) in enumerate(rows):
        # Graphviz refuses a very long string.
        text = node.text[:LONGEST_LABEL] + "..." * (len(node.text) > LONGEST_LABEL)
        label = dot_label(*filter(None, (f"{node.kind} {text}".strip(), node.type)))
        lines.append(f"  n{number} [label={label}];")
        lines.extend(f"  n{number} -> n{child};" for child in children)
    return "\n".join(lines) + "\n}\n"
