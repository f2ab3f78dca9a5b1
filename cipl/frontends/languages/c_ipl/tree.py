"""The syntax tree. The parser builds it; the checker adds types, symbols and conversions."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from cipl.frontends.checking.scopes import Symbol
from cipl.frontends.syntax.tokens import Token
from cipl.source import Span


class Type(Enum):
    INT = "int"
    FLOAT = "float"
    INT_LIST = "int list"
    FLOAT_LIST = "float list"
    NIL = "NIL"
    STRING = "string"
    UNKNOWN = "unknown"
    """Of an expression with a mistake in it. It fits everywhere, so nothing more is reported."""

    __hash__ = object.__hash__  # Enum's own hash is a Python call.

    def __str__(self) -> str:
        return self.value


NUMBERS = (Type.INT, Type.FLOAT)
LIST_OF = {Type.INT: Type.INT_LIST, Type.FLOAT: Type.FLOAT_LIST}
ELEMENT_OF = {Type.INT_LIST: Type.INT, Type.FLOAT_LIST: Type.FLOAT}


@dataclass(slots=True, eq=False, repr=False)
class Expression:
    """`token` is its literal, name or operator. Its span takes in the parentheses around it."""

    span: Span
    token: Token
    operands: list[Expression]
    type: Type = Type.UNKNOWN
    symbol: Symbol[Type] | None = None
    in_parentheses: bool = False


class Literal(Expression):
    """A number, a string or `NIL`."""

    __slots__ = ()


class Name(Expression):
    __slots__ = ()


class Call(Expression):
    """The operands are the arguments."""

    __slots__ = ()


class Assignment(Expression):
    """The operands are a `Name` and the value."""

    __slots__ = ()


class Unary(Expression):
    __slots__ = ()


class Binary(Expression):
    """Arithmetic or a comparison."""

    __slots__ = ()


class Logical(Expression):
    """`&&` or `||`."""

    __slots__ = ()


class Cons(Expression):
    __slots__ = ()


class Transform(Expression):
    """Map or filter. The operands are the function's `Name` and the list."""

    __slots__ = ()


class Conversion(Expression):
    """Its operand as the other kind of number."""

    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class Declaration:
    """Of a variable or a parameter."""

    span: Span
    type: Type
    name: Token
    symbol: Symbol[Type] = field(init=False)


@dataclass(slots=True, eq=False, repr=False)
class Block:
    """An empty statement is an empty block."""

    span: Span
    items: list[Statement]


@dataclass(slots=True, eq=False, repr=False)
class If:
    """With or without `else`."""

    span: Span
    condition: Expression
    then: Statement
    otherwise: Statement | None


@dataclass(slots=True, eq=False, repr=False)
class For:
    """Each of the three expressions may be left out."""

    span: Span
    start: Expression | None
    condition: Expression | None
    step: Expression | None
    body: Statement


@dataclass(slots=True, eq=False, repr=False)
class Simple:
    """A statement of one expression."""

    span: Span
    value: Expression


class Evaluate(Simple):
    __slots__ = ()


class Return(Simple):
    __slots__ = ()


class Read(Simple):
    __slots__ = ()


class Write(Simple):
    __slots__ = ()


class WriteLine(Write):
    __slots__ = ()


Statement = Declaration | Block | If | For | Simple


@dataclass(slots=True, eq=False, repr=False)
class Function:
    """`header` holds its result type and its name."""

    span: Span
    header: Declaration
    parameters: list[Declaration]
    body: Block

    @property
    def closing_brace(self) -> Span:
        _, _, line, column = self.span
        return Span(line, max(column - 1, 1), line, column)


Program = list[Declaration | Function]
