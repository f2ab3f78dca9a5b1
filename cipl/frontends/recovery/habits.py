"""Mistakes that people make in several languages. Each looks at a syntax error's tokens."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from cipl.base.diagnostics import Note
from cipl.frontends.recovery.repairs import LONGEST_STATEMENT, Repair, Site
from cipl.frontends.recovery.wording import unexpected
from cipl.frontends.report import error
from cipl.frontends.syntax.tokens import END, INT, NAME
from cipl.frontends.tree.building import COMPARISONS

PHRASES = {INT: "an expression", "*": "an operator"}
_EVERYWHERE = {"=<": "<=", "=>": ">=", "<>": "!=", "===": "==", "!==": "!=", ":=": "="}
_INEXACT = ("not", "&", "|")
"""`not a == b` is not `!a == b`, and `n & 1` is not `n && 1`, so these have no exact repair."""


def foreign_operators(own: Mapping[str, str]) -> Callable[[Site], Repair | None]:
    """The habit for a language in which each key is to be written as its value."""
    meanings = {**_EVERYWHERE, **own}

    def recognise(site: Site) -> Repair | None:
        # It may be two tokens, and a word like `not` has passed for a name.
        for start, end in (-1, 1), (0, 2), (-1, 0), (0, 1):
            tokens = site.tokens(start, end)
            written = "".join(token.text for token in tokens)
            is_whole = all(token.text for token in tokens) and all(
                map(site.touches, range(start + 1, end))
            )
            if is_whole and written in meanings and site.accepts(meanings[written], start):
                message, hint = f"{site.advice.title} has no `{written}`", meanings[written]
                fix = (
                    " " * site.touches(start) + hint + " " * site.touches(end)
                    if hint.isalpha()
                    else hint
                )
                span, exact = site.span(start, end - 1), None if written in _INEXACT else fix
                problem = error("E130", span, message, f"write `{hint}`", fix=exact)
                return Repair(start, end, site.made_up(start, meanings[written]), problem)
        return None

    return recognise


def update(site: Site) -> Repair | None:
    """`i++` and `i += 1`."""
    operator, second = site[0].text, site[1].text
    if operator not in ("+", "-", "*", "/", "%") or not (site.accepts("=") and site.touches(1)):
        return None
    start = -1
    while site[start].type == "]":
        start = (site.partner(start, "[", -1) or start) - 1
    name, span = site.spelling(start, 0), site.span(0, 1)
    message = f"{site.advice.title} has no `{operator}{second}`"
    if second == "=":
        value = site[2].text if site[3].type in (";", ")") else "(...)"
        return Repair(
            0, 1, [], error("E121", span, message, f"write `{name} = {name} {operator} {value}`")
        )
    if second == operator and operator in "+-":
        rest = f" = {name} {operator} 1"
        problem = error(
            "E120", span, message, f"write `{name}{rest}`", fix=rest if start == -1 else None
        )
        return Repair(0, 2, site.made_up(0, "=", INT), problem)
    return None


def assignment_as_test(site: Site) -> Repair | None:
    if site[0].type != "=" or not (site.accepts("==") and site.accepts(")")):
        return None
    problem = error(
        "E017", site[0].span, "`=` assigns, and does not compare", "write `==`", fix="=="
    )
    return Repair(0, 1, site.made_up(0, "=="), problem)


def second_comparison(site: Site) -> Repair | None:
    """`a < b < c`, and `a < b and b < c`, which is `a < (b and b) < c`."""
    before = site.types(site.statement_start(), 0)
    if site[0].type not in COMPARISONS or not site.accepts("*") or not {*before} & {*COMPARISONS}:
        return None
    word = next((each for each in site.advice.keywords if each.lower() == "and"), None)
    hint = f"put each in parentheses: `(...) {word} (...)`" if word else "use one `if` for each"
    problem = error("E017", site[0].span, "a comparison cannot follow another", hint)
    return Repair(0, 1, site.made_up(0, "+"), problem)


def nameless_declaration(site: Site) -> Repair | None:
    """Dropping the `,` would parse too, but then the name's uses would be errors."""
    is_declaration = site[site.statement_start()].type in site.advice.declaring
    if not is_declaration or site[0].type not in (",", ";", "[") or site.accepts(INT):
        return None
    if not site.accepts(NAME) or (site[0].type != "," and site[1].type == NAME):
        return None
    return Repair(0, 0, site.made_up(0, NAME), unexpected(site))


def after_the_end(site: Site) -> Repair | None:
    """Statements after the end of a function or the program, in a file whose blocks all close."""
    if site.unclosed or not site.accepts(END) or site[0].type == ";":
        return None
    # Declarations may come between, since those parse outside a function too.
    before = range(-1, -LONGEST_STATEMENT, -1)
    last = next((at for at in before if site[at].type in site.delimiters[1:]), 0)
    closer, length = site[last], site.statement_end() + 1
    if not last or site.reach(Repair(last, last + 1, []), length) < length:
        return None
    depth = end = 0
    while (token := site[end]).type != END:
        if depth == 0 and site[end - 1].type in site.delimiters and end:
            if token.type == closer.type:
                return None
            if site.accepts(token.type):
                break
        depth += (token.type in site.advice.openings) - (token.type == site.advice.closing)
        end += 1
    whole = "program" if site.recogniser.expected(site.stack(0)) == [END] else "function"
    message = f"this comes after the end of the {whole}"
    hint = f"move it above the `{closer.text}`, or remove it"
    problem = error(
        "E019", site[0].span, message, hint, Note(closer.span, f"the {whole} ends here")
    )
    declares = site[0].type in site.advice.declaring
    return Repair(0, end, [], problem, True, site.tokens(0, length * declares))


HABITS = (after_the_end, update, assignment_as_test, second_comparison, nameless_declaration)
