"""A compiled program as the cache keeps it: a line of JSON, and then the object code."""

from __future__ import annotations

import json

from cipl.base.diagnostics import Diagnostic, Note, Severity
from cipl.base.source import Span
from cipl.native.loading.jit import Binary


def pack(binary: Binary, warnings: list[Diagnostic]) -> bytes:
    rows = [(each.code, each.span, each.message, each.hint, each.notes) for each in warnings]
    header = json.dumps([binary.sites, binary.locations, rows])
    return header.encode() + b"\n" + binary.object_code


def unpack(content: bytes) -> tuple[Binary, list[Diagnostic]]:
    header, _, object_code = content.partition(b"\n")
    sites, locations, rows = json.loads(header)
    warnings = [
        Diagnostic(
            Severity.WARNING,
            code,
            Span(*span),
            message,
            hint,
            tuple(Note(Span(*place), text) for place, text in notes),
        )
        for code, span, message, hint, notes in rows
    ]
    return Binary(object_code, [Span(*site) for site in sites], locations=locations), warnings
