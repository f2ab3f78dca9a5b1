"""What makes the core L."""

from cipl.frontends.core.front_end import FrontEnd
from cipl.frontends.l.checker import Checker
from cipl.frontends.l.grammar import grammar
from cipl.frontends.l.lexer import LEXICON
from cipl.frontends.l.tables import TABLES
from cipl.languages import L

analyse = FrontEnd(
    L,
    LEXICON,
    grammar,
    TABLES,
    Checker,
    foreign_names={},
    smallest_program="main end",
    lowering="cipl.frontends.l.lowering",
).analyse
