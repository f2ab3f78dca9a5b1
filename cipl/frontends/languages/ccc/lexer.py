"""The tokens of CC-2020-2."""

from __future__ import annotations

from cipl.frontends.syntax import literals
from cipl.frontends.syntax.scanning import Lexicon, spelt_as_written
from cipl.frontends.syntax.tokens import STRING

KEYWORDS = "def int float string print read return break if else for new null"
SYMBOLS = "<= >= == != + - * / % < > = ( ) [ ] { } , ;"

LEXICON = Lexicon(
    patterns={
        **literals.C_PATTERNS,
        "SYMBOL": r"[<>=!]=|/(?![/*])|[-+*%<>=()\[\]{},;]",
    },
    spellings=spelt_as_written(f"{KEYWORDS} {SYMBOLS}".split()),
    inspectors={"NUMBER": literals.inspect_number, STRING: literals.inspect_double_quoted},
)
