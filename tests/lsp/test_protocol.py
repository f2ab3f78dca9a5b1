"""The order of messages, wrong ones, and the command itself."""

import json
import re
import subprocess

import pytest
from lsprotocol.types import ErrorCodes

from cipl.cli.command import main
from tests.lsp.editor import Editor, Refused
from tests.running import COMMAND

FILE = {"uri": "file:///project/test.c", "languageId": "cipl", "version": 1, "text": "int"}
ABOUT_FILE = {"textDocument": FILE}


def refusal(editor, method, params=None):
    with pytest.raises(Refused) as refused:
        editor.request(method, params)
    return refused.value.args[0]


def test_only_a_client_that_takes_literals_is_told_the_kinds_of_code_action(editor):
    literals = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}
    capable = Editor().start({"textDocument": {"codeAction": literals}})
    assert capable.capabilities.codeActionProvider.codeActionKinds == ["quickfix"]
    assert editor.capabilities.codeActionProvider is True


def test_only_messages_between_initialize_and_shutdown_count():
    editor = Editor()
    editor.notify("textDocument/didOpen", ABOUT_FILE)
    assert editor.received == []
    for method in "textDocument/documentSymbol", "shutdown":
        assert refusal(editor, method, ABOUT_FILE) == ErrorCodes.ServerNotInitialized
    editor.start()
    assert refusal(editor, "initialize", {"capabilities": {}}) == ErrorCodes.InvalidRequest
    assert editor.request("shutdown") is None
    editor.notify("textDocument/didOpen", ABOUT_FILE)
    assert editor.received == []
    for method in "textDocument/documentSymbol", "shutdown":
        assert refusal(editor, method, ABOUT_FILE) == ErrorCodes.InvalidRequest


def test_a_file_that_is_not_open_disturbs_nobody(editor):
    file = {"textDocument": {"uri": "file:///project/closed.c", "version": 2}}
    editor.notify("textDocument/didChange", {**file, "contentChanges": [{"text": "int"}]})
    editor.notify("textDocument/didClose", file)
    assert editor.received == []
    assert editor.request("textDocument/documentSymbol", file) is None


def test_a_wrong_request_gets_an_error(editor):
    assert refusal(editor, "textDocument/hover", {"position": 3}) == ErrorCodes.InvalidParams
    assert refusal(editor, "no/such/method", {}) == ErrorCodes.MethodNotFound


def serve(*messages, flags=()):
    """The status of a real server that reads these messages, and the messages that it writes."""
    bodies = [
        each if isinstance(each, str) else json.dumps({"jsonrpc": "2.0", **each})
        for each in messages
    ]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    command = [*COMMAND, "--lsp", *flags]
    done = subprocess.run(command, input=sent.encode(), capture_output=True, timeout=60)
    assert done.stderr == b""
    written = re.split(rb"Content-Length: .*?\r\n\r\n", done.stdout, flags=re.DOTALL)
    return done.returncode, [json.loads(body) for body in written if body]


START = {"id": 1, "method": "initialize", "params": {"capabilities": {}}}


def test_the_command_takes_stdio_and_survives_what_is_no_message():
    status, written = serve(
        START,
        "{not json",
        {"method": "$/cancelRequest", "params": {"id": 99}},
        {"method": "textDocument/didOpen", "params": ABOUT_FILE},
        {"id": 2, "method": "shutdown"},
        {"method": "exit"},
        flags=["--stdio"],
    )
    assert status == 0
    assert [each.get("method") or each["id"] for each in written] == [
        1,
        "window/logMessage",
        "textDocument/publishDiagnostics",
        2,
    ]


@pytest.mark.slow
@pytest.mark.parametrize("messages", [[], [{"method": "exit"}], [START, {"method": "exit"}]])
def test_an_end_without_shutdown_has_status_1(messages):
    assert serve(*messages)[0] == 1


def test_stdio_needs_lsp(capfd):
    assert main(["--stdio", "test.c"]) == 2
    assert "--stdio goes with --lsp" in capfd.readouterr().err
