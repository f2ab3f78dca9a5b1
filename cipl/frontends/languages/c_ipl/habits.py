"""Mistakes that people bring from C, and what C-IPL wants instead.

Each function looks at the tokens around a syntax error, and rewrites the habit that it knows into
C-IPL. Those about declarations are in `declaration_habits`.
"""

from __future__ import annotations

from cipl.base.diagnostics import Replacement
from cipl.frontends.languages.c_ipl import declaration_habits
from cipl.frontends.languages.c_ipl.hints import FOREIGN_NAMES
from cipl.frontends.languages.c_ipl.lexer import LEXICON
from cipl.frontends.recovery.habits import after_the_end, foreign_operators
from cipl.frontends.recovery.repairs import Advice, Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.spelling import nearest
from cipl.frontends.syntax.tokens import FLOAT, INT, NAME, STRAY, STRING

_OPERAND_ENDS = (NAME, INT, FLOAT, "NIL", ")")
_INPUT_OUTPUT = ("read", "write", "writeln")
_OPERATORS = {
    "&": "&&",
    "and": "&&",
    "|": "||",
    "or": "||",
    "not": "!",
    "::": ":",
}
_ON_ITS_OWN = " as a statement of its own"


def increment(site: Site) -> Repair | None:
    """`i++` parses as `i + +`, so the error comes after it."""
    sign, name = site[-1].type, site[-3]
    if sign not in ("+", "-") or site[-2].type != sign or name.type != NAME or not site.touches(-1):
        return None
    text = f"{name.text} = {name.text} {sign} 1"
    is_whole = site[-4].type in (";", "{", "}", ")", "else") and site[0].type in (";", ")")
    message, fix = f"C-IPL has no `{sign * 2}`", text if is_whole else None
    hint = f"write `{text}`" if is_whole else f"write `{text};`{_ON_ITS_OWN}"
    problem = error("E120", site.span(-3, -1), message, hint, fix=fix)
    return Repair(-2, 0, [], problem)


def compound_assignment(site: Site) -> Repair | None:
    start = 0 if site[0].type == "%" else -1
    name, operator = site[start - 1], site[start].type
    is_compound = site[start + 1].type == "=" and site.touches(start + 1)
    if not is_compound or name.type != NAME or operator not in ("+", "-", "*", "/", "%"):
        return None
    is_simple = site[start + 3].type in (";", ")")
    value = site[start + 2].text if is_simple else "(...)"
    result = f"{name.text} {operator} {value}"
    if operator == "%":
        result = f"{name.text} - {name.text} / {value} * {value}"
    hint = f"write `{name.text} = {result}`"
    fix = f"= {name.text} {operator}" if is_simple and operator != "%" else None
    problem = error(
        "E121", site.span(start, start + 1), f"C-IPL has no `{operator}=`", hint, fix=fix
    )
    return Repair(start, start + 2, [site[start + 1]], problem)


def remainder(site: Site) -> Repair | None:
    if site[0].type != "%" or site[-1].type not in _OPERAND_ENDS or site.starts_line(0):
        return None
    left = site[-1].text if site[-1].type in (NAME, INT) else "(...)"
    right = site[1].text if site[1].type in (NAME, INT) and site[2].type != "(" else "(...)"
    message = "C-IPL has no remainder: `%` takes the first element off a list"
    problem = error("E122", site[0].span, message, f"write `{left} - {left} / {right} * {right}`")
    return Repair(0, 1, site.made_up(0, "*"), problem)


def while_loop(site: Site) -> Repair | None:
    """`while (...)` parses as a call, so the error comes after it."""
    opening = site.partner(-1, "(", -1) if site[-1].type == ")" else None
    if opening is None or site[opening - 1].text not in ("while", "switch", "elif"):
        return None
    word = site[opening - 1]
    if word.text == "elif":
        problem = error("E123", word.span, "C-IPL has no `elif`", "write `else if`", fix="else if")
        return Repair(opening - 1, opening, site.made_up(opening - 1, "if"), problem)
    if word.text == "switch":
        end = site.partner(0, "}", 1) if site[0].type == "{" else None
        problem = error("E123", word.span, "C-IPL has no `switch`", "write `if` and `else if`")
        return None if end is None else Repair(opening - 1, end + 1, site.made_up(0, ";"), problem)
    problem = error(
        "E123",
        word.span,
        "C-IPL has no `while`",
        f"write `for (; {site.spelling(opening + 1, -1)}; )`",
    )
    edits = (
        Replacement(word.span.to(site[opening].span), "for (; "),
        Replacement(site[-1].span, "; )"),
    )
    problem = problem._replace(fix=edits)
    header = site.made_up(opening - 1, "for", "(", ";")
    condition = site.tokens(opening + 1, -1)
    tokens = [*header, *condition, *site.made_up(-1, ";"), site[-1]]
    return Repair(opening - 1, 0, tokens, problem, is_certain=True)


