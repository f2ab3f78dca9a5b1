"""What recovery needs to know about LPIS."""

from __future__ import annotations

from cipl.frontends.languages.lpis.lexer import LEXICON
from cipl.frontends.recovery import wording
from cipl.frontends.recovery.habits import HABITS, PHRASES, foreign_operators
from cipl.frontends.recovery.repairs import Advice, Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.tokens import INT, NAME, STRING


def several_values(site: Site) -> Repair | None:
    word = site[site.statement_start()]
    if site[0].type != "," or word.type not in ("READ", "WRITE") or not site.accepts(";"):
        return None
    message, hint = f"`{word.text}` takes just one value", f"write one `{word.text}` for each"
    return Repair(0, 1, site.made_up(0, ";", word.type), error("E128", site[0].span, message, hint))


def string_value(site: Site) -> Repair | None:
    if site[0].type != STRING or site[0].damaged or not site.accepts(INT):
        return None
    hint = 'a string can only follow `WRITE`, without parentheses: `WRITE "text";`'
    problem = error("E129", site[0].span, "a string is not a value in LPIS", hint)
    return Repair(0, 1, site.made_up(0, INT), problem)


def initial_value(site: Site) -> Repair | None:
    if site[0].type != "=" or not site.accepts(",") or site[1].type != INT:
        return None
    hint = "it starts at 0; assign it after `BEGIN`"
    problem = wording.INITIAL_VALUE(site.span(0, 1), hint=hint)
    return Repair(0, 2, [], problem)


_OPERATORS = {"&&": "AND", "and": "AND", "||": "OR", "or": "OR", "!": "NOT", "not": "NOT"}

ADVICE = Advice(
    title="LPIS",
    keywords=LEXICON.keywords,
    insertable=f"; ) ] {NAME} {INT} ( [ , }} {{ = * WRITE IF WHILE ELSE DO VAR BEGIN END".split(),
    closers=f"END }} ; ) ] BEGIN VAR {{ {NAME} ( = {INT} WHILE".split(),
    declaring=frozenset({"VAR"}),
    phrases={"READ": "an instruction", STRING: "an expression or a string", **PHRASES},
    habits=(*HABITS, foreign_operators(_OPERATORS), several_values, string_value, initial_value),
    dividers=("BEGIN", "END"),
)
