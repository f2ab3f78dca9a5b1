"""The syntax tree. The parser builds it; the checkers add symbols, types and conversions.

Each language uses a part of it, and may add expressions of its own, as C-IPL does for lists.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from cipl.base.source import Span
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree.symbols import Kind, Symbol, Value
from cipl.frontends.tree.types import UNKNOWN, Type

# Expressions


class Expression:
    """`token` is its literal, name or operator. Its span takes in the parentheses around it."""

    __match_args__ = ("span", "token", "operands")

    def __init__(
        self,
        span: Span,
        token: Token,
        operands: list[Expression],
        type: Type = UNKNOWN,
        value: Value | None = None,
    ) -> None:
        self.span = span
        self.token = token
        self.operands = operands
        self.type = type
        self.symbol: Symbol | None = None
        """The variable that it names, or the function that it calls."""
        self.value = value
        """Of a literal or a named constant, with any sign before it."""
        self.in_parentheses = False

    @property
    def from_operator(self) -> Span:
        """Where a fault points."""
        return self.token.span.to(self.operands[-1].span)


class Literal(Expression):
    pass


class Place(Expression):
    """A name. The operands are its indexes."""


class Sign(Expression):
    pass


class Not(Expression):
    pass


class Arithmetic(Expression):
    """Also the `+` that joins strings."""


class Comparison(Expression):
    pass


class Logical(Expression):
    pass


class And(Logical):
    pass


class Or(Logical):
    pass


class Conversion(Expression):
    """Its operand as another kind of number."""


class Call(Expression):
    """The operands are the arguments."""


class New(Expression):
    """The token names the type of the elements, and the operands are the sizes."""


def unconverted(node: Expression) -> Expression:
    """As it was written, without the conversion that the checker may have put around it."""
    return node.operands[0] if isinstance(node, Conversion) else node


def constant_number(node: Expression) -> float | None:
    """What the warnings take for a constant: a literal or a named constant, with any signs."""
    is_negated = False
    while node.value is None and isinstance(node, Sign):
        is_negated, node = is_negated ^ (node.token.type == "-"), node.operands[0]
    if not isinstance(node.value, int | float):
        return None
    return -node.value if is_negated else node.value


# Statements


class Declaration:
    """Of a variable, a parameter or a constant."""

    __match_args__ = ("span", "name")
    symbol: Symbol

    def __init__(
        self,
        span: Span,
        name: Token,
        type: Type,
        kind: Kind = Kind.VARIABLE,
        initial: Expression | None = None,
    ) -> None:
        self.span = span
        self.name = name
        self.type = type
        self.kind = kind
        self.initial = initial
        self.sizes: list[Expression] = []


class Function:
    """The parameters share the scope of the body."""

    __match_args__ = ("span", "name")
    symbol: Symbol

    def __init__(
        self, span: Span, name: Token, type: Type, parameters: list[Declaration], body: Block
    ) -> None:
        self.span = span
        self.name = name
        self.type = type
        self.parameters = parameters
        self.body = body


class Block:
    """It is a scope."""

    __match_args__ = ("span", "items")

    def __init__(self, span: Span, items: list[Statement]) -> None:
        self.span = span
        self.items = items

    @property
    def closing_brace(self) -> Span:
        _, _, line, column = self.span
        return Span(line, max(column - 1, 1), line, column)


class If:
    """With or without `else`."""

    __match_args__ = ("span", "condition", "then", "otherwise")

    def __init__(
        self, span: Span, condition: Expression, then: Statement, otherwise: Statement | None = None
    ) -> None:
        self.span = span
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


class Loop:
    """Only a `for` has a start and a step, and only C-IPL's can leave any part out."""

    __match_args__ = ("span", "condition", "body", "start", "step")

    def __init__(
        self,
        span: Span,
        condition: Expression | None,
        body: Statement,
        start: Assignment | Evaluate | None = None,
        step: Assignment | Evaluate | None = None,
    ) -> None:
        self.span = span
        self.condition = condition
        self.body = body
        self.start = start
        self.step = step


class For(Loop):
    pass


class While(Loop):
    pass


class Do(Loop):
    """It tests its condition after the body."""


class Assignment:
    """The target is a `Place`."""

    __match_args__ = ("span", "target", "value")

    def __init__(self, span: Span, target: Expression, value: Expression) -> None:
        self.span = span
        self.target = target
        self.value = value


class Evaluate:
    """An expression whose value is not used."""

    __match_args__ = ("span", "value")

    def __init__(self, span: Span, value: Expression) -> None:
        self.span = span
        self.value = value


class Read:
    """The target is a `Place`."""

    __match_args__ = ("span", "target")

    def __init__(self, span: Span, target: Expression) -> None:
        self.span = span
        self.target = target


class Write:
    """Only L takes more than one value."""

    __match_args__ = ("span", "values")

    def __init__(self, span: Span, values: list[Expression]) -> None:
        self.span = span
        self.values = values


class WriteLine(Write):
    pass


class Return:
    """Only C-IPL gives a value."""

    __match_args__ = ("span", "value")

    def __init__(self, span: Span, value: Expression | None = None) -> None:
        self.span = span
        self.value = value


class Break:
    def __init__(self, span: Span) -> None:
        self.span = span


class Empty:
    def __init__(self, span: Span) -> None:
        self.span = span


Action = Assignment | Evaluate | Read | Write | Return | Break
"""The statements that do something, and hold no other."""
Statement = Action | Declaration | Function | Block | If | Loop | Empty
Part = Statement | Expression


def parts_of(node: Part) -> Sequence[Part]:
    """In source order."""
    parts: Sequence[Part | None]
    match node:
        case Expression():
            return node.operands
        case Evaluate() | Return():
            parts = [node.value]
        case Assignment():
            return node.target, node.value
        case Block():
            return node.items
        case Declaration():
            parts = [*node.sizes, node.initial]
        case If():
            parts = node.condition, node.then, node.otherwise
        case Write():
            return node.values
        case Read():
            return [node.target]
        case Do():
            parts = node.body, node.condition
        case Loop():
            parts = node.start, node.condition, node.step, node.body
        case Function():
            return *node.parameters, node.body
        case Break() | Empty():
            return ()
        case _:
            assert_never(node)
    return [part for part in parts if part]


def top_down(*roots: Part, skip: type | tuple[type, ...] = ()) -> Iterator[Part]:
    """In source order, each node before its parts. Nodes to `skip` are left out with theirs."""
    waiting = list(reversed(roots))
    while waiting:
        node = waiting.pop()
        if not isinstance(node, skip):
            yield node
            waiting.extend(reversed(parts_of(node)))


def bottom_up(*roots: Part) -> list[Part]:
    """In source order, each node after its parts."""
    waiting, nodes = list(roots), []
    while waiting:
        nodes.append(waiting.pop())
        waiting.extend(parts_of(nodes[-1]))
    return nodes[::-1]


def skippable_declarations(root: Statement) -> list[Declaration]:
    """Those like `if (c) int x;`, whose name can be in scope though they were never reached."""
    return [
        arm
        for node in top_down(root, skip=Expression)
        if isinstance(node, (If, Loop))
        for arm in parts_of(node)
        if isinstance(arm, Declaration)
    ]
