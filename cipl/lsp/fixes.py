"""The exact repair of a diagnostic, in words for a menu or a button."""

from __future__ import annotations

from cipl.base.diagnostics import Diagnostic, Replacement
from cipl.base.messages import printable
from cipl.base.source import Source

LONGEST_QUOTE = 40
"""A title has to fit in a menu."""


def fix_title(diagnostic: Diagnostic, source: Source) -> str:
    title = " and ".join(dict.fromkeys(_in_words(each, source) for each in diagnostic.fix))
    return title[0].upper() + title[1:]


def _in_words(replacement: Replacement, source: Source) -> str:
    old, new = _quoted(source.excerpt(replacement.span)), _quoted(replacement.text)
    if old and new:
        return f"replace {old} with {new}"
    if old or new:
        return f"remove {old}" if old else f"insert {new}"
    return "change the spacing"


def _quoted(code: str) -> str:
    text = printable(" ".join(code.split()))
    return text and f"`{text[:LONGEST_QUOTE]}{'...' if text[LONGEST_QUOTE:] else ''}`"
