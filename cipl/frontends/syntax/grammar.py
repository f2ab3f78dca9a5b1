"""A grammar as data: rules in yacc's notation, each with the function that builds its node.

    @grammar.rule("statement : 'return' expression ';'")
    def return_(keyword, value, semicolon): ...

A keyword or a symbol stands in quotes, and a token of another type in capitals. The function gets
a token or a node for each symbol. The first rule's left side is the start symbol.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

Build = TypeVar("Build", bound=Callable[..., Any])


class Rule(NamedTuple):
    name: str
    symbols: list[str]
    precedence: list[str]
    """Empty, or `%prec` and the token whose precedence the rule has."""
    build: Callable[..., Any]


class Grammar:
    def __init__(self, *precedence: str) -> None:
        """Each level of precedence, loosest first, is `left`, `right` or `nonassoc` and tokens."""
        self.precedence = precedence
        self.rules: list[Rule] = []

    def rule(self, *texts: str) -> Callable[[Build], Build]:
        def register(build: Build) -> Build:
            for text in texts:
                name, _, *symbols = text.split()
                end = symbols.index("%prec") if "%prec" in symbols else len(symbols)
                self.rules.append(Rule(name, symbols[:end], symbols[end:], build))
            return build

        return register

    def choice(self, *texts: str) -> None:
        """Rules whose node is that of their one symbol, or None if they have none."""
        self.rule(*texts)(lambda only=None: only)

    def sequence(self, name: str, item: str, separator: str = "") -> None:
        """A list of any number of items or, with a separator, of at least one."""
        self.rule(f"{name} : {item if separator else ''}")(lambda *first: list(first))
        self.rule(f"{name} : {name} {separator} {item}")(_append)


def _append(items: list[Any], *rest: Any) -> list[Any]:
    items.append(rest[-1])
    return items


class Tables(NamedTuple):
    """An LALR automaton in PLY's encoding, with one row for each state."""

    actions: Sequence[Mapping[str, int]]
    """By token: n > 0 shifts to state n, n < 0 reduces by rule -n (from 1), and 0 accepts."""
    gotos: Sequence[Mapping[str, int]]
