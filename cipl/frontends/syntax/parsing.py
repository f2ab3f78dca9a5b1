"""Run PLY's LALR parser on shipped tables. A grammar holds only its language: no error rules."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any, NoReturn

from cipl.frontends.report import MAX_NESTING, too_deep
from cipl.frontends.syntax.grammar import Grammar, Rule, Tables
from cipl.frontends.syntax.ply import yacc
from cipl.frontends.syntax.tokens import Token


class Rejected(Exception):
    pass


class Parser:
    def __init__(self, grammar: Grammar, tables: Tables) -> None:
        self.grammar = grammar
        self.tables = tables
        self._ply_tables = SimpleNamespace(
            lr_productions=[None, *map(_production, grammar.rules)],
            lr_action=dict(enumerate(tables.actions)),
            lr_goto=tables.gotos,
        )

    def parse(self, tokens: list[Token]) -> list[Any]:
        """What the start symbol builds. Raises `Rejected` at a syntax error."""
        # A PLY parser holds its stacks, so each run has its own.
        parser = yacc.LRParser(self._ply_tables, _reject)
        return list(parser.parse(lexer=SimpleNamespace(token=iter(tokens).__next__)))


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
    raise Rejected


def check_nesting(tokens: list[Token]) -> None:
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
