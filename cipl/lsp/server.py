"""The protocol's requests, each passed on to the document that it is about."""

from __future__ import annotations

import asyncio
import sys

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from cipl import __version__
from cipl.lsp.document import Document

PAUSE_SECONDS = 0.1
"""Diagnostics wait this long for the next key, so that a burst of typing is checked once."""


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, since pygls would misplace an edit below a form feed.
        super().__init__("cipl", __version__, types.TextDocumentSyncKind.Full)
        self.documents: dict[str, Document] = {}
        self.was_shut_down = False


def serve() -> int:
    """Until the editor says `exit` or goes away. The status is the one the protocol asks for."""
    server = Server()
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_change)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_close)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.feature(types.SHUTDOWN)(_shut_down)
    # pygls closes what it writes to, and the command still has to flush its own output.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        server.start_io(stdout=output)
    return 0 if server.was_shut_down else 1


def _open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    _publish(server, _read(server, params.text_document.uri))


def _change(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    document = _read(server, params.text_document.uri)
    asyncio.get_running_loop().call_later(PAUSE_SECONDS, _publish, server, document)


def _close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.documents.pop(uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def _hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    document = server.documents.get(params.text_document.uri)
    return document.hover(params.position) if document else None


def _definition(server: Server, params: types.DefinitionParams) -> types.Location | None:
    document = server.documents.get(params.text_document.uri)
    return document.definition(params.position) if document else None


def _outline(server: Server, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    document = server.documents.get(params.text_document.uri)
    return document.outline() if document else []


def _shut_down(server: Server, params: None) -> None:
    server.was_shut_down = True
    server.documents.clear()


def _read(server: Server, uri: str) -> Document:
    server.documents[uri] = Document(server.workspace.get_text_document(uri))
    return server.documents[uri]


def _publish(server: Server, document: Document) -> None:
    if server.documents.get(document.uri) is document:
        report = types.PublishDiagnosticsParams(
            document.uri, document.diagnostics(), document.version
        )
        server.text_document_publish_diagnostics(report)
