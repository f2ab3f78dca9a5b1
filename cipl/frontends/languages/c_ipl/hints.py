"""What to write instead of a mistake, in the user's own words."""

from __future__ import annotations

from cipl.frontends.languages.c_ipl.nodes import Head, Pop, Tail
from cipl.frontends.report import Report
from cipl.frontends.tree.nodes import Call, Expression, Place
from cipl.frontends.tree.symbols import Kind
from cipl.frontends.tree.types import NUMBERS, Scalar, Type, element_of

_PRINT = 'print one value at a time: `write("..."); writeln(...);`'
_READ = "read a number with `read(...);`"
_NIL = "the empty list is `NIL`"
_TRUTH = "true is `1` and false is `0`"

FOREIGN_NAMES = {
    **dict.fromkeys(["printf", "puts", "putchar", "print", "println", "cout"], _PRINT),
    **dict.fromkeys(["scanf", "getchar", "readln", "cin"], _READ),
    **dict.fromkeys(["NULL", "null", "nullptr"], _NIL),
    **dict.fromkeys(["true", "false"], _TRUTH),
    "while": "C-IPL has no `while`: write `for (; condition; ) ...`",
    "break": "C-IPL has no `break`: put the test in the condition of the `for`, or use `return`",
    "continue": "C-IPL has no `continue`: put the rest of the loop's body under an `if`",
}
"""They are legal names, so they are mistakes only where the program does not declare them."""

EQUIVALENTS = {"NULL": "NIL", "null": "NIL", "nullptr": "NIL", "true": "1", "false": "0"}


def operand(node: Expression, report: Report) -> str:
    """The user's own text, fit to stand beside an operator."""
    text = report.spelling(node.span)
    is_whole = len(node.operands) < 2 or isinstance(node, Call) or node.in_parentheses
    return text if is_whole else f"({text})"


def mismatch(node: Expression, wanted: Type, report: Report) -> str:
    text = operand(node, report)
    if node.type is Scalar.NIL:
        return "`NIL` is the empty list, and not a number"
    if isinstance(node, Tail | Pop) and wanted in NUMBERS:
        first = f"?{operand(node.operands[0], report)}"
        return f"`{text}` is the rest of the list; its first element is `{first}`"
    if wanted in NUMBERS:
        return f"its first element is `?{text}`, and `{text} == NIL` tests whether it is empty"
    if isinstance(node, Head):
        rest = f"!{operand(node.operands[0], report)}"
        return f"`{text}` is the first element; the rest of the list is `{rest}`"
    if node.type in NUMBERS:
        return f"a list of one element is `{text} : NIL`, and the empty list is `NIL`"
    found, element = element_of(node.type), element_of(wanted)
    return (
        f"lists do not convert: define `{element} to_{element}({found} x) {{ return x; }}` "
        f"and write `to_{element} >> {text}`"
    )


def comparison(items: Expression, operator: str, number: Expression, report: Report) -> str:
    if items.type is Scalar.NIL:
        test = f"{operand(number, report)} {operator} 0"
        return f"only a list can be `NIL`; to test for zero, write `{test}`"
    text = operand(items, report)
    return f"`{text} {operator} NIL` tests the list itself, and its first element is `?{text}`"


def transform(node: Expression, report: Report) -> str:
    operator, (left, right) = node.token.text, node.operands
    if right.type in NUMBERS:
        return "`>>` maps and `<<` filters a list; C-IPL has no shifts"
    if isinstance(right, Place) and right.symbol and right.symbol.kind is Kind.FUNCTION:
        return f"write `{right.token.text} {operator} {operand(left, report)}`"
    name = node.symbol.name if node.symbol and node.symbol.kind is Kind.FUNCTION else "..."
    return f"write the function's name alone, as in `{name} {operator} {operand(right, report)}`"
