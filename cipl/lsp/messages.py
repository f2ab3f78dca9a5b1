"""Diagnostics as the protocol has them, and their exact repairs as quick fixes."""

from __future__ import annotations

from lsprotocol import types

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.messages import printable
from cipl.base.source import NOWHERE, Source
from cipl.lsp.fixes import fix_title
from cipl.lsp.positions import Positions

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
    edits = [types.TextEdit(positions.range_of(span), text) for span, text in diagnostic.fix]
    return types.CodeAction(
        title=fix_title(diagnostic, source),
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[as_message(diagnostic, uri, positions)],
        is_preferred=True,
        edit=types.WorkspaceEdit(changes={uri: edits}),
    )
