"""What makes the core LPIS."""

from cipl.frontends.front_end import FrontEnd
from cipl.frontends.languages.lpis.checker import Checker
from cipl.frontends.languages.lpis.grammar import grammar
from cipl.frontends.languages.lpis.lexer import LEXICON
from cipl.frontends.languages.lpis.tables import TABLES
from cipl.languages import LPIS

_FOREIGN_NAMES = dict.fromkeys(
    ["TRUE", "FALSE", "true", "false"], "only a comparison gives a boolean, such as `1 == 1`"
)

analyse = FrontEnd(
    LPIS, LEXICON, grammar, TABLES, Checker, _FOREIGN_NAMES, smallest_program="VAR x; BEGIN END"
).analyse
