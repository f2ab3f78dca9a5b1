"""What makes the core L."""

from cipl.frontends.front_end import FrontEnd
from cipl.frontends.languages.l.checker import Checker
from cipl.frontends.languages.l.grammar import grammar
from cipl.frontends.languages.l.lexer import LEXICON
from cipl.frontends.languages.l.tables import TABLES
from cipl.languages import L

analyse = FrontEnd(
    L,
    LEXICON,
    grammar,
    TABLES,
    Checker,
    foreign_names={},
    smallest_program="main end",
    lowering="cipl.frontends.languages.l.lowering",
).analyse
