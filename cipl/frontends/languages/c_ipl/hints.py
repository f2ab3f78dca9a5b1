"""Words for the checker's messages, and what to write instead of a mistake."""

from __future__ import annotations

from cipl.frontends.checking.scopes import Symbol
from cipl.frontends.languages.c_ipl import tree
from cipl.frontends.languages.c_ipl.tree import ELEMENT_OF, NUMBERS, Expression, Type

_PRINT = 'print one value at a time: `write("x = "); writeln(x);`'
_READ = "read a number with `read(x);`"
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


def a(type: Type) -> str:
    if type is Type.NIL:
        return "`NIL`"
    return f"an `{type}`" if type.value.startswith("int") else f"a `{type}`"


def signature(function: Symbol[Type]) -> str:
    return f"{function.type} {function.name}({', '.join(map(str, function.parameters))})"


def spelling(node: Expression) -> str:
    """A name as itself, and anything longer as the `l` of an example."""
    return node.token.text if isinstance(node, tree.Name) else "l"


def mismatch(node: Expression, wanted: Type) -> str:
    if wanted in NUMBERS:
        if isinstance(node, tree.Unary):
            name, operator = spelling(node.operands[0]), node.token.text
            return f"`{operator}{name}` is the rest of the list; its first element is `?{name}`"
        if node.type in ELEMENT_OF:
            name = spelling(node)
            return f"its first element is `?{name}`, and `{name} == NIL` tests whether it is empty"
        return "`NIL` is the empty list, and no number"
    if node.type in NUMBERS:
        if isinstance(node, tree.Unary) and node.token.type == "?":
            name = spelling(node.operands[0])
            return f"`?{name}` is the first element; the rest of the list is `!{name}`"
        return "a list of one element is `x : NIL`, and the empty list is `NIL`"
    found, element = ELEMENT_OF[node.type], ELEMENT_OF[wanted]
    return (
        f"lists do not convert: define `{element} to_{element}({found} x) {{ return x; }}` "
        f"and write `to_{element} >> {spelling(node)}`"
    )
