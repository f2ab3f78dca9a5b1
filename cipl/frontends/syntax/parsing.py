"""Run PLY's LALR parser on shipped tables.

The parser never sees an error twice: at the first, `recovery` mends all the tokens, and parsing
starts again. So a grammar holds only its language, and a clean compile loads no recovery code.
"""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NoReturn

from ply import yacc

from cipl.frontends.report import MAX_NESTING, Report, too_deep
from cipl.frontends.syntax.grammar import Grammar, Rule, Tables
from cipl.frontends.syntax.tokens import Token

if TYPE_CHECKING:
    from cipl.frontends.recovery.repairs import Advice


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
        _check_nesting(tokens)
        if not report.has_errors:
            try:
                return self._run(tokens)
            except _Rejected:
                pass
        from cipl.frontends.recovery.recover import recover

        return self._run(recover(tokens, self, report))

    def _run(self, tokens: list[Token]) -> Any:
        # A PLY parser holds its stacks, so each run has its own.
        parser = yacc.LRParser(self._ply_tables, _reject)
        return parser.parse(lexer=SimpleNamespace(token=iter(tokens).__next__))


def _production(rule: Rule) -> SimpleNamespace:
    build = rule.build

    def reduce(production: Any) -> None:
        left, *right = production.slice
        left.value = build(*[each if type(each) is Token else each.value for each in right])

    def reduce_one(production: Any) -> None:  # Most reductions, so worth a faster form.
        left, only = production.slice
        left.value = build(only if type(only) is Token else only.value)

    length = len(rule.symbols)
    return SimpleNamespace(
        name=rule.name, len=length, callable=reduce_one if length == 1 else reduce
    )


def _reject(token: Token | None) -> NoReturn:
    raise _Rejected


def _check_nesting(tokens: list[Token]) -> None:
    braces = brackets = 0
    for token in tokens:
        match token.type:
            case "(" | "[" | "{" as opening:
                braces += opening == "{"
                brackets += opening != "{"
                if braces + brackets > MAX_NESTING:
                    raise too_deep(token.span)
            case ")" | "]":
                brackets -= brackets > 0
            case "}":
                braces -= braces > 0
            case ";":  # So that brackets left open by mistake do not add up.
                brackets = 0
