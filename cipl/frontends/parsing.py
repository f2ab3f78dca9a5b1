"""Run PLY's LALR parser on shipped tables.

The parser never sees an error twice: at the first, `recovery` mends all the tokens, and parsing
starts again. So a grammar holds only its language, and a clean compile loads no recovery code.
"""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NoReturn

from ply import yacc

from cipl.frontends.grammar import Grammar, Rule, Tables
from cipl.frontends.report import MAX_NESTING, Report, too_deep
from cipl.frontends.tokens import Token

if TYPE_CHECKING:
    from cipl.frontends.repairs import Advice


class _Rejected(Exception):
    pass


class Parser:
    def __init__(self, grammar: Grammar, tables: Tables, advice: Callable[[], Advice]) -> None:
        self.grammar = grammar
        self.tables = tables
        self.advice = advice
        self._ply_tables = SimpleNamespace(
            lr_productions=[None, *map(_production, grammar.rules)],
            lr_action=dict(enumerate(tables.actions)),
            lr_goto=tables.gotos,
        )

    def parse(self, tokens: list[Token], report: Report) -> Any:
        """The start symbol's node, whatever the tokens are."""
        if not report.has_errors:
            try:
                return self._run(tokens)
            except _Rejected:
                pass
        from cipl.frontends.recovery import recover

        return self._run(recover(tokens, self, report))

    def _run(self, tokens: list[Token]) -> Any:
        # A PLY parser holds its stacks, so each run has its own.
        parser = yacc.LRParser(self._ply_tables, _reject)
        tree = parser.parse(lexer=SimpleNamespace(token=iter(tokens).__next__))
        _check_nesting(tokens)
        return tree


def _production(rule: Rule) -> SimpleNamespace:
    build = rule.build

    def reduce(production: Any) -> None:
        left, *right = production.slice
        left.value = build(*[each if type(each) is Token else each.value for each in right])

    return SimpleNamespace(name=rule.name, len=len(rule.symbols), callable=reduce)


def _reject(token: Token | None) -> NoReturn:
    raise _Rejected


def _check_nesting(tokens: list[Token]) -> None:
    steps = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
    depth = 0
    for token in tokens:
        if token.type in steps:
            depth += steps[token.type]
            if depth > MAX_NESTING:
                raise too_deep(token.span)
