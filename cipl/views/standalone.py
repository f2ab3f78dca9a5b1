"""A fault's message, cut into the pieces that an executable carries."""

from __future__ import annotations

from cipl.base.diagnostics import Call
from cipl.base.faults import Fault
from cipl.base.messages import SHOWN_CALLS, call_text, printable, render
from cipl.base.source import Source, Span


class StandaloneWording:
    shown_calls = SHOWN_CALLS

    def __init__(self, source: Source) -> None:
        self._source = source

    def around_message(self, site: Span) -> tuple[str, str, str]:
        calls = (Call("\0", 1, times=2),)
        blank = Fault.EMPTY_LIST.at(site)._replace(code="", message="", calls=calls)
        before, *excerpt, row = render(blank, self._source).splitlines()
        return before, "\n".join(["", *excerpt, ""]), row.partition(printable("\0"))[0]

    def around_count(self, call: Call) -> tuple[str, str]:
        before = call_text(call._replace(looped=False), self._source)
        return printable(before), call_text(call, self._source).removeprefix(before)