def do_loop(site: Site) -> Repair | None:
    if site[-1].text != "do" or site[0].type != "{":
        return None
    end = site.partner(0, "}", 1)
    hint = "write `for (again = 1; again; again = condition) { ... }`"
    problem = error("E123", site[-1].span, "C-IPL has no `do`", hint)
    return Repair(-1, 0, [], problem, True, [] if end is None else [site[end + 1]])


def foreign_call(site: Site) -> Repair | None:
    """`printf("...", x)`: the error is at the string, or at the `&` of `scanf`."""
    name = site[-2]
    if site[-1].type != "(" or name.text not in FOREIGN_NAMES or site[0].type != STRING:
        return None
    end = site.partner(-1, ")", 1)
    if end is None:
        return None
    hint, values = FOREIGN_NAMES[name.text], site.tokens(2, end)
    if values and all(token.type == NAME or token.text in (",", "&") for token in values):
        word = "read" if name.text == "scanf" else "writeln"
        calls = " ".join(f"{word}({token.text});" for token in values if token.type == NAME)
        hint = (
            f"write `{calls}`"
            if word == "read"
            else f'print text with `write("...");`, and values with `{calls}`'
        )
    problem = error("E124", name.span, f"C-IPL has no `{name.text}`", hint)
    return Repair(-2, end + 1, site.made_up(-2, NAME), problem)


def input_or_output(site: Site) -> Repair | None:
    """A `read` or a `write` that does not have just one argument, or is used as a value."""
    start = next(
        (each for each in range(site.statement_start(), 1) if site[each].type in _INPUT_OUTPUT), 1
    )
    end = site.partner(start + 1, ")", 1) if start < 1 and site[start + 1].type == "(" else None
    if end is None or not 0 <= end <= site.statement_end():
        return None
    word, span = site[start].text, site.span(start, end)
    if word == "read":
        is_value = start == 0 and site.accepts(INT) and site[-1].type not in _OPERAND_ENDS
        if not is_value and (start == 0 or site[0].text not in (")", ",", "&")):
            return None
        named = (
            site.tokens(-2, -1) if is_value and site[-1].type == "=" else site.tokens(start, end)
        )
        calls = " ".join(f"read({token.text});" for token in named if token.type == NAME)
        hint = f"write `{calls or 'read(...);'}`" + _ON_ITS_OWN * is_value
        problem = error("E127", span, "`read` takes one variable, and gives no value", hint)
    elif end == start + 2 and start < 0:
        hint = 'for a line end alone, write `writeln("");`'
        problem = error("E128", span, f"`{word}` needs something to print", hint)
    elif start < 0 and (site[0].type == "," or (site[-1].type, site[0].type) == (STRING, "+")):
        first, rest = site.spelling(start + 2, 0), site.spelling(1, end)
        rest = rest if site.types(1, end).count(site[0].type) == 0 else "..."
        hint = f"print each in turn: `write({first}); {word}({rest});`"
        problem = error("E128", site[0].span, f"`{word}` prints just one value", hint)
    else:
        return None
    return Repair(start, end + 1, site.made_up(start, NAME), problem)


def string_value(site: Site) -> Repair | None:
    if site[0].type != STRING or not site.accepts(INT) or site[0].damaged:
        return None
    if site[-1].type == "(" and nearest(site[-2].text, _INPUT_OUTPUT):
        return None  # A misspelt `writeln`, which the search finds.
    return Repair(0, 1, site.made_up(0, NAME), declaration_habits.misused_string(site, 0))


