"""What recovery needs to know about L."""

from __future__ import annotations

from cipl.frontends.languages.l.dialects import other_dialect
from cipl.frontends.languages.l.lexer import LEXICON
from cipl.frontends.recovery.habits import HABITS, PHRASES, foreign_operators
from cipl.frontends.recovery.repairs import Advice, Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.tokens import END, INT, NAME, STRAY, Token

_TYPES = ("int", "byte", "boolean", "string")


def inner_sign(site: Site) -> Repair | None:
    if site[0].type != "-" or not site.accepts(INT) or site[-1].type not in ("+", "-", "*", "/"):
        return None
    operand = site[1].text if site[1].type in (NAME, INT) else "..."
    hint = f"put it in parentheses: `{site[-1].text} (-{operand})`"
    return Repair(0, 1, [], error("E201", site[0].span, "a sign can only start a sum", hint))


def remainder(site: Site) -> Repair | None:
    if site[0].text not in ("%", "mod") or not site.accepts("*"):
        return None
    left, right = (site[at].text if site[at].type in (NAME, INT) else "(...)" for at in (-1, 1))
    hint = f"write `{left} - {left} / {right} * {right}`"
    problem = error("E122", site[0].span, "L has no remainder", hint)
    return Repair(0, 1, site.made_up(0, "*"), problem)


def late_declaration(site: Site) -> Repair | None:
    if site[0].type not in (*_TYPES, "const") or not site.accepts("while") or site[1].type != NAME:
        return None
    end = site.statement_end()
    problem = error(
        "E202",
        site[0].span,
        "a declaration cannot stand among the commands",
        "move it above `main`",
    )
    return Repair(0, end, [], problem, excused=site.tokens(0, end))


def semicolon_before_else(site: Site) -> Repair | None:
    if site.types(-2, 1) != ["end", ";", "else"]:
        return None
    problem = error(
        "E010", site[-1].span, "this `;` separates the `else` from its `if`", "remove it", fix=""
    )
    return Repair(-1, 0, [], problem)


def braces(site: Site) -> Repair | None:
    """All of them are rewritten at the first, since they are one mistake."""
    if site[0].text != "{" or not site.accepts("begin"):
        return None
    tokens: list[Token] = []
    while (token := site[len(tokens)]).type != END:
        word = {"{": "begin", "}": "end"}.get(token.text) if token.type == STRAY else None
        tokens.append(Token(word, token.text, token.span) if word else token)
    problem = error("E016", site[0].span, "L has no braces", "write `begin` and `end`")
    return Repair(0, len(tokens), tokens, problem, is_certain=True)


_OPERATORS = {"&&": "and", "||": "or", "!": "not", "div": "/"}

ADVICE = Advice(
    title="L",
    keywords=LEXICON.keywords,
    insertable=f"; ) {NAME} {INT} ( , then end begin = * int const main write if while".split(),
    closers=f"end ; ) then main {NAME} ( = {INT}".split(),
    declaring=frozenset({*_TYPES, "const"}),
    phrases={"while": "a command", "const": "a declaration or `main`", "not": "an expression"}
    | PHRASES
    | {INT: "a constant"},
    habits=(
        *HABITS,
        foreign_operators(_OPERATORS),
        inner_sign,
        remainder,
        late_declaration,
        semicolon_before_else,
        braces,
    ),
    opening="begin",
    closing="end",
    refusal=other_dialect,
    other_openings=("main",),
    punctuation=(")", "(", ",", "then"),
)
