"""The syntax tree. The parser builds it; the checkers add symbols, types and conversions.

Each language uses a part of it, and may add expressions of its own, as C-IPL does for lists.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import assert_never

from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree.symbols import Kind, Symbol, Value
from cipl.frontends.tree.types import UNKNOWN, Type
from cipl.source import Span

# Expressions


@dataclass(eq=False, repr=False)
class Expression:
    """`token` is its literal, name or operator. Its span takes in the parentheses around it."""

    span: Span
    token: Token
    operands: list[Expression]
    type: Type = UNKNOWN
    symbol: Symbol | None = None
    """The variable that it names, or the function that it calls."""
    value: Value | None = None
    """Of a literal or a named constant, with any sign before it."""
    in_parentheses: bool = False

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


def constant_number(node: Expression) -> float | None:
    """What the warnings take for a constant: a literal or a named constant, with any signs."""
    is_negated = False
    while node.value is None and isinstance(node, Sign):
        is_negated, node = is_negated ^ (node.token.type == "-"), node.operands[0]
    if not isinstance(node.value, int | float):
        return None
    return -node.value if is_negated else node.value


# Statements


@dataclass(eq=False, repr=False)
class Declaration:
    """Of a variable, a parameter or a constant."""

    span: Span
    name: Token
    type: Type
    kind: Kind = Kind.VARIABLE
    initial: Expression | None = None
    sizes: list[Expression] = field(default_factory=list)
    symbol: Symbol = field(init=False)


@dataclass(eq=False, repr=False)
class Function:
    """The parameters share the scope of the body."""

    span: Span
    name: Token
    type: Type
    parameters: list[Declaration]
    body: Block
    symbol: Symbol = field(init=False)


@dataclass(eq=False, repr=False)
class Block:
    """It is a scope."""

    span: Span
    items: list[Statement]

    @property
    def closing_brace(self) -> Span:
        _, _, line, column = self.span
        return Span(line, max(column - 1, 1), line, column)


@dataclass(eq=False, repr=False)
class If:
    """With or without `else`."""

    span: Span
    condition: Expression
    then: Statement
    otherwise: Statement | None = None


@dataclass(eq=False, repr=False)
class Loop:
    """Only a `for` has a start and a step, and only C-IPL's can leave any part out."""

    span: Span
    condition: Expression | None
    body: Statement
    start: Assignment | Evaluate | None = None
    step: Assignment | Evaluate | None = None


class For(Loop):
    pass


class While(Loop):
    pass


class Do(Loop):
    """It tests its condition after the body."""


@dataclass(eq=False, repr=False)
class Assignment:
    """The target is a `Place`."""

    span: Span
    target: Expression
    value: Expression


@dataclass(eq=False, repr=False)
class Evaluate:
    """An expression whose value is not used."""

    span: Span
    value: Expression


@dataclass(eq=False, repr=False)
class Read:
    """The target is a `Place`."""

    span: Span
    target: Expression


@dataclass(eq=False, repr=False)
class Write:
    """Only L takes more than one value."""

    span: Span
    values: list[Expression]


class WriteLine(Write):
    pass


@dataclass(eq=False, repr=False)
class Return:
    """Only C-IPL gives a value."""

    span: Span
    value: Expression | None = None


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
