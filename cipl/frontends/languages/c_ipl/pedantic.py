"""Mark the syntax that cipl accepts and the course's own C-IPL does not, for `-Wpedantic`."""

from __future__ import annotations

from cipl.frontends.checking.layout import is_semicolon
from cipl.frontends.languages.c_ipl.nodes import Assign
from cipl.frontends.report import Report
from cipl.frontends.syntax.tokens import FLOAT, STRING
from cipl.frontends.tree import nodes


def warn_of_extensions(parts: list[nodes.Part], report: Report) -> None:
    statements = {node.value for node in parts if isinstance(node, nodes.Evaluate)}
    for node in parts:
        if node not in statements or not isinstance(node, Assign):
            what, hint = _extension(node)
            if what:
                report.warn("W110", node.span, f"the course's C-IPL has no {what}", hint)


def _extension(node: nodes.Part) -> tuple[str, str]:
    """What the node is and what to write instead, or two empty strings."""
    match node:
        case nodes.Literal(_, token) if token.type == FLOAT:
            if not all(digits.isdigit() for digits in token.text.partition(".")[::2]):
                return "floats of this form", "write digits, a point and digits, as in `0.5`"
        case nodes.Literal(_, token) if token.type == STRING and token.text[0] == "'":
            return "single quotes", "write the string in double quotes"
        case nodes.Sign(_, token) if token.type == "+":
            return "unary `+`", "remove the `+`"
        case Assign():
            return "assignment as a value", "assign in a statement of its own"
        case nodes.Block(_, []):
            what = "empty statement" if is_semicolon(node) else "empty block"
            return what, "remove it, or write a statement here"
    return "", ""
