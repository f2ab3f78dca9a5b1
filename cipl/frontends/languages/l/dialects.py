"""Recognise a `.l` file that is not in this dialect of L, where every other error would be false.

The course changes the language each term, and flex uses the same extension.
"""

from __future__ import annotations

from itertools import pairwise

from cipl.base.diagnostics import Diagnostic
from cipl.frontends.report import error
from cipl.frontends.syntax.tokens import NAME, Token

_FOREIGN_WORDS = ("var", "final", "char", "float", "real", "for", "endwhile", "endif", "endelse")
_FOREIGN_SYMBOLS = (":=", "<>", "&&", "||")
CONVINCING = 3
"""So many kinds of foreign word or symbol. Fewer are habits, which have messages of their own."""


def other_dialect(tokens: list[Token]) -> Diagnostic | None:
    pairs = list(pairwise(tokens))
    for first, second in pairs:
        if first.text == second.text == "%" and first.span.column == 1:
            message = "this is a scanner for lex or flex, and not a program in L"
            return error("E203", first.span.to(second.span), message)
    # With an `end` to spare, the `main` is only misspelt or missing.
    types = [token.type for token in tokens]
    has_no_main = "main" not in types and types.count("end") <= types.count("begin")
    foreign: dict[str, Token] = {}
    for first, second in pairs:
        if first.type == NAME and first.text.lower() in _FOREIGN_WORDS and second.type != "=":
            foreign.setdefault(first.text.lower(), first)
        elif first.text in ("{", "[") or first.text + second.text in _FOREIGN_SYMBOLS:
            foreign.setdefault(first.text, first)
    has_braced_main = any(first.type == "main" and second.text == "{" for first, second in pairs)
    if not (has_no_main or has_braced_main or len(foreign) >= CONVINCING):
        return None
    message = "this seems to be another term's dialect of L, which cipl does not read"
    hint = "cipl reads the dialect with declarations, then `main`, commands and `end`"
    return error("E203", next(iter(foreign.values()), tokens[0]).span, message, hint)
