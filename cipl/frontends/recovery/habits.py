"""Mistakes that people make in several languages. Each looks at a syntax error's tokens."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from cipl.frontends.recovery.repairs import Repair, Site, error
from cipl.frontends.recovery.wording import unexpected
from cipl.frontends.syntax.tokens import INT, NAME
from cipl.frontends.tree.building import COMPARISONS

PHRASES = {INT: "an expression", "*": "an operator"}
_EVERYWHERE = {"=<": "<=", "=>": ">=", "<>": "!=", "===": "==", "!==": "!=", ":=": "="}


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
                problem = error("E130", site.span(start, end - 1), message, f"write `{hint}`")
                return Repair(start, end, site.made_up(start, meanings[written]), problem)
        return None

    return recognise


def update(site: Site) -> Repair | None:
    """`i++` and `i += 1`."""
    operator, second = site[0].text, site[1].text
    if operator not in ("+", "-", "*", "/", "%") or not (site.accepts("=") and site.touches(1)):
        return None
    name, span = site[-1].text if site[-1].type == NAME else "x", site.span(0, 1)
    message = f"{site.advice.title} has no `{operator}{second}`"
    if second == "=":
        problem = error("E121", span, message, f"write `{name} = {name} {operator} (...)`")
        return Repair(0, 1, [], problem)
    if second == operator and operator in "+-":
        problem = error("E120", span, message, f"write `{name} = {name} {operator} 1`")
        return Repair(0, 2, site.made_up(0, "=", INT), problem)
    return None


def assignment_as_test(site: Site) -> Repair | None:
    if site[0].type != "=" or not (site.accepts("==") and site.accepts(")")):
        return None
    problem = error("E017", site[0].span, "`=` assigns, and does not compare", "write `==`")
    return Repair(0, 1, site.made_up(0, "=="), problem)


def second_comparison(site: Site) -> Repair | None:
    """`a < b < c`, and `a < b and b < c`, which is `a < (b and b) < c`."""
    before = site.types(site.statement_start(), 0)
    if site[0].type not in COMPARISONS or not site.accepts("*") or not {*before} & {*COMPARISONS}:
        return None
    word = next((each for each in site.advice.keywords if each.lower() == "and"), None)
    hint = f"put each in parentheses: `(a < b) {word} (b < c)`" if word else "use one `if` for each"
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


HABITS = (update, assignment_as_test, second_comparison, nameless_declaration)
