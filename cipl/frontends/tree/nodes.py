"""The syntax tree. The parser builds it; later stages add symbols, types and conversions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cipl.frontends.checking.scopes import Kind, Symbol
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree.types import Scalar, Type
from cipl.source import Span

Value = int | float | bytes


@dataclass(slots=True, eq=False, repr=False)
class Expression:
    """`token` is its literal, name or operator. Its span takes in the parentheses around it."""

    span: Span
    token: Token
    operands: list[Expression]
    type: Type = Scalar.UNKNOWN
    symbol: Symbol[Type] | None = None
    value: Value | None = None
    """Of a literal or a named constant, with any sign before it."""
    in_parentheses: bool = False


class Literal(Expression):
    __slots__ = ()


class Place(Expression):
    """A name. The operands are its indexes."""

    __slots__ = ()


class Sign(Expression):
    __slots__ = ()


class Not(Expression):
    __slots__ = ()


class Arithmetic(Expression):
    """Also the `+` that joins strings."""

    __slots__ = ()


class Comparison(Expression):
    __slots__ = ()


class Logical(Expression):
    __slots__ = ()


class And(Logical):
    __slots__ = ()


class Or(Logical):
    __slots__ = ()


class Conversion(Expression):
    """Its operand as another kind of number."""

    __slots__ = ()


class Call(Expression):
    """The operands are the arguments. Its value is the zero of the place that it is assigned to."""

    __slots__ = ()


class New(Expression):
    """The token names the type of the elements, and the operands are the sizes."""

    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class Statement:
    """`operands` and `body` hold its parts, as each kind says."""

    span: Span
    operands: list[Expression]
    body: list[Statement]


@dataclass(slots=True, eq=False, repr=False)
class Declaration(Statement):
    """The operands are the sizes of an array, or else the initial value if there is one."""

    name: Token
    type: Type
    kind: Kind = Kind.VARIABLE
    symbol: Symbol[Type] = field(init=False)


class Function(Declaration):
    """The body is the parameters, and then a `Block` that shares their scope."""

    __slots__ = ()

    @property
    def contents(self) -> list[Statement]:
        return [*self.body[:-1], *self.body[-1].body]


class Block(Statement):
    """An empty statement is a `Statement` of no kind, since a block is a scope."""

    __slots__ = ()


class Assignment(Statement):
    """The operands are a `Place` and the value."""

    __slots__ = ()


class Read(Statement):
    __slots__ = ()


class Write(Statement):
    __slots__ = ()


class WriteLine(Write):
    __slots__ = ()


class If(Statement):
    """The operand is the condition, and the body is one arm or two."""

    __slots__ = ()


class Loop(Statement):
    """The operand is the condition."""

    __slots__ = ()


class While(Loop):
    __slots__ = ()


class Do(Loop):
    __slots__ = ()


class For(Loop):
    """The body is the start, the step and the statement that repeats."""

    __slots__ = ()


class Break(Statement):
    __slots__ = ()


class Return(Statement):
    __slots__ = ()


Part = Statement | Expression


def parts_of(node: Part) -> Sequence[Part]:
    """In source order."""
    match node:
        case Expression():
            return node.operands
        case Do():
            return [*node.body, *node.operands]
        case For():
            return [node.body[0], *node.operands, *node.body[1:]]
    return [*node.operands, *node.body]


def turn_of(loop: Loop) -> list[Statement]:
    """What runs between two tests."""
    return [loop.body[2], loop.body[1]] if isinstance(loop, For) else loop.body


def top_down(*roots: Part) -> Iterator[Part]:
    """In source order, each node before its parts."""
    waiting = list(reversed(roots))
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(parts_of(node)))


def bottom_up(*roots: Part) -> list[Part]:
    """In source order, each node after its parts."""
    waiting, nodes = list(roots), []
    while waiting:
        nodes.append(waiting.pop())
        waiting.extend(parts_of(nodes[-1]))
    return nodes[::-1]


def skippable_declarations(*roots: Part) -> list[Declaration]:
    """Those like `if (c) int x;`, whose name can be in scope though they were never reached."""
    return [
        arm
        for node in top_down(*roots)
        if isinstance(node, If | Loop)
        for arm in node.body
        if isinstance(arm, Declaration)
    ]
