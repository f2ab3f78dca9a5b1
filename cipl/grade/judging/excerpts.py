"""Show a part of a program, of a message or of some diagnostics in an explanation."""

from __future__ import annotations

from collections.abc import Iterable

from cipl.base.diagnostics import Diagnostic
from cipl.base.messages import printable, render
from cipl.base.source import Source

_SHOWN_MESSAGES = 4
_SHOWN_LINE = 200


def brief(text: str, most: int = _SHOWN_LINE) -> str:
    """Anything that a compiler wrote may be megabytes long."""
    return printable(text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 4 :]}")


def listing(text: str) -> str:
    return "".join(numbered(*each) for each in enumerate(text.rstrip("\n").split("\n"), 1))


def numbered(number: int, text: str) -> str:
    return f"{number:>7} | {brief(text.expandtabs(4))}".rstrip() + "\n"


def messages(diagnostics: Iterable[Diagnostic], source: Source) -> str:
    found = list(diagnostics)
    text = "".join(render(each, source) for each in found[:_SHOWN_MESSAGES])
    if (more := len(found) - _SHOWN_MESSAGES) > 0:
        text += f"and {more:,} more\n"
    return "".join(f"  {line}\n" for line in text.splitlines())
