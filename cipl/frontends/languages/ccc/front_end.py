"""What makes the core CC-2020-2."""

from cipl.frontends.front_end import FrontEnd
from cipl.frontends.languages.ccc.checker import Checker
from cipl.frontends.languages.ccc.grammar import grammar
from cipl.frontends.languages.ccc.lexer import LEXICON
from cipl.frontends.languages.ccc.tables import TABLES
from cipl.languages import CCC

_FOREIGN_NAMES = {
    **dict.fromkeys(["true", "false"], "true is `1` and false is `0`"),
    **dict.fromkeys(["NULL", "NIL", "None"], "the array that is not there is `null`"),
}

analyse = FrontEnd(
    CCC, LEXICON, grammar, TABLES, Checker, _FOREIGN_NAMES, entries=("main", "principal")
).analyse
