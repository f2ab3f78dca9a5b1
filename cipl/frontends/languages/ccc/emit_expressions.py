"""`--emit expressions`: the tree of each arithmetic expression that has an operator.

The sides of a comparison and the indexes of an element are expressions of their own. The JSON is
written piece by piece, because `json.dumps` would recurse as deep as a sum is long.
"""

from __future__ import annotations

import json
from collections.abc import Iterator

from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part, Statement
from cipl.ir.text.printer import Line


def emit(program: list[Statement]) -> list[Line]:
    operations = [
        node
        for node in nodes.top_down(*program)
        if isinstance(node, Expression) and _has_operator(node)
    ]
    inner = {nodes.unconverted(operand) for node in operations for operand in node.operands}
    roots = [node for node in operations if node not in inner]
    lines = []
    for number, root in enumerate(roots, 1):
        entry = f'"ID": "e{number}", "lineno": {root.span.line}, "tree": {"".join(_pieces(root))}'
        lines.append(Line(f"  {{{entry}}}" + "," * (number < len(roots)), root.span))
    return [Line("["), *lines, Line("]")] if lines else [Line("[]")]


def _has_operator(node: Part) -> bool:
    """The sign of a number is part of that constant."""
    return isinstance(node, nodes.Arithmetic | nodes.Sign) and node.value is None


def _pieces(root: Expression) -> Iterator[str]:
    waiting: list[Expression | str] = [root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            yield node
            continue
        value = node.value if isinstance(node.value, int | float) else node.token.text
        sides: list[Expression | str] = ["null", "null"]
        if _has_operator(node):
            sides += map(nodes.unconverted, node.operands)
        yield f'{{"value": {json.dumps(value)}, "left": '
        waiting += ["}", sides[-1], ', "right": ', sides[-2]]
