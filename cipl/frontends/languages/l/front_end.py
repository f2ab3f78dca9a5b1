"""The parts of L."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cipl.frontends import front_end
from cipl.frontends.languages.l.checker import Checker
from cipl.frontends.languages.l.grammar import grammar
from cipl.frontends.languages.l.lexer import LEXICON
from cipl.frontends.languages.l.tables import TABLES
from cipl.frontends.syntax.parsing import Parser

if TYPE_CHECKING:
    from cipl.frontends.lowering.statements import Lowering
    from cipl.frontends.recovery.repairs import Advice


class FrontEnd(front_end.FrontEnd):
    lexicon = LEXICON
    parser = Parser(grammar, TABLES)
    checker = Checker
    smallest_program = "main end"

    def advice(self) -> Advice:
        from cipl.frontends.languages.l.habits import ADVICE

        return ADVICE

    def lowering(self) -> type[Lowering]:
        from cipl.frontends.languages.l.lowering import Lowering

        return Lowering
