"""The protocol's requests, each passed on to the document that it is about."""

from __future__ import annotations

import asyncio
import logging
import sys
from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from cipl import __version__
from cipl.lsp.colours import LEGEND
from cipl.lsp.document import Document
from cipl.lsp.protocol import Protocol, Refusal

PAUSE_SECONDS = 0.1
"""Diagnostics wait this long for the next key, so that a burst of typing is checked once."""

_QUICK_FIX = types.CodeActionKind.QuickFix


def serve() -> int:
    """Until the editor says `exit` or goes away. The status is the one the protocol asks for."""
    # pygls would print a traceback even for a refused rename. `report_server_error` is enough.
    logging.getLogger("pygls").addHandler(logging.NullHandler())
    server = Server()
    # pygls closes what it writes to, and the command still has to flush its own output.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        server.start_io(stdout=output)
    return 0 if server.protocol.was_shut_down else 1


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        # Whole texts, since pygls would misplace an edit below a form feed.
        sync = types.TextDocumentSyncKind.Full
        super().__init__("cipl", __version__, sync, protocol_cls=Protocol)
        self.documents: dict[str, Document] = {}
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(_open)
        self.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_change)
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_close)
        self.feature(types.SHUTDOWN)(lambda params: self.documents.clear())
        self.feature(types.INITIALIZE)(_initialize)
        answer = self._answer
        answer(types.TEXT_DOCUMENT_HOVER, lambda file, asked: file.hover(asked.position))
        answer(types.TEXT_DOCUMENT_DEFINITION, lambda file, asked: file.definition(asked.position))
        answer(types.TEXT_DOCUMENT_COMPLETION, lambda file, asked: file.completions(asked.position))
        answer(types.TEXT_DOCUMENT_REFERENCES, _references)
        answer(
            types.TEXT_DOCUMENT_PREPARE_RENAME, lambda file, asked: file.renamable(asked.position)
        )
        answer(types.TEXT_DOCUMENT_RENAME, _rename)
        answer(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, self._outline)
        answer(types.TEXT_DOCUMENT_CODE_ACTION, _fixes)
        answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lambda file, asked: file.colours(), LEGEND)

    def _answer(
        self, method: str, answer: Callable[[Document, Any], object], options: object = None
    ) -> None:
        """A request about a file that is not open gets no result."""

        def handle(params: Any) -> object:
            document = self.documents.get(params.text_document.uri)
            return answer(document, params) if document else None

        self.feature(method, options)(handle)

    def _outline(self, document: Document, params: types.DocumentSymbolParams) -> object:
        for_files = self.client_capabilities.text_document
        for_outlines = for_files.document_symbol if for_files else None
        can_nest = for_outlines and for_outlines.hierarchical_document_symbol_support
        return document.outline() if can_nest else document.flat_outline()

    def report_server_error(self, error: Exception, source: object) -> None:
        """Into the editor's log. pygls would open a pop-up, about which the user can do nothing."""
        if not isinstance(error, Refusal):
            self.window_log_message(types.LogMessageParams(types.MessageType.Error, repr(error)))


def _initialize(server: Server, params: types.InitializeParams) -> None:
    """The protocol lets only a client that takes code actions as literals be told their kinds."""
    for_files = params.capabilities.text_document
    if for_files and for_files.code_action and for_files.code_action.code_action_literal_support:
        options = types.CodeActionOptions([_QUICK_FIX])
        server.protocol.fm.feature_options[types.TEXT_DOCUMENT_CODE_ACTION] = options


def _references(document: Document, params: types.ReferenceParams) -> list[types.Location]:
    return document.references(params.position, params.context.include_declaration)


def _rename(document: Document, params: types.RenameParams) -> types.WorkspaceEdit:
    return document.rename(params.position, params.new_name)


def _fixes(document: Document, params: types.CodeActionParams) -> list[types.CodeAction]:
    kinds = params.context.only or [_QUICK_FIX]
    return document.quick_fixes(params.range) if _QUICK_FIX in kinds or "" in kinds else []


def _open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    _publish(server, _read(server, params.text_document.uri))


def _change(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    document = _read(server, params.text_document.uri)
    asyncio.get_running_loop().call_later(PAUSE_SECONDS, _publish, server, document)


def _close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.documents.pop(uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def _read(server: Server, uri: str) -> Document:
    server.documents[uri] = Document(server.workspace.get_text_document(uri))
    return server.documents[uri]


def _publish(server: Server, document: Document) -> None:
    if server.documents.get(document.uri) is document:
        report = types.PublishDiagnosticsParams(
            document.uri, document.diagnostics(), document.version
        )
        server.text_document_publish_diagnostics(report)
