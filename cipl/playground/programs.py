"""The program in the editor, and its diagnostics as the page shows them."""

from __future__ import annotations

from functools import cached_property

from cipl.base.diagnostics import Diagnostic
from cipl.base.limits import Limits
from cipl.base.messages import printable, stack_rows
from cipl.base.source import Source, decode
from cipl.driver import Compilation, Options
from cipl.languages import LANGUAGES, TAC
from cipl.lsp.fixes import fix_title
from cipl.tac.reader import TacSource

Json = dict[str, object]

LIMITS = Limits(output=1_000_000)
"""More output than this is of no use on a page. The memory is that of `systems/browser.py`."""

_BY_NAME = {language.name: language for language in (*LANGUAGES, TAC)}


class Program:
    def __init__(self, text: str, language: str, level: int = 2) -> None:
        """Raises `UnreadableSource`, as for a file with this text."""
        self.language = _BY_NAME[language]
        self._level = level
        name, data = f"program{self.language.extensions[0]}", as_bytes(text)
        self.source = TacSource(name, data) if self.language is TAC else Source(name, decode(data))

    @cached_property
    def compilation(self) -> Compilation:
        return Compilation(self.source, self.language, Options(self._level))


def as_bytes(text: str) -> bytes:
    """A browser's text may hold half of a surrogate pair."""
    return text.encode(errors="replace")


def problem(diagnostic: Diagnostic, source: Source) -> Json:
    fix = (
        {"title": fix_title(diagnostic, source), "edits": diagnostic.fix}
        if diagnostic.fix
        else None
    )
    return {
        "severity": diagnostic.severity.value,
        "code": diagnostic.code,
        "span": diagnostic.span,
        "message": printable(diagnostic.message),
        "hint": printable(diagnostic.hint),
        "notes": diagnostic.notes,
        "calls": stack_rows(diagnostic.calls, source),
        "fix": fix,
    }
