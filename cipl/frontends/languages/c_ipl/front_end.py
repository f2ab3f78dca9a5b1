"""The parts of C-IPL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cipl.base.diagnostics import Diagnostic
from cipl.frontends import front_end
from cipl.frontends.analysis import Analysis
from cipl.frontends.languages.c_ipl.checker import Checker
from cipl.frontends.languages.c_ipl.grammar import grammar
from cipl.frontends.languages.c_ipl.hints import EQUIVALENTS, FOREIGN_NAMES
from cipl.frontends.languages.c_ipl.lexer import LEXICON
from cipl.frontends.languages.c_ipl.nodes import Pop
from cipl.frontends.languages.c_ipl.pedantic import warn_of_extensions
from cipl.frontends.languages.c_ipl.resolver import Resolver
from cipl.frontends.languages.c_ipl.slips import Slips
from cipl.frontends.languages.c_ipl.tables import TABLES
from cipl.frontends.report import Report
from cipl.frontends.syntax.parsing import Parser
from cipl.frontends.tree.nodes import Part, Statement
from cipl.frontends.tree.symbols import Kind

if TYPE_CHECKING:
    from cipl.frontends.lowering.statements import Lowering
    from cipl.frontends.recovery.repairs import Advice


class FrontEnd(front_end.FrontEnd):
    lexicon = LEXICON
    parser = Parser(grammar, TABLES)
    resolver = Resolver
    checker = Checker
    foreign_names = FOREIGN_NAMES
    equivalents = EQUIVALENTS

    def advice(self) -> Advice:
        from cipl.frontends.languages.c_ipl.habits import ADVICE

        return ADVICE

    def lowering(self) -> type[Lowering]:
        from cipl.frontends.languages.c_ipl.lowering import Lowering

        return Lowering

    def features(self, analysis: Analysis) -> set[str]:
        from cipl.frontends.languages.c_ipl.features import Features

        return Features().used_by(analysis)

    def departures(self, analysis: Analysis, input: bytes | None) -> list[Diagnostic]:
        from cipl.frontends.languages.c_ipl.subset import departures

        return departures(analysis, input)

    def warn(self, program: list[Statement], parts: list[Part], report: Report) -> None:
        Slips(parts, report).warn()
        warn_of_extensions(parts, report)
        popped = [node.operands[0].symbol for node in parts if isinstance(node, Pop)]
        if any(symbol and symbol.kind is Kind.PARAMETER for symbol in popped):
            from cipl.frontends.languages.c_ipl.pops import UnusedPops

            UnusedPops(report).follow(program)
        if popped:
            from cipl.frontends.languages.c_ipl.sharing import SharedPops

            shared = SharedPops(parts, report)
            shared.follow(program)
            shared.warn()
