"""The tokens of C-IPL."""

from __future__ import annotations

import re

from cipl.frontends.report import Report
from cipl.frontends.syntax import literals
from cipl.frontends.syntax.scanning import Lexicon, spelt_as_written
from cipl.frontends.syntax.tokens import STRING, Token

KEYWORDS = "int float list if else for return read write writeln NIL"
SYMBOLS = ">> << <= >= == != && || + - * / < > = ! ? % : ( ) { } , ;"


def _inspect_string(token: Token, report: Report) -> None:
    if token.text[0] == "'" and not re.fullmatch(r"'(\\.|[^\\])'", token.text):
        literals.reject_quotes(token, report, "E100", "single quotes hold exactly one character")
    else:
        literals.inspect_string(token, report)


LEXICON = Lexicon(
    patterns={
        **literals.C_PATTERNS,
        "SYMBOL": r">>|<<|[<>=!]=|&&|\|\||/(?![/*])|[-+*<>=!?%:(){},;]",
    },
    spellings=spelt_as_written(f"{KEYWORDS} {SYMBOLS}".split()),
    inspectors={"NUMBER": literals.inspect_number, STRING: _inspect_string},
)
