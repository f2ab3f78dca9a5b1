"""What a program uses of its language, in words that complete "programs with ...".

A compiler's mistake shows in the programs that use some feature, so a feature is as broad as one
piece of a compiler. There are narrow and broad ones, since the pieces differ between compilers.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from cipl.frontends.analysis import Analysis, Kind, covers
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Filter, Head, Map, Pop, Tail
from cipl.frontends.syntax.tokens import FLOAT, INT, NAME, STRAY, STRING
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part
from cipl.frontends.tree.types import List, Scalar, described, element_of
from cipl.grade.programs.cases import Sample
from cipl.grade.programs.stages import Stage, mistakes_of
from cipl.tac.syntax import RESERVED

_FAMILIES = (
    *(("+", "-"), ("*", "/"), ("-", "/"), ("&&", "||"), ("==", "!="), (">>", "<<")),
    *(("<", ">"), ("<=", ">="), ("<", "<="), (">", ">="), ("<", "<=", ">", ">=")),
)
"""Operators that often share their code."""
_BINARY = nodes.Arithmetic | nodes.Comparison | nodes.Logical | Cons | Map | Filter
_LIST_OPERATORS: dict[type, str] = {
    Cons: "`:`",
    Head: "`?`",
    Tail: "`!` on a list",
    Pop: "`%`",
    Map: "`>>`",
    Filter: "`<<`",
}
_MISTAKES = {
    "a stray character": ("E001", "E004", "E007"),
    "an unclosed comment": ("E002",),
    "an unclosed string": ("E003",),
    "an unclosed comment or string": ("E002", "E003"),
    "a malformed number": ("E005",),
    "a misplaced token": ("E010",),
    "missing punctuation": ("E011",),
    "braces that do not match": ("E012", "E013"),
    "an undeclared name": ("E020",),
    "a name that is declared twice": ("E021",),
    "a function mistaken for a variable, or the reverse": ("E022", "E023", "E101"),
    "a wrong number of arguments": ("E024",),
    "a value of the wrong type": ("E025",),
    "an operand of the wrong type": ("E026",),
    "no `main`": ("E027",),
    "an unsuitable function for `>>` or `<<`": ("E101", "E102"),
    "a type error": ("E025", "E026", "E029", "E101", "E102", "E104", "E105"),
}
_COUNTS = "no parameters", "one parameter", "several parameters"
_NAME_LENGTHS, _INTEGERS, _VARIABLES = (1, 7, 31), (9, 255, 32767), (1, 2)
"""Sizes at which a buffer, a type or a table may be too small."""


class Features(NamedTuple):
    """Each with a surcharge, which is higher for those that are less often the reason."""

    used: dict[str, float]
    mistakes: dict[str, float]


@lru_cache(maxsize=1000)  # A whole class is given the same programs.
def features_of(sample: Sample) -> Features:
    analysis = sample.compilation().analysis
    used = {*_of_text(analysis), *_of_names(analysis)}
    for node in nodes.top_down(*analysis.program):
        used.update(_of_expression(node) if isinstance(node, Expression) else _of_statement(node))
        for part in nodes.parts_of(node):
            if isinstance(part, nodes.Conversion):
                used.add(f"{_conversion(part)} {_place_in(node)}")
                used.add(f"a conversion {_place_in(node)}")
    # The fewer words a feature takes, the more basic it is.
    return Features(
        {name: len(name.split()) / 4 for name in used},
        {name: len(name.split()) / 40 for name in _of_mistakes(analysis)},
    )


def _of_mistakes(analysis: Analysis) -> Iterator[str]:
    mistakes = mistakes_of(analysis)
    for mistake in mistakes:
        yield from (words for words, codes in _MISTAKES.items() if mistake.error.code in codes)
        if mistake.stage < Stage.CODE:
            yield f"a {mistake.stage.value} error"
        if mistake.earliest is Stage.LEXICAL and mistake.error.code != "E002":
            yield f"a stray `{analysis.source.excerpt(mistake.error.span)[:1]}`"
    if len(mistakes) > 1:
        yield "several errors"


def _of_text(analysis: Analysis) -> Iterator[str]:
    for token in analysis.tokens:
        if token.type == STRING:
            yield "a string"
            kinds = {"an escape": r"\\", "a space": " ", "an accent": r"[^\0-\x7f]"}
            kinds["punctuation"] = r"[^\w\s\\]"
            yield from (f"{k} in a string" for k in kinds if re.search(kinds[k], token.text[1:-1]))
        elif token.type == NAME:
            kinds = {"a digit": r"\d", "`_`": "_", "a capital": "[A-Z]"}
            yield from (f"{k} in a name" for k in kinds if re.search(kinds[k], token.text))
            length = len(token.text) * (token.text != "main")
            yield from (
                f"a name of {n + 1} or more characters" for n in _NAME_LENGTHS if length > n
            )
            if token.text in RESERVED:
                yield "a name that TAC reserves"
        elif token.type == FLOAT:
            yield "a float literal"
        elif token.type not in (INT, STRAY):
            yield f"the {token.category} `{token.type}`"
    code = re.sub(r'"(?:\\.|[^"\n])*"', '""', analysis.source.text)
    spellings = {"a `//` comment": "//", "a `/*` comment": r"/\*", "a comment": "/[/*]"}
    spellings |= {"a comment over several lines": r"/\*(?:(?!\*/).)*\n", "a tab": "\t"}
    spellings["a blank line"] = r"\n\s*\n"
    yield from (words for words, pattern in spellings.items() if re.search(pattern, code))


def _of_names(analysis: Analysis) -> Iterator[str]:
    for symbol in analysis.symbols:
        kind, depth = symbol.kind, symbol.scope.depth
        if symbol is analysis.entry:
            continue
        if kind is Kind.FUNCTION:
            yield "a function other than `main`"
            yield f"a function that returns {described(symbol.type)}"
            yield f"a function that has {_COUNTS[min(len(symbol.parameters), 2)]}"
            if any(covers([symbol.extent], use) for use in symbol.uses):
                yield "recursion"
            continue
        role = "parameter" if kind is Kind.PARAMETER else "local" if depth else "global"
        yield from ("a variable", "a parameter" if role == "parameter" else f"a {role} variable")
        yield f"{described(symbol.type)} {role}"
        yield f"{described(symbol.type)} variable"
        if isinstance(symbol.type, List):
            yield from ("a list", f"a list {role}")
        if kind is Kind.PARAMETER and symbol.writes:
            yield "a parameter that is changed"
        functions = [each.extent for each in analysis.symbols if each.kind is Kind.FUNCTION]
        if sum(any(covers([each], use) for use in symbol.uses) for each in functions) > 1:
            yield "a global that two functions use"
        if depth > 1:
            yield "a declaration in an inner block"
    variables = sum(symbol.kind is not Kind.FUNCTION for symbol in analysis.symbols)
    yield from (f"{n + 1} or more variables" for n in _VARIABLES if variables > n)
    if len(analysis.symbols) - variables > 2:
        yield "several functions other than `main`"
    if max(Counter(symbol.name for symbol in analysis.symbols).values(), default=0) > 1:
        yield "two variables of one name"
    for one in analysis.symbols:
        if any(
            one.name == other.name and one.scope.depth > other.scope.depth
            for other in analysis.symbols
            if other.scope.function in (one.scope.function, "")
        ):
            yield "a variable that hides another"


def _of_statement(node: Part) -> Iterator[str]:
    inside = list(nodes.top_down(*nodes.parts_of(node), skip=Expression))
    match node:
        case nodes.If(_, condition) | nodes.Loop(_, condition):
            name = "an `if`" if isinstance(node, nodes.If) else "a loop"
            yield from (name, "an `if` or a loop")
            arms = [node.then, node.otherwise] if isinstance(node, nodes.If) else [node.body]
            for arm in filter(None, arms):
                yield f"a body {'in' if isinstance(arm, nodes.Block) else 'without'} braces"
            if any(isinstance(each, type(node)) for each in inside):
                yield f"{name} inside another"
            if any(isinstance(each, nodes.Return) for each in inside):
                yield "an early `return`"
            if condition and not isinstance(condition, nodes.Comparison | nodes.Logical):
                yield f"{described(condition.type)} as a condition"
            if isinstance(node, nodes.For) and not (node.start and condition and node.step):
                yield "a `for` that leaves out a part"
        case nodes.Write(_, values):
            statement = "writeln" if isinstance(node, nodes.WriteLine) else "write"
            for value in values:
                yield f"{described(value.type)} that is printed"
                if _operator(value):
                    yield "an operator whose result is printed"
                yield f"`{statement}` of {described(value.type)}"
        case nodes.Read(_, target):
            yield f"`read` of {described(target.type)}"
        case nodes.Evaluate(_, value) if not isinstance(value, Assign):
            yield "a value that is not used"
        case nodes.Block(_, items):
            kinds = [isinstance(item, nodes.Declaration) for item in items]
            if kinds != sorted(kinds, reverse=True):
                yield "a declaration after a statement"
            if any(isinstance(item, nodes.Block) for item in items):
                yield "a block by itself"
            if sum(isinstance(each, nodes.Write) for each in inside) > 1:
                yield "several statements that print"


def _of_expression(node: Expression) -> Iterator[str]:
    operands = [nodes.unconverted(each) for each in node.operands]
    if node.in_parentheses:
        yield "an expression in parentheses"
    if node.type is Scalar.FLOAT:
        yield "a float"
    if name := _operator(node):
        yield from (name, "an operator")
        if isinstance(node, _BINARY):
            yield from _of_binary(node, name, operands)
        if any(each.type in (Scalar.FLOAT, List(Scalar.FLOAT)) for each in node.operands):
            yield f"{name} with floats"
        for inner in filter(None, map(_operator, operands)):
            yield from ("two operators in one expression", f"{inner} inside {name}")
    match node:
        case nodes.Conversion():
            yield from ("a conversion", _conversion(node))
        case nodes.Call():
            yield from ("a call", "a call with arguments") if operands else ("a call",)
            if any(isinstance(each, nodes.Call) for each in operands):
                yield "a call as an argument"
        case Assign():
            yield "an assignment"
            if isinstance(node.type, List) and isinstance(operands[1], nodes.Place):
                yield "a list that is copied"
        case Map() | Filter() if node.symbol and node.symbol.parameters:
            given, taken = element_of(node.operands[1].type), node.symbol.parameters[0]
            if {given, taken} == {Scalar.INT, Scalar.FLOAT}:
                yield from ("a conversion", f"a conversion from {given} to {taken}")
        case Tail() | Pop():
            yield "`!` or `%` on a list"
        case nodes.Literal() if isinstance(node.value, int):
            yield from (f"an integer above {n}" for n in _INTEGERS if node.value > n)


def _of_binary(node: Expression, name: str, operands: list[Expression]) -> Iterator[str]:
    for family in _FAMILIES:
        if node.token.type in family:
            *others, last = (f"`{each}`" for each in family)
            yield f"{', '.join(others)} or {last}"
    if isinstance(node, nodes.Arithmetic | nodes.Comparison):
        kind = "arithmetic" if isinstance(node, nodes.Arithmetic) else "a comparison"
        yield kind
        if node.operands[0].type is Scalar.FLOAT:
            yield f"{kind} with floats"
    if isinstance(node, nodes.Comparison) and any(each.token.type == "NIL" for each in operands):
        yield from ("a comparison with `NIL`", f"{name} with `NIL`")
    if any(isinstance(each, nodes.Call) for each in operands):
        yield (
            "a call beside `&&` or `||`"
            if isinstance(node, nodes.Logical)
            else "a call as an operand"
        )
    if any(isinstance(each, _BINARY) and not each.in_parentheses for each in operands):
        yield "operators whose precedence matters"


def _operator(node: Expression) -> str:
    if isinstance(node, nodes.Sign | nodes.Not):
        return f"unary `{node.token.type}`" if isinstance(node, nodes.Sign) else "logical not"
    return _LIST_OPERATORS.get(type(node)) or f"`{node.token.type}`" * isinstance(node, _BINARY)


def _conversion(node: Expression) -> str:
    return f"a conversion from {node.operands[0].type} to {node.type}"


def _place_in(parent: Part) -> str:
    match parent:
        case Assign() | nodes.Assignment():
            return "in an assignment"
        case nodes.Call():
            return "of an argument"
        case nodes.Return():
            return "of a result"
        case Cons():
            return "of an element"
    return "of an operand"
