"""What recovery needs to know about CC-2020-2, and the habits that people bring to it."""

from __future__ import annotations

from cipl.frontends.languages.ccc.lexer import LEXICON
from cipl.frontends.recovery import wording
from cipl.frontends.recovery.habits import HABITS, PHRASES, foreign_operators
from cipl.frontends.recovery.repairs import Advice, Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.spelling import nearest
from cipl.frontends.syntax.tokens import END, INT, NAME, quoted
from cipl.frontends.tree.building import COMPARISONS

_TYPES = ("int", "float", "string")


def while_loop(site: Site) -> Repair | None:
    if site[-1].text != "while" or site[0].type != "(":
        return None
    end = site.partner(0, ")", 1)
    if end is None:
        return None

    hint = f"write `for (assignment; {site.spelling(1, end)}; assignment)`"
    problem = error("E123", site[-1].span, "CC-2020-2 has no `while`", hint)
    clause = NAME, "=", NAME
    header = site.made_up(-1, "for", "(", *clause, ";", NAME, ";", *clause, ")")
    return Repair(-1, end + 1, header, problem)


def misplaced_call(site: Site) -> Repair | None:
    """A call as a statement, or as an operand."""
    name = site[-1]
    end = site.partner(0, ")", 1) if site[0].type == "(" and name.type == NAME else None
    if end is None or end > site.statement_end() or site[end + 1].type == "{":
        return None
    hint = f"assign it to a variable: `... = {site.spelling(-1, end + 1)};`"
    problem = error("E300", site.span(-1, end), "a call must be the whole right side of `=`", hint)
    if not site.accepts("="):
        return Repair(-1, end + 1, site.made_up(-1, NAME), problem)
    is_misspelt = nearest(name.text, ("print", "read", "if")) is not None
    return None if is_misspelt or site[end + 1].type != ";" else Repair(-1, end + 1, [], problem)


def returned_value(site: Site) -> Repair | None:
    end = site.statement_end()
    if site[-1].type != "return" or site.starts_line(0) or site[end].type != ";":
        return None
    if site[0].type in LEXICON.keywords or "=" in site.types(0, end):
        return None
    hint = "write `return;`, and hand a result back in an array"
    return Repair(
        0, end, [], error("E301", site.span(0, end - 1), "a function returns no value", hint)
    )


def long_declaration(site: Site) -> Repair | None:
    """`int a = 1;` and `int a, b;`."""
    start = site.statement_start()
    word, name = site[start], site[start + 1]
    if word.type not in _TYPES or not site.accepts(";"):
        return None
    if site[0].type == "=":
        value = site.spelling(1, site.statement_end())
        hint = f"write `{word.text} {name.text}; {name.text} = {value};`"
        problem = wording.INITIAL_VALUE(site[0].span, hint=hint)
        return Repair(0, 0, site.made_up(0, ";", NAME), problem)
    if site[0].type != "," or site[1].type != NAME:
        return None
    end = site.statement_end()
    hint = f"write `{word.text} {name.text}; {word.text} {site[1].text};`"
    problem = wording.SEVERAL_NAMES(site[0].span, hint=hint)
    return Repair(0, end, [], problem, excused=site.tokens(0, end))


def c_header(site: Site) -> Repair | None:
    """`int main() {` and `def f(int v[])`."""
    if site[-2].type not in _TYPES or site[-1].type != NAME:
        return None
    if site[0].type == "(" and site.accepts("def", -2):
        message, hint = "a function has no result type", f"write `def {site[-1].text}(...)`"
        return Repair(
            -2, -1, site.made_up(-2, "def"), error("E303", site[-2].span, message, hint, fix="def")
        )
    end = 0
    while site[end].type in ("[", INT, "]"):
        end += 1
    if not end or site[end - 1].type != "]" or not site.accepts(")"):
        return None
    hint = f"write `{site[-2].text} {site[-1].text}`: it is an array because it is indexed"
    return Repair(
        0, end, [], error("E303", site.span(0, end - 1), "a parameter has no sizes", hint)
    )


