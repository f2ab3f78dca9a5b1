"""The words for faults that an executable carries, since it has no Python to make them."""

from __future__ import annotations

from typing import Protocol

from cipl.base.diagnostics import Call
from cipl.base.faults import Fault
from cipl.base.source import Span
from cipl.ir.text.printer import Line, quote

# Every format is given the same arguments (see executable.ll), and picks those it needs.
_BLANKS = {"word": "%4$.*3$s", "index": "%5$ld", "size": "%6$ld", "limit": ""}


class Wording(Protocol):
    """The pieces of text from which an executable puts a fault's message together."""

    shown_calls: int

    def around_message(self, site: Span) -> tuple[str, str, str]:
        """The text before the message, the text after it, and the start of a call's row."""

    def around_count(self, call: Call) -> tuple[str, str]:
        """The rest of a call's row, before and after the number of times."""


def message_tables(sites: list[Span], wording: Wording) -> list[Line]:
    """The `fault_formats`, `site_texts` and `shown_calls` of executable.ll."""
    names: dict[str, str] = {}

    def pointers(texts: list[str]) -> str:
        items = (f"ptr {names.setdefault(text, f'@message.{len(names)}')}" for text in texts)
        return f"[{len(texts)} x ptr] [{', '.join(items)}]"

    formats = [f"%1$s{fault.message.format(**_BLANKS)} [{fault.code}]%2$s" for fault in Fault]
    site_texts = [text for site in sites for text in wording.around_message(site)]
    lines = [
        Line(""),
        Line(f"@fault_formats = private constant {pointers(['', *formats])}"),
        Line(f"@site_texts = private constant {pointers(site_texts)}"),
        Line(f"@shown_calls = private constant i64 {wording.shown_calls}"),
    ]
    for text, name in names.items():
        data = c_string(text)
        lines.append(Line(f"{name} = private constant [{len(data)} x i8] c{quote(data)}"))
    return lines


def c_string(text: str) -> bytes:
    return text.encode(errors="backslashreplace") + b"\0"
