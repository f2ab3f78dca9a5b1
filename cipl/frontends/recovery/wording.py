"""Say what is wrong at a syntax error, in the words that the author typed."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from functools import partial

from cipl.base.diagnostics import Diagnostic, Note
from cipl.frontends.recovery.repairs import Repair, Site
from cipl.frontends.report import error
from cipl.frontends.syntax.spelling import nearest
from cipl.frontends.syntax.tokens import END, FLOAT, INT, NAME, STRING, Token, just_after, quoted

_CLASSES = {NAME: "a name", INT: "a number", FLOAT: "a number", STRING: "a string"}
_LOOK_ALIKES = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    **dict.fromkeys("\u00d7\u2217", "*"),
    **dict.fromkeys("\u2018\u2019\u00b4", "'"),
    "\u037e": ";",
    "\u2260": "!=",
    "\u2264": "<=",
    "\u2265": ">=",
}

# Habits that several languages report. Each gives a place and a hint of its own.
SEVERAL_NAMES = partial(error, "E110", message="a declaration has just one name")
INITIAL_VALUE = partial(error, "E111", message="a declaration cannot have an initial value")
DECLARED_IN_FOR = partial(error, "E112", message="a variable cannot be declared inside `for (`")


def stray(token: Token, title: str) -> Diagnostic:
    character = token.text[0]
    shown = f"`{character}`" if character.isprintable() else "the invisible character"
    if not (character.isascii() and character.isprintable()):
        shown += f" (U+{ord(character):04X})"
    plain = _LOOK_ALIKES.get(character) or unicodedata.normalize("NFKC", character)
    hint = f"retype it as `{plain}`" if plain != character and plain.isascii() else ""
    return error(
        "E001", token.span, f"{shown} has no meaning in {title}", hint, fix=plain if hint else None
    )


def describe(site: Site, repair: Repair) -> Diagnostic:
    """The error that a small repair removes."""
    advice, start = site.advice, repair.start
    added = [token.type for token in repair.tokens]
    removed = site.tokens(start, repair.end)
    if added and set(added) == {advice.closing} and not removed:
        return unclosed_block(site, start)
    if len(added) == len(removed) == 1 and removed[0].type == NAME:
        word = removed[0].text
        if nearest(word, advice.keywords) == added[0]:
            hint = f"did you mean `{added[0]}`?"
            return error(
                "E014", removed[0].span, f"{quoted(word)} is not a keyword", hint, fix=added[0]
            )
    if not removed and _is_plainly_missing(site, start, added):
        return _missing(site, start, added)
    if removed and not added:
        span, text = removed[0].span.to(removed[-1].span), removed[0].text
        if len(removed) == 1 and text == advice.closing:
            return error("E013", span, f"this `{text}` closes nothing", "remove it", fix="")
        if len(removed) == 1 and text == advice.opening and site.unclosed > 0:
            return error("E012", span, f"this `{text}` is never closed", "remove it", fix="")
        is_behind = start < 0 and (not text.isalnum() or span.line < site[0].span.line)
        if is_behind or (start == 0 and site[0].type != NAME):
            hint = f"expected {expectation(site)}" if start == 0 else "it parses without this"
            return error("E010", span, f"unexpected {quoted(text)}", hint)
    if len(added) == 1 and not removed and start < 0:
        wanted = expectation(site, start) if added[0] == NAME else _named(added[0])
        return error(
            "E010", site[start].span, f"expected {wanted} before {quoted(site[start].text)}"
        )
    return unexpected(site)


def unexpected(site: Site) -> Diagnostic:
    found, wanted = site[0], expectation(site)
    if found.type == END and site.accepts(site.advice.closing) and site.unclosed > 0:
        return unclosed_block(site, 0)
    if found.type == END:
        return error("E010", found.span, f"expected {wanted}, but the file ends here")
    if site.parsed and site.starts_line(0) and site[-1].type not in site.delimiters:
        message = f"expected {wanted} after {quoted(site[-1].text)}"
        note = Note(found.span, f"found {quoted(found.text)} instead")
        return error("E010", just_after(site[-1].span), message, "", note)
    return error("E010", found.span, f"expected {wanted}, but found {quoted(found.text)}")


def expectation(site: Site, position: int = 0) -> str:
    expected = site.recogniser.expected(site.stack(position))
    phrase = next((text for kind, text in site.advice.phrases.items() if kind in expected), None)
    closers = [kind for kind in (")", "]", ",", ";") if kind in expected]
    if phrase is None:
        words = list(dict.fromkeys(_named(kind) for kind in expected))
    elif {site.advice.opening, site.advice.closing} & {*expected}:  # `;` is a statement too.
        words = [phrase]
    else:
        words = [phrase, *map(_named, closers)]
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _named(token_type: str) -> str:
    return (
        "the end of the file" if token_type == END else _CLASSES.get(token_type, f"`{token_type}`")
    )


def _is_plainly_missing(site: Site, position: int, added: list[str]) -> bool:
    """Between two operands on one line, an operator is as likely to be missing as a `;`."""
    if not set(added) <= {*site.delimiters, *site.advice.punctuation} - {site.advice.closing}:
        return False
    is_operand = site[position].type in _CLASSES and site[position - 1].type in _CLASSES
    return not is_operand or site.starts_line(position) or not site.accepts("*", position)


def _missing(site: Site, position: int, added: list[str]) -> Diagnostic:
    previous = site[position - 1]
    notes = []
    if opening := {")": "(", "]": "["}.get(added[0]):
        token = _innermost_open(site, position, [opening], added[0])
        notes = [Note(token.span, "to close this")] if token else []
    what = f"two `{added[0]}`" if added == added[:1] * 2 else f"`{''.join(added)}`"
    if not previous.text:
        return error("E011", site[position].span, f"missing {what}")
    message = f"missing {what} after {quoted(previous.text)}"
    text = "".join(f" {each}" if each.isalpha() or each == "{" else each for each in added)
    text += " " * (added[-1].isalpha() and site.touches(position))
    return error("E011", just_after(previous.span), message, "", *notes, fix=text)


def unclosed_block(site: Site, position: int) -> Diagnostic:
    closing = site.advice.closing
    end = just_after(site[position - 1].span)
    token = _innermost_open(site, position, site.advice.openings, closing)
    if token is None or token.span == just_after(token.span):  # Recovery may have made it up.
        return error("E011", end, f"missing `{closing}`")
    note = Note(end, f"its `{closing}` may belong here")
    return error("E012", token.span, f"this `{token.text}` is never closed", "", note)


def _innermost_open(
    site: Site, position: int, openings: Sequence[str], closing: str
) -> Token | None:
    depth = 0
    for index in reversed(range(len(site.parsed) + position)):
        token = site.parsed[index]
        depth += (token.type == closing) - (token.type in openings)
        if depth < 0:
            return token
    return None
