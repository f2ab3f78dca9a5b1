"""The expressions that only C-IPL has."""

from cipl.frontends.tree.nodes import Expression


class Assign(Expression):
    """The operands are a `Place` and the value."""


class Cons(Expression):
    pass


class Head(Expression):
    pass


class Tail(Expression):
    """Every `!` is parsed as this. On a number, the checker makes it a `Not`."""


class Pop(Expression):
    pass


class Transform(Expression):
    """The operands are the function's name and the list."""


class Map(Transform):
    pass


class Filter(Transform):
    pass
