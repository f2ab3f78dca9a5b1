"""An editor's side of the protocol: pygls's client, on the pipes of a real `cipl --lsp`."""

import asyncio
from contextlib import contextmanager

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tests.running import COMMAND

PATIENCE_SECONDS = 60


class Editor(LanguageClient):
    def __init__(self):
        super().__init__("test editor", "1")
        self.runner = asyncio.Runner()
        self.reports = asyncio.Queue()
        self.version = 0
        self.uri = None

        @self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def receive(params):
            self.reports.put_nowait(params)

    def wait(self, awaitable):
        return self.runner.run(asyncio.wait_for(awaitable, PATIENCE_SECONDS))

    def open(self, text, name="test.c"):
        """Closes the file before, and gives the new one's diagnostics."""
        if self.uri:
            self.close()
        self.uri = f"file:///project/{name}"
        item = types.TextDocumentItem(self.uri, "cipl", self.version, text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return self.diagnostics()

    def type(self, text):
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.text_document_did_change(types.DidChangeTextDocumentParams(identifier, [change]))

    def close(self):
        self.text_document_did_close(types.DidCloseTextDocumentParams(self._document()))
        self.uri = None
        return list(self.wait(self.reports.get()).diagnostics)

    def diagnostics(self):
        """Those of the latest version."""
        while (report := self.wait(self.reports.get())).version != self.version:
            pass
        assert report.uri == self.uri
        return list(report.diagnostics)

    def hover(self, line, character):
        params = types.HoverParams(self._document(), types.Position(line, character))
        return self.wait(self.text_document_hover_async(params))

    def definition(self, line, character):
        params = types.DefinitionParams(self._document(), types.Position(line, character))
        return self.wait(self.text_document_definition_async(params))

    def outline(self):
        params = types.DocumentSymbolParams(self._document())
        return list(self.wait(self.text_document_document_symbol_async(params)))

    def quit(self, politely=True):
        """The server's exit status, and what it wrote to standard error."""
        if politely:
            self.wait(self.shutdown_async(None))
        self.exit(None)
        return self.wait(self._server.wait()), self.wait(self._server.stderr.read())

    def _document(self):
        return types.TextDocumentIdentifier(self.uri)


@contextmanager
def editing(encoding=None):
    editor = Editor()
    with editor.runner:
        editor.wait(editor.start_io(*COMMAND, "--lsp"))
        try:
            general = types.GeneralClientCapabilities(position_encodings=encoding and [encoding])
            params = types.InitializeParams(types.ClientCapabilities(general=general))
            editor.capabilities = editor.wait(editor.initialize_async(params)).capabilities
            editor.initialized(types.InitializedParams())
            yield editor
            if editor._server.returncode is None:
                status, complaints = editor.quit()
                assert (status, complaints) == (0, b""), complaints.decode()
        finally:
            if editor._server.returncode is None:
                editor._server.kill()
            editor.wait(editor.stop())
