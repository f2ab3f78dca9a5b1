"""Diagnostics as the protocol has them, and their exact repairs as quick fixes."""

from __future__ import annotations

from lsprotocol import types

from cipl.base.diagnostics import Diagnostic, Replacement, Severity
from cipl.base.messages import printable
from cipl.base.source import NOWHERE, Source
from cipl.lsp.positions import Positions

LONGEST_QUOTE = 40
"""A title has to fit in a menu."""
_UNUSED = ("W001", "W002")
"""The codes of the warnings about a name that is never used."""


def as_message(diagnostic: Diagnostic, uri: str, positions: Positions) -> types.Diagnostic:
    severities = types.DiagnosticSeverity
    lines = [diagnostic.message]
    lines += [f"note: {note.message}" for note in diagnostic.notes if note.span == NOWHERE]
    lines += [f"hint: {diagnostic.hint}"] if diagnostic.hint else []
    return types.Diagnostic(
        range=positions.range_of(diagnostic.span),
        message="\n".join(map(printable, lines)),
        severity=severities.Error if diagnostic.severity is Severity.ERROR else severities.Warning,
        code=diagnostic.code or None,
        source="cipl",
        tags=[types.DiagnosticTag.Unnecessary] if diagnostic.code in _UNUSED else None,
        related_information=[
            types.DiagnosticRelatedInformation(
                types.Location(uri, positions.range_of(span)), printable(message)
            )
            for span, message in diagnostic.notes
            if span != NOWHERE
        ],
    )


def quick_fix(
    diagnostic: Diagnostic, source: Source, uri: str, positions: Positions
) -> types.CodeAction:
    title = " and ".join(dict.fromkeys(_in_words(each, source) for each in diagnostic.fix))
    edits = [types.TextEdit(positions.range_of(span), text) for span, text in diagnostic.fix]
    return types.CodeAction(
        title=title[0].upper() + title[1:],
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[as_message(diagnostic, uri, positions)],
        is_preferred=True,
        edit=types.WorkspaceEdit(changes={uri: edits}),
    )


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
