"""One version of an open file, and the answers about it."""

from __future__ import annotations

from functools import cached_property

from lsprotocol import types
from pygls.workspace import TextDocument

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import NOWHERE, Source, Span
from cipl.languages import C_IPL, TAC, by_extension, recognise
from cipl.lsp.colours import semantic_tokens
from cipl.lsp.index import Description, Index, Name, Role, holds
from cipl.lsp.messages import as_message, quick_fix
from cipl.lsp.positions import Positions
from cipl.lsp.protocol import Refusal
from cipl.lsp.renaming import objection
from cipl.lsp.source_index import SourceIndex
from cipl.lsp.tac_index import TacIndex
from cipl.views.warning_flags import select

_SYMBOL_KINDS = {
    Role.VARIABLE: types.SymbolKind.Variable,
    Role.PARAMETER: types.SymbolKind.Variable,
    Role.CONSTANT: types.SymbolKind.Constant,
    Role.FUNCTION: types.SymbolKind.Function,
    Role.LABEL: types.SymbolKind.Key,
}
_COMPLETION_KINDS = {
    Role.VARIABLE: types.CompletionItemKind.Variable,
    Role.PARAMETER: types.CompletionItemKind.Variable,
    Role.CONSTANT: types.CompletionItemKind.Constant,
    Role.FUNCTION: types.CompletionItemKind.Function,
    Role.LABEL: types.CompletionItemKind.Reference,
}


class Document:
    def __init__(self, opened: TextDocument) -> None:
        self.uri, self.version = opened.uri, opened.version
        self._path = opened.path
        text = Source(opened.path, opened.source).text
        self._language = by_extension(opened.path) or recognise(text) or C_IPL
        self._index = self._read(opened.source)
        self._positions = Positions(opened.source, opened.position_codec)

    def _read(self, text: str) -> Index:
        if self._language is TAC:
            return TacIndex(self._path, text)
        return SourceIndex(Source(self._path, text), self._language)

    @cached_property
    def _shown(self) -> list[Diagnostic]:
        try:
            return select(self._index.diagnostics)
        except Exception as error:  # Silence would leave the last version's diagnostics standing.
            message = f"internal error: {error!r}"
            hint = "this is a bug in cipl: please report it, with the program"
            return [Diagnostic(Severity.ERROR, "", NOWHERE, message, hint)]

    def diagnostics(self) -> list[types.Diagnostic]:
        return [as_message(each, self.uri, self._positions) for each in self._shown]

    def quick_fixes(self, range: types.Range) -> list[types.CodeAction]:
        """For whole lines, as something that is missing has no place to put the caret on."""
        first, last = range.start.line + 1, range.end.line + 1
        return [
            quick_fix(each, self._index.source, self.uri, self._positions)
            for each in self._shown
            if each.fix and each.span.line <= last and first <= each.span.end_line
        ]

    def colours(self) -> types.SemanticTokens:
        return semantic_tokens(self._index.words, self._positions)

    def hover(self, position: types.Position) -> types.Hover | None:
        place = self._positions.place_of(position)
        word = self._index.word_at(place)
        if word and (name := word.name):
            found = Description(word.span, f"{name.role.value} {name.text}{name.signature}")
        elif described := self._index.describe(place):
            found = described
        else:
            return None
        content = types.MarkupContent(types.MarkupKind.PlainText, found.text)
        return types.Hover(content, self._positions.range_of(found.span))

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        """All that can stand here. The editor picks those that match what has been typed."""
        index, caret = self._index, self._positions.place_of(position)
        if index.is_in_text(caret):
            return []
        names = [
            types.CompletionItem(name.text, kind=_COMPLETION_KINDS[name.role], detail=name.detail)
            for name in reversed(index.names_at(caret))
        ]
        kind = types.CompletionItemKind.Keyword
        return names + [types.CompletionItem(word, kind=kind) for word in index.keywords_at(caret)]

    def definition(self, position: types.Position) -> types.Location | None:
        name = self._name_at(position)
        return self._location(name.span) if name else None

    def references(self, position: types.Position, with_declaration: bool) -> list[types.Location]:
        if (name := self._name_at(position)) is None:
            return []
        spans = self._index.occurrences(name)
        return [self._location(span) for span in spans if with_declaration or span != name.span]

    def renamable(self, position: types.Position) -> types.Range | None:
        word = self._index.named_word_at(self._positions.place_of(position))
        return self._positions.range_of(word.span) if word else None

    def rename(self, position: types.Position, text: str) -> types.WorkspaceEdit:
        if (name := self._name_at(position)) is None:
            raise Refusal("there is no declared name here to rename")
        if reason := objection(self._index, name, text, self._read):
            raise Refusal(f"cannot rename `{name.text}`: {reason}")
        spans = self._index.occurrences(name)
        edits = [types.TextEdit(self._positions.range_of(span), text) for span in spans]
        return types.WorkspaceEdit(changes={self.uri: edits})

    def outline(self) -> list[types.DocumentSymbol]:
        """The names in source order, each function holding those declared in it."""
        top: list[types.DocumentSymbol] = []
        members = top
        function = NOWHERE
        for name in self._index.names:
            entry = types.DocumentSymbol(
                name=name.text,
                kind=_SYMBOL_KINDS[name.role],
                detail=name.detail,
                range=self._positions.range_of(name.extent),
                selection_range=self._positions.range_of(name.span),
            )
            if name.role is Role.FUNCTION:
                top.append(entry)
                entry.children = members = []
                function = name.extent
            else:
                (members if holds(function, name.span) else top).append(entry)
        return top

    def flat_outline(self) -> list[types.SymbolInformation]:
        return [
            types.SymbolInformation(
                location=types.Location(self.uri, entry.range),
                name=entry.name,
                kind=entry.kind,
                container_name=None if entry is top else top.name,
            )
            for top in self.outline()
            for entry in (top, *(top.children or ()))
        ]

    def _name_at(self, position: types.Position) -> Name | None:
        word = self._index.named_word_at(self._positions.place_of(position))
        return word.name if word else None

    def _location(self, span: Span) -> types.Location:
        return types.Location(self.uri, self._positions.range_of(span))
