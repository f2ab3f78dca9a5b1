"""An editor's side of the protocol, speaking JSON to a server in this process."""

import asyncio
import json
import re
from types import SimpleNamespace

from cipl.lsp.server import Server

NESTING = {"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}}}


class Refused(Exception):
    """The server answered with an error. The arguments are its code and its message."""


class Editor:
    def __init__(self):
        self.server = Server()
        self.server.protocol.set_writer(self, include_headers=False)
        self.received = []
        self.uri = self.text = None
        self.version = 0

    def write(self, data):
        self.received.append(json.loads(data, object_hook=lambda each: SimpleNamespace(**each)))

    def notify(self, method, params=None, **more):
        message = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more})
        protocol = self.server.protocol
        protocol.handle_message(json.loads(message, object_hook=protocol.structure_message))

    def request(self, method, params=None):
        self.notify(method, params, id=7)
        (answer,) = (each for each in self.received if hasattr(each, "id"))
        self.received.clear()
        if hasattr(answer, "error"):
            raise Refused(answer.error.code, answer.error.message)
        return answer.result

    def start(self, capabilities=NESTING):
        self.capabilities = self.request("initialize", {"capabilities": capabilities}).capabilities
        self.notify("initialized", {})
        return self

    def open(self, text, name="test.c"):
        """Gives the diagnostics."""
        self.uri, self.text = f"file:///project/{name}", text
        item = {"uri": self.uri, "languageId": "cipl", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return self.diagnostics()

    def type(self, *texts):
        """Sends each text as a change, and gives the diagnostics that come after the pause."""

        async def burst():
            for self.text in texts:
                self.version += 1
                file = {"uri": self.uri, "version": self.version}
                changes = [{"text": self.text}]
                self.notify(
                    "textDocument/didChange", {"textDocument": file, "contentChanges": changes}
                )
            while not self.received:
                await asyncio.sleep(0.01)

        asyncio.run(asyncio.wait_for(burst(), 60))
        assert self.received[0].params.version == self.version
        return self.diagnostics()

    def diagnostics(self):
        (report,) = self.received
        self.received.clear()
        assert (report.method, report.params.uri) == ("textDocument/publishDiagnostics", self.uri)
        return report.params.diagnostics

    def ask(self, method, *place, **more):
        """A request about the open file, at a line and a character if they are given."""
        position = {"position": {"line": place[0], "character": place[1]}} if place else {}
        params = {"textDocument": {"uri": self.uri}, **position, **more}
        return self.request(f"textDocument/{method}", params)

    def open_at_caret(self, text, name="test.c"):
        """Opens a text without its `‸`, and gives the place of that mark."""
        self.open(text.replace("‸", ""), name)
        before = text.partition("‸")[0].split("\n")
        return len(before) - 1, len(before[-1])

    def fixes(self, first, last=None, **context):
        start, end = ({"line": line, "character": 0} for line in (first, last or first))
        context = {"diagnostics": [], **context}
        return self.ask("codeAction", range={"start": start, "end": end}, context=context)

    def edited(self, edit):
        """The open text after an edit. Its characters must each be one code unit."""
        text = self.text
        starts = [0, *(found.end() for found in re.finditer("\r\n|\r|\n", text))]
        for each in sorted(vars(edit.changes)[self.uri], key=lambda e: corners(e.range))[::-1]:
            line, start, end_line, end = corners(each.range)
            text = text[: starts[line] + start] + each.newText + text[starts[end_line] + end :]
        return text


def corners(range):
    return range.start.line, range.start.character, range.end.line, range.end.character
