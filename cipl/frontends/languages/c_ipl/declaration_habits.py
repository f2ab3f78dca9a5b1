"""The ways of declaring that C has and C-IPL lacks. Each repair still declares the names."""

from __future__ import annotations

from copy import copy
from itertools import pairwise

from cipl.base.diagnostics import Diagnostic, Replacement
from cipl.frontends.languages.c_ipl.hints import EQUIVALENTS
from cipl.frontends.languages.c_ipl.lexer import LEXICON
from cipl.frontends.recovery import wording
from cipl.frontends.recovery.repairs import Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.spelling import nearest
from cipl.frontends.syntax.tokens import (
    FLOAT,
    INT,
    NAME,
    STRING,
    Token,
    just_after,
    just_before,
    quoted,
)

_NUMBER_TYPES = ("int", "float")
_OPERANDS = (NAME, INT, FLOAT, "NIL")
_QUALIFIERS = ("const", "static", "unsigned", "signed", "long", "short", "extern", "inline")
_FOREIGN_TYPES = {
    "void": "write `int`: a function may end without `return`, and its result may be ignored",
    "double": "write `float`",
    "bool": "write `int`: true is `1` and false is `0`",
    **dict.fromkeys(["char", "long", "short", "unsigned"], "write `int`"),
    "string": "no variable can hold a string: put it in `write(...)` or `writeln(...)`",
}


def _type_before(site: Site, name: int) -> list[Token]:
    """The type, if the token at this position is a name that is being declared."""
    length = 2 if site[name - 1].type == "list" else 1
    is_declared = site[name].type == NAME and site[name - length].type in _NUMBER_TYPES
    return site.tokens(name - length, name) if is_declared and not site.starts_line(name) else []


def _spelt(tokens: list[Token]) -> str:
    return " ".join(token.type for token in tokens)


def _value_end(site: Site, position: int) -> int:
    """Where an initialiser ends: at `,` or `;`, or at the end of a line that lacks its `;`."""
    depth = 0
    for end in range(position, position + 1000):
        token = site[end]
        is_new_line = site.starts_line(end) and site[end - 1].type in (*_OPERANDS, ")")
        if token.type == ";" or not token.text or (token.type == "{" and end > position):
            break
        if token.type in LEXICON.keywords and (
            is_new_line or (depth == 0 and token.type not in ("NIL", "read"))
        ):
            break
        if depth <= 0 and (token.text in (",", "}") or (is_new_line and token.type == NAME)):
            break
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
    return end


def misused_string(site: Site, position: int) -> Diagnostic | None:
    """None where it is assigned to a `string` or a `char`, whose declaration had the error."""
    before = site.parsed if site[position - 1].type == "=" else []
    declared = {name.text for word, name in pairwise(before) if word.text in ("string", "char")}
    if site[position - 2].text in declared or site[position - 3].text in ("string", "char"):
        return None
    hint = "a string can only stand alone in `write(...)` or `writeln(...)`"
    return error("E129", site[position].span, "a string is not a value in C-IPL", hint)


def several_or_initialised(site: Site) -> Repair | None:
    """`int a = 1, b;` becomes `int a; a = 1; int b;`."""
    written = _type_before(site, -1)
    if not written or site[0].type not in (",", "=") or not site.accepts(";"):
        return None
    if site.types(0, 2) == ["=", STRING]:
        end = site.statement_end()
        return Repair(0, end, [], misused_string(site, 1), excused=site.tokens(0, end))
    is_global = not site.accepts("return", -1 - len(written))
    tokens: list[Token] = []
    position = 0
    while True:
        if site[position].type == "=":
            end = _value_end(site, position + 1)
            if end == position + 1 or site[end].type == "{":
                return None
            if not is_global and site[position + 1].type != "{":
                name = copy(site[position - 1])
                tokens += [Token(";", ";", just_before(name.span)), name]
                tokens += site.tokens(position, end)
            position = end
        if site.types(position, position + 2) != [",", NAME]:
            break
        name = site[position + 1]
        tokens += site.made_up(position, ";")
        tokens += [*(token.copy_at(just_before(name.span)) for token in written), name]
        position += 2
    if position == 0:
        return None
    declaration, name_text = f"{_spelt(written)} {site[-1].text};", site[-1].text
    if site[0].type == ",":
        hint = f"write `{declaration} {_spelt(written)} {site[1].text};`"
        problem = wording.SEVERAL_NAMES(
            site[0].span, hint=hint, fix=f"; {_spelt(written)}" + " " * site.touches(1)
        )
    else:
        value = site.spelling(1, _value_end(site, 1))
        value = EQUIVALENTS.get(value, value)
        hint = f"write `{declaration} {name_text} = {value};`"
        if is_global:
            hint = f"write `{declaration}` here, and `{name_text} = {value};` in `main`"
        problem = wording.INITIAL_VALUE(site[0].span, hint=hint)
        if not is_global and site[_value_end(site, 1)].type == ";" and site[1].type != "{":
            problem = problem._replace(
                fix=(Replacement(just_after(site[-1].span), f"; {name_text}"),)
            )
    return Repair(0, position, tokens, problem, is_certain=True)


