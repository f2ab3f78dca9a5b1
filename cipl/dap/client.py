"""What an editor says of itself in `initialize`: how it counts, and how it names files."""

from __future__ import annotations

import os
from pathlib import Path
from urllib.parse import urlsplit

from cipl.base.source import Source, Span
from cipl.dap.wire import Json, field
from cipl.debugger.records import Refusal


class Client:
    def __init__(self, arguments: Json) -> None:
        self.line_shift = field(arguments, "linesStartAt1", bool, True) - 1
        """Added to a line of ours, it gives the editor's."""
        self._first_column = int(field(arguments, "columnsStartAt1", bool, True))
        self._uses_uris = field(arguments, "pathFormat", str, "path") == "uri"
        self.shows_types = field(arguments, "supportsVariableType", bool, False)

    def path(self, name: str) -> str:
        try:
            if name.startswith("file:"):
                from urllib.request import url2pathname

                name = url2pathname(urlsplit(name).path)
        except (OSError, ValueError):
            raise Refusal(f"{name} names no file") from None
        return os.path.abspath(name)

    def file(self, source: Source) -> Json:
        path = Path(source.name)
        return {"name": path.name, "path": path.as_uri() if self._uses_uris else source.name}

    def start(self, source: Source, span: Span) -> Json:
        """Given its end too, VS Code would select the text, which a stray key then replaces."""
        before = source.lines[span.line - 1][: span.column - 1]
        column = len(before.encode("utf-16-le", "replace")) // 2 + self._first_column
        return {"line": span.line + self.line_shift, "column": column}
