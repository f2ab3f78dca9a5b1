"""The parts of LPIS."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cipl.frontends import front_end
from cipl.frontends.languages.lpis.checker import Checker
from cipl.frontends.languages.lpis.grammar import grammar
from cipl.frontends.languages.lpis.lexer import LEXICON
from cipl.frontends.languages.lpis.tables import TABLES
from cipl.frontends.syntax.parsing import Parser

if TYPE_CHECKING:
    from cipl.frontends.recovery.repairs import Advice


class FrontEnd(front_end.FrontEnd):
    lexicon = LEXICON
    parser = Parser(grammar, TABLES)
    checker = Checker
    foreign_names = dict.fromkeys(
        ["TRUE", "FALSE", "true", "false"], "only a comparison gives a boolean, such as `1 == 1`"
    )
    smallest_program = "VAR x; BEGIN END"

    def advice(self) -> Advice:
        from cipl.frontends.languages.lpis.habits import ADVICE

        return ADVICE

    def writers(self) -> Mapping[str, front_end.Writer]:
        from cipl.frontends.languages.lpis import emit_vm

        return {"vm": emit_vm.emit}