def brackets(site: Site) -> Repair | None:
    """`l[0]` and `[1, 2]`."""
    if site[0].text != "[":
        return None
    depth = 0
    for end in range(site.statement_end()):
        depth += (site[end].text == "[") - (site[end].text == "]")
        if depth == 0 and site[end + 1].text != "[":
            break
    else:
        return None
    span, before = site.span(0, end), site[-1]
    if before.type == NAME and site[-2].type in ("int", "float", "list"):
        hint = f"use a list: `{site[-2].text} list {before.text};`".replace("list list", "int list")
        if site[end + 1].type == "=" and site[end + 2].type == "{":
            end = site.partner(end + 2, "}", 1) or end
        return Repair(0, end + 1, [], error("E125", span, "C-IPL has no arrays", hint))
    if before.type in (NAME, ")") and not site.accepts(INT):
        name = before.text if before.type == NAME else "(...)"
        hint = f"the first element is `?{name}`, the second `?!{name}`, and the rest `!{name}`"
        return Repair(0, end + 1, [], error("E125", span, "a list cannot be indexed", hint))
    inside = " ".join(token.text for token in site.tokens(1, end)).replace(" ,", " :")
    hint = f"write `{inside} : NIL`" if inside else "the empty list is `NIL`"
    problem = error("E126", span, "C-IPL does not write lists in brackets", hint)
    return Repair(0, end + 1, site.made_up(0, NAME), problem)


def conditional_operator(site: Site) -> Repair | None:
    if site[0].type != "?" or site.starts_line(0) or site[-1].type not in _OPERAND_ENDS:
        return None
    if ":" not in site.types(2, site.statement_end()):
        return None
    problem = error("E130", site[0].span, "C-IPL has no `a ? b : c`", "write `if` and `else`")
    return Repair(0, 1, site.made_up(0, "||"), problem)


def cast(site: Site) -> Repair | None:
    if site.types(-1, 2) not in (["(", "int", ")"], ["(", "float", ")"]):
        return None
    hint = f"assign the value to a variable of type `{site[0].text}`, which converts it"
    return Repair(-1, 2, [], error("E130", site.span(-1, 1), "C-IPL has no casts", hint))


def directive(site: Site) -> Repair | None:
    word = site[1]
    if site[0].text != "#" or word.text not in ("include", "define", "pragma", "ifndef", "endif"):
        return None
    line = [
        token for token in site.tokens(0, 100) if token.span.line == word.span.line and token.text
    ]
    hint = "remove this line: `read`, `write` and lists are built in"
    if word.text == "define":
        hint = "use a variable or a function"
    problem = error("E116", site.span(0, 1), f"C-IPL has no `#{word.text}`", hint)
    if word.text == "include":
        problem = problem._replace(fix=(Replacement(line[0].span.to(line[-1].span), ""),))
    return Repair(0, len(line), [], problem, True, line[2:3] if word.text == "define" else [])


def assignment_to_value(site: Site) -> Repair | None:
    if site[0].type != "=" or not site.accepts("==") or site[1].type in (STRAY, "="):
        return None
    hint = "to compare, write `==`"
    if site[-2].type in ("?", "!"):
        name, value = site[-1].text, site.spelling(1, site.statement_end())
        built = f"{value} : !{name}" if site[-2].type == "?" else f"?{name} : {value}"
        hint = f"a list never changes: build a new one, as in `{name} = {built}`"
    problem = error("E131", site[0].span, "only a variable can stand left of `=`", hint)
    return None if site.starts_line(-1) else Repair(0, 1, site.made_up(0, "=="), problem)


ADVICE = Advice(
    title="C-IPL",
    keywords=LEXICON.keywords,
    insertable=f"; ) {NAME} ( , }} {{ int = * if for write return".split(),
    closers=f"}} ; ) {NAME} ( {{ int".split(),
    declaring=frozenset({"int", "float", "list"}),
    phrases={
        "return": "a statement",
        STRING: "an expression or a string",
        INT: "an expression",
        "*": "an operator",
        "int": "a type (`int` or `float`)",
    },
    habits=(
        after_the_end,
        *declaration_habits.HABITS,
        increment,
        compound_assignment,
        remainder,
        while_loop,
        do_loop,
        foreign_call,
        input_or_output,
        string_value,
        brackets,
        foreign_operators(_OPERATORS),
        conditional_operator,
        cast,
        directive,
        assignment_to_value,
    ),
)