def lone_name(site: Site) -> Repair | None:
    """`x;` may be a declaration without its type."""
    if site.types(-1, 1) != [NAME, ";"] or not site.accepts("int", -1) or not site.accepts("="):
        return None
    if site[1].type in ("=", "["):
        return None
    name = site[-1]
    hint = f"to declare it, give it a type: `int {name.text};`"
    problem = error("E010", name.span, f"{quoted(name.text)} alone is not a statement", hint)
    return (
        None
        if nearest(name.text, ("return", "break"))
        else Repair(-1, 0, [], problem, excused=[name])
    )


def declaration_in_for(site: Site) -> Repair | None:
    if site.types(-2, 0) != ["for", "("] or site[0].type not in _TYPES or site[1].type != NAME:
        return None
    hint = f"write `{site[0].text} {site[1].text};` before the loop"
    problem = wording.DECLARED_IN_FOR(site.span(0, 1), hint=hint)
    return Repair(0, 1, [], problem, excused=[site[1]])


def logic(site: Site) -> Repair | None:
    """`a && b`, and `(a < b)`."""
    end = 2 if site[0].text + site[1].text in ("&&", "||") else 1
    if end == 2 or (site[0].text in ("and", "or") and site.accepts("*")):
        word = "".join(token.text for token in site.tokens(0, end))
        hint = "use one `if` for each condition"
        problem = error("E130", site.span(0, end - 1), f"CC-2020-2 has no `{word}`", hint)
    elif (
        site[0].type in COMPARISONS
        and site.accepts(")")
        and site.accepts("*")
        and _is_balanced(site)
    ):
        hint = "assign it to an `int` first, or remove the parentheses"
        problem = error("E017", site[0].span, "a comparison cannot stand in parentheses", hint)
    else:
        return None
    # What is left of the expression is likely to hold more of the same.
    end, depth = 0, 0
    while site[end].type not in (*site.delimiters, END) and depth + (site[end].type != ")"):
        depth += (site[end].type == "(") - (site[end].type == ")")
        end += 1
    return Repair(0, end, [], problem)


def _is_balanced(site: Site) -> bool:
    """If not, a parenthesis is the mistake."""
    types = site.types(site.statement_start(), site.statement_end())
    return types.count("(") == types.count(")")


def loose_statements(site: Site) -> Repair | None:
    """Several statements without braces around them."""
    if (
        not site.accepts(END)
        or site.unclosed
        or not site.parsed
        or site.parsed[0].type in ("def", "{")
    ):
        return None
    start, end = -len(site.parsed), 0
    while site[end].type not in ("def", END):
        end += 1
    if site[end].type == "def":
        hint = "move it into a function: there are no global variables"
        problem = error("E302", site[start].span, "a statement cannot stand beside functions", hint)
        names = site.tokens(start, end)
        return Repair(start, end, [], problem, is_certain=True, excused=names)
    hint = "put `{` and `}` around them all"
    problem = error("E302", site[0].span, "a program without functions is one statement", hint)
    tokens = [*site.made_up(start, "{"), *site.tokens(start, end), *site.made_up(end, "}")]
    return Repair(start, end, tokens, problem, is_certain=True)


ADVICE = Advice(
    title="CC-2020-2",
    keywords=LEXICON.keywords,
    insertable=f"; ) ] {NAME} {INT} ( [ , }} {{ int = * print if for def new".split(),
    closers=f"}} ; ) ] {NAME} ( {{ = int [ {INT}".split(),
    declaring=frozenset({*_TYPES, "def"}),
    phrases={"return": "a statement", "null": "an expression", **PHRASES, INT: "a number"}
    | {"int": "a type"},
    habits=(
        *HABITS,
        foreign_operators({}),
        while_loop,
        misplaced_call,
        returned_value,
        long_declaration,
        c_header,
        lone_name,
        declaration_in_for,
        logic,
        loose_statements,
    ),
)
