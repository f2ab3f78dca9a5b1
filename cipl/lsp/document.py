"""One version of an open file, and the answers about it."""

from __future__ import annotations

from functools import cached_property

from lsprotocol import types
from pygls.workspace import TextDocument

from cipl.diagnostics import Diagnostic, Severity
from cipl.frontends.analysis import Analysis, Kind, Symbol, covers
from cipl.languages import analyse, language_for
from cipl.lsp.positions import Positions
from cipl.source import NOWHERE, Source, Span, UnreadableSource
from cipl.views.messages import printable
from cipl.views.warning_flags import select

_SYMBOL_KINDS = {
    Kind.VARIABLE: types.SymbolKind.Variable,
    Kind.PARAMETER: types.SymbolKind.Variable,
    Kind.CONSTANT: types.SymbolKind.Constant,
    Kind.FUNCTION: types.SymbolKind.Function,
}
_UNUSED = ("W001", "W002")
"""Editors fade what these warn of."""


class Document:
    def __init__(self, opened: TextDocument) -> None:
        self.uri, self.version = opened.uri, opened.version
        self._path, self._text = opened.path, opened.source
        self._positions = Positions(self._text, opened.position_codec)

    @cached_property
    def _analysis(self) -> Analysis:
        source = Source(self._path, self._text)
        if self._path.lower().endswith(".tac"):
            return Analysis(source, _check_tac(self._path, self._text))
        return analyse(source, language_for(self._path))

    def diagnostics(self) -> list[types.Diagnostic]:
        try:
            shown = select(self._analysis.diagnostics)
        except Exception as error:  # Silence would leave the last version's diagnostics standing.
            message = f"internal error: {error!r}"
            hint = "this is a bug in cipl: please report it, with the program"
            shown = [Diagnostic(Severity.ERROR, "", NOWHERE, message, hint)]
        return [self._diagnostic(each) for each in shown]

    def hover(self, position: types.Position) -> types.Hover | None:
        """A name shows its declaration, and any other part of an expression shows its type."""
        place = self._positions.place_of(position)
        if symbol := self._analysis.symbol_at(place.line, place.column):
            span = next(each for each in (symbol.span, *symbol.uses) if covers([each], place))
            return self._hover(f"{symbol.kind.value} {symbol.name}{_signature(symbol)}", span)
        node = self._analysis.node_at(place.line, place.column)
        # A function has a type too, but it says nothing about the statements inside.
        if node and node.kind not in (kind.value for kind in Kind):
            return self._hover(node.type, node.span)
        return None

    def definition(self, position: types.Position) -> types.Location | None:
        line, column, _, _ = self._positions.place_of(position)
        # A caret just after a name is still at that name.
        symbol = self._analysis.symbol_at(line, column) or self._analysis.symbol_at(
            line, column - 1
        )
        return self._location(symbol.span) if symbol else None

    def outline(self) -> list[types.DocumentSymbol]:
        """The symbols in source order, each function holding those declared in it."""
        top: list[types.DocumentSymbol] = []
        members = top
        function = NOWHERE
        for symbol in sorted(self._analysis.symbols, key=lambda symbol: symbol.span):
            # The protocol wants the name inside the extent, which recovery cannot promise.
            start = min(symbol.extent[:2], symbol.span[:2])
            extent = Span(*start, *max(symbol.extent[2:], symbol.span[2:]))
            entry = types.DocumentSymbol(
                name=symbol.name,
                kind=_SYMBOL_KINDS[symbol.kind],
                detail=_signature(symbol).removeprefix(": "),
                range=self._positions.range_of(extent),
                selection_range=self._positions.range_of(symbol.span),
            )
            if symbol.kind is Kind.FUNCTION:
                top.append(entry)
                entry.children = members = []
                function = extent
            else:
                (members if covers([function], symbol.span) else top).append(entry)
        return top

    def _diagnostic(self, diagnostic: Diagnostic) -> types.Diagnostic:
        severities = types.DiagnosticSeverity
        lines = [diagnostic.message]
        lines += [f"note: {note.message}" for note in diagnostic.notes if note.span == NOWHERE]
        lines += [f"hint: {diagnostic.hint}"] if diagnostic.hint else []
        return types.Diagnostic(
            range=self._positions.range_of(diagnostic.span),
            message="\n".join(map(printable, lines)),
            severity=severities.Error
            if diagnostic.severity is Severity.ERROR
            else severities.Warning,
            code=diagnostic.code or None,
            source="cipl",
            tags=[types.DiagnosticTag.Unnecessary] if diagnostic.code in _UNUSED else None,
            related_information=[
                types.DiagnosticRelatedInformation(self._location(span), printable(message))
                for span, message in diagnostic.notes
                if span != NOWHERE
            ],
        )

    def _hover(self, text: str, span: Span) -> types.Hover:
        content = types.MarkupContent(types.MarkupKind.PlainText, text)
        return types.Hover(content, self._positions.range_of(span))

    def _location(self, span: Span) -> types.Location:
        return types.Location(self.uri, self._positions.range_of(span))


def _signature(symbol: Symbol) -> str:
    """What follows a name: `: int`, or `(int, float): int`."""
    is_function = symbol.kind is Kind.FUNCTION
    parameters = f"({', '.join(map(str, symbol.parameters))})" if is_function else ""
    return f"{parameters}: {symbol.type}"


def _check_tac(path: str, text: str) -> list[Diagnostic]:
    from cipl.tac.reader import TacSource, read_tac

    try:
        reading = read_tac(TacSource(path, text.encode(errors="replace")))
    except UnreadableSource as error:
        return [Diagnostic(Severity.ERROR, "", NOWHERE, f"this file cannot be read: {error}")]
    return [*reading.diagnostics, *reading.portability]
