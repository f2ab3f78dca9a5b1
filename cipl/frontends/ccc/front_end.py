"""What makes the core CC-2020-2."""

from cipl.frontends.ccc.checker import Checker
from cipl.frontends.ccc.grammar import grammar
from cipl.frontends.ccc.lexer import LEXICON
from cipl.frontends.ccc.tables import TABLES
from cipl.frontends.core.front_end import FrontEnd
from cipl.languages import CCC

_FOREIGN_NAMES = {
    **dict.fromkeys(["true", "false"], "true is `1` and false is `0`"),
    **dict.fromkeys(["NULL", "NIL", "None"], "the array that is not there is `null`"),
}

analyse = FrontEnd(
    CCC, LEXICON, grammar, TABLES, Checker, _FOREIGN_NAMES, entries=("main", "principal")
).analyse
