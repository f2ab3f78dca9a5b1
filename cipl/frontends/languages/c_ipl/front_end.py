"""C-IPL from text to a checked tree. What only some runs need is imported when they do."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cipl.frontends.analysis import Analysis, Node
from cipl.frontends.languages.c_ipl.checker import check
from cipl.frontends.languages.c_ipl.grammar import grammar
from cipl.frontends.languages.c_ipl.lexer import LEXICON
from cipl.frontends.languages.c_ipl.tables import TABLES
from cipl.frontends.report import Report
from cipl.frontends.syntax.parsing import Parser
from cipl.source import Source

if TYPE_CHECKING:
    from cipl.frontends.recovery.repairs import Advice
    from cipl.ir.model import Module


def _advice() -> Advice:
    from cipl.frontends.languages.c_ipl.habits import ADVICE

    return ADVICE


PARSER = Parser(grammar, TABLES, _advice)


def analyse(source: Source) -> Analysis:
    report = Report()
    tokens = LEXICON.scan(source, report)
    program = PARSER.parse(tokens, report)
    end = tokens[-1].span
    symbols = check(program, end, report)

    def outline() -> Node:
        from cipl.frontends.languages.c_ipl.outline import outline

        return outline(program, end)

    def lower() -> Module:
        from cipl.frontends.languages.c_ipl.lowering import lower

        return lower(program)

    return Analysis(source, report.in_source_order(), tokens[:-1], symbols, outline, lower)
