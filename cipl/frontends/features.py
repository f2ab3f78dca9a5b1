"""What a program uses of its language, in words that complete "programs with ...".

A compiler's mistake shows in the programs that use some feature, so a feature is as broad as one
piece of a compiler. There are narrow and broad ones, since the pieces differ between compilers.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import ClassVar

from cipl.frontends.analysis import Analysis, Kind, covers
from cipl.frontends.syntax.tokens import FLOAT, INT, NAME, STRAY, STRING
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part
from cipl.frontends.tree.types import List, Scalar, described

_FAMILIES = (
    *(("+", "-"), ("*", "/"), ("-", "/"), ("&&", "||"), ("==", "!="), (">>", "<<")),
    *(("<", ">"), ("<=", ">="), ("<", "<="), (">", ">="), ("<", "<=", ">", ">=")),
)
"""Operators that often share their code."""
_COUNTS = "no parameters", "one parameter", "several parameters"
_NAME_LENGTHS, _INTEGERS, _VARIABLES = (1, 7, 31), (9, 255, 32767), (1, 2)
"""Sizes at which a buffer, a type or a table may be too small."""


class Features:
    """A language subclasses this to name its own nodes."""

    binary: ClassVar[tuple[type, ...]] = nodes.Arithmetic, nodes.Comparison, nodes.Logical
    assignments: ClassVar[tuple[type, ...]] = ()
    """Those that are expressions."""
    operators: ClassVar[dict[type, str]] = {}

    def used_by(self, analysis: Analysis) -> set[str]:
        used = {*_of_text(analysis), *_of_names(analysis)}
        for node in nodes.top_down(*analysis.program):
            used.update(
                self.of_expression(node)
                if isinstance(node, Expression)
                else self.of_statement(node)
            )
            for part in nodes.parts_of(node):
                if isinstance(part, nodes.Conversion):
                    used.add(f"{_conversion(part)} {self.place_in(node)}")
                    used.add(f"a conversion {self.place_in(node)}")
        return used

    def of_statement(self, node: Part) -> Iterator[str]:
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
                    if self.operator(value):
                        yield "an operator whose result is printed"
                    yield f"`{statement}` of {described(value.type)}"
            case nodes.Read(_, target):
                yield f"`read` of {described(target.type)}"
            case nodes.Evaluate(_, value) if not isinstance(value, self.assignments):
                yield "a value that is not used"
            case nodes.Block(_, items):
                kinds = [isinstance(item, nodes.Declaration) for item in items]
                if kinds != sorted(kinds, reverse=True):
                    yield "a declaration after a statement"
                if any(isinstance(item, nodes.Block) for item in items):
                    yield "a block by itself"
                if sum(isinstance(each, nodes.Write) for each in inside) > 1:
                    yield "several statements that print"

    def of_expression(self, node: Expression) -> Iterator[str]:
        operands = [nodes.unconverted(each) for each in node.operands]
        if node.in_parentheses:
            yield "an expression in parentheses"
        if node.type is Scalar.FLOAT:
            yield "a float"
        if name := self.operator(node):
            yield from (name, "an operator")
            if isinstance(node, self.binary):
                yield from self.of_binary(node, name, operands)
            if any(each.type in (Scalar.FLOAT, List(Scalar.FLOAT)) for each in node.operands):
                yield f"{name} with floats"
            for inner in filter(None, map(self.operator, operands)):
                yield from ("two operators in one expression", f"{inner} inside {name}")
        match node:
            case nodes.Conversion():
                yield from ("a conversion", _conversion(node))
            case nodes.Call():
                yield from ("a call", "a call with arguments") if operands else ("a call",)
                if any(isinstance(each, nodes.Call) for each in operands):
                    yield "a call as an argument"
            case nodes.Literal() if isinstance(node.value, int):
                yield from (f"an integer above {n}" for n in _INTEGERS if node.value > n)

    def of_binary(self, node: Expression, name: str, operands: list[Expression]) -> Iterator[str]:
        for family in _FAMILIES:
            if node.token.type in family:
                *others, last = (f"`{each}`" for each in family)
                yield f"{', '.join(others)} or {last}"
        if isinstance(node, nodes.Arithmetic | nodes.Comparison):
            kind = "arithmetic" if isinstance(node, nodes.Arithmetic) else "a comparison"
            yield kind
            if node.operands[0].type is Scalar.FLOAT:
                yield f"{kind} with floats"
        if isinstance(node, nodes.Comparison) and any(
            each.token.type == "NIL" for each in operands
        ):
            yield from ("a comparison with `NIL`", f"{name} with `NIL`")
        if any(isinstance(each, nodes.Call) for each in operands):
            yield (
                "a call beside `&&` or `||`"
                if isinstance(node, nodes.Logical)
                else "a call as an operand"
            )
        if any(isinstance(each, self.binary) and not each.in_parentheses for each in operands):
            yield "operators whose precedence matters"

    def operator(self, node: Expression) -> str:
        if isinstance(node, nodes.Sign | nodes.Not):
            return f"unary `{node.token.type}`" if isinstance(node, nodes.Sign) else "logical not"
        return self.operators.get(type(node)) or f"`{node.token.type}`" * isinstance(
            node, self.binary
        )

    def place_in(self, parent: Part) -> str:
        match parent:
            case nodes.Assignment():
                return "in an assignment"
            case nodes.Call():
                return "of an argument"
            case nodes.Return():
                return "of a result"
        return "of an operand"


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


def _conversion(node: Expression) -> str:
    return f"a conversion from {node.operands[0].type} to {node.type}"