def inside_for(site: Site) -> Repair | None:
    name = 2 if site[1].type == "list" else 1
    if site.types(-2, 0) != ["for", "("] or not (written := _type_before(site, name)):
        return None
    text = site[name].text
    hint = f"write `{_spelt(written)} {text};` before the loop, and then `for ({text} = ...`"
    problem = wording.DECLARED_IN_FOR(site.span(0, name), hint=hint)
    return Repair(0, name, [], problem, excused=[site[name]])


def list_first(site: Site) -> Repair | None:
    """`list int l`, `list<int> l` and `list l`."""
    if site[0].type != "list" or not site.accepts("int") or site.starts_line(1):
        return None
    is_generic = site[1].type == "<" and site[3].type == ">"
    element = site[2] if is_generic else site[1]
    if element.type in _NUMBER_TYPES:
        end = 4 if is_generic else 2
        tokens = [element.copy_at(site[0].span), site[0].copy_at(element.span)]
        message, hint = "the element's type comes before `list`", f"write `{element.text} list`"
        fix = f"{element.text} list" + " " * site.touches(end)
        problem = error("E113", site.span(0, end - 1), message, hint, fix=fix)
        return Repair(0, end, tokens, problem, is_certain=True)
    if site[1].type != NAME or site[2].type not in (";", ",", ")", "("):
        return None
    message, hint = "`list` needs the type of its elements", "write `int list` or `float list`"
    return Repair(0, 0, site.made_up(0, "int"), error("E113", site[0].span, message, hint))


def foreign_type(site: Site) -> Repair | None:
    """A name where a type belongs. In a block, the parser notices only at the token after it."""
    for start in (0, -1):
        word, following = site[start], site[start + 1]
        if word.type != NAME or not site.accepts("int", start) or site.starts_line(start + 1):
            continue
        if word.text == "void" and following.type == ")":
            hint = "a function without parameters has just `()`"
            problem = error("E114", word.span, "C-IPL has no `void`", hint, fix="")
            return Repair(start, start + 1, [], problem, site[start - 1].type == "(")
        if word.text in _QUALIFIERS and following.type in _NUMBER_TYPES:
            problem = error("E114", word.span, f"C-IPL has no `{word.text}`", "remove it", fix="")
            return Repair(start, start + 1, [], problem, True)
        is_declaration = following.type == NAME and site[start + 2].type in (";", ",", ")")
        if word.text in _FOREIGN_TYPES and following.type in (NAME, "list"):
            message, hint = f"C-IPL has no `{word.text}`", _FOREIGN_TYPES[word.text]
        elif is_declaration and not nearest(word.text, LEXICON.keywords):
            message = f"{quoted(word.text)} is not a type"
            hint = "the types are `int`, `float`, `int list` and `float list`"
        else:
            continue
        # It keeps its text, which tells `void` to the habits below.
        guess = Token("float" if word.text == "double" else "int", word.text, word.span)
        fix = guess.type if word.text in _FOREIGN_TYPES and word.text != "string" else None
        return Repair(start, start + 1, [guess], error("E114", word.span, message, hint, fix=fix))
    return None


def bare_return(site: Site) -> Repair | None:
    if site.types(-1, 1) != ["return", ";"]:
        return None
    problem = error(
        "E117", site[-1].span, "`return` needs a value", "write `return 0;`", fix="return 0"
    )
    header = next((each for each in range(-3, -2000, -1) if _is_header(site, each)), 0)
    is_reported = site[header].text == "void"
    return Repair(0, 0, site.made_up(0, NAME), None if is_reported else problem)


def _is_header(site: Site, start: int) -> bool:
    name = start + (2 if site[start + 1].type == "list" else 1)
    return site[start].type in _NUMBER_TYPES and site[name + 1].type == "("


def prototype(site: Site) -> Repair | None:
    """Its parameters need no names, so the error may come before its `;`."""
    start, end = site.statement_start(), site.statement_end()
    name = start + (2 if site[start + 1].type == "list" else 1)
    if (
        not _is_header(site, start)
        or site[end].type != ";"
        or site.partner(name + 1, ")", 1) != end - 1
    ):
        return None
    if site[end + 1].type == "{":
        return None
    hint = "remove it, and define each function above the first that calls it"
    problem = error("E115", site.span(start, end), "C-IPL has no prototypes", hint)
    is_reported = site[start].text != site[start].type  # As `void`.
    return Repair(start, end + 1, [], None if is_reported else problem, True, [site[name]])


def nested_function(site: Site) -> Repair | None:
    """With a brace missing somewhere, this is rather the next function."""
    written, body = _type_before(site, -1), site.statement_end()
    if not written or site[0].type != "(" or site.unclosed > 0 or site[body].type != "{":
        return None
    end = site.partner(body, "}", 1)
    start = -1 - len(written)
    if end is None or not site.accepts("return", start) or site[start].span.column == 1:
        return None
    message = "a function cannot be defined inside another"
    problem = error("E118", site[-1].span, message, "move it above this function")
    return Repair(start, end + 1, [], problem, True, [site[-1]])


HABITS = (
    several_or_initialised,
    inside_for,
    list_first,
    foreign_type,
    bare_return,
    prototype,
    nested_function,
)
