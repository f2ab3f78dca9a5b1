"""The parts of CC-2020-2."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cipl.frontends import front_end
from cipl.frontends.checking import resolver
from cipl.frontends.languages.ccc.checker import Checker
from cipl.frontends.languages.ccc.grammar import grammar
from cipl.frontends.languages.ccc.lexer import LEXICON
from cipl.frontends.languages.ccc.results import CallResults
from cipl.frontends.languages.ccc.tables import TABLES
from cipl.frontends.report import Report
from cipl.frontends.syntax.parsing import Parser
from cipl.frontends.tree.nodes import Part, Statement

if TYPE_CHECKING:
    from cipl.frontends.recovery.repairs import Advice

_FOREIGN_NAMES = {
    **dict.fromkeys(["true", "false"], "true is `1` and false is `0`"),
    **dict.fromkeys(["NULL", "NIL", "None"], "the array that is not there is `null`"),
}
_EQUIVALENTS = {"NULL": "null", "NIL": "null", "None": "null", "true": "1", "false": "0"}


class Resolver(resolver.Resolver):
    entries = ("main", "principal")
    hoists_functions = True


class FrontEnd(front_end.FrontEnd):
    lexicon = LEXICON
    parser = Parser(grammar, TABLES)
    checker = Checker
    resolver = Resolver
    foreign_names = _FOREIGN_NAMES
    equivalents = _EQUIVALENTS

    def advice(self) -> Advice:
        from cipl.frontends.languages.ccc.habits import ADVICE

        return ADVICE

    def writers(self) -> Mapping[str, front_end.Writer]:
        from cipl.frontends.languages.ccc import emit_expressions, emit_gic, emit_scopes

        return {
            "gic": emit_gic.emit,
            "expressions": emit_expressions.emit,
            "scopes": emit_scopes.emit,
        }

    def warn(self, program: list[Statement], parts: list[Part], report: Report) -> None:
        CallResults(report).follow(program)
