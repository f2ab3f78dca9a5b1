"""The adapter, without Node. `editors/vscode/tests` has whole sessions with Microsoft's client."""

import io
import subprocess

import pytest

from cipl.dap.adapter import Adapter
from cipl.dap.wire import encoded, read_messages
from tests.running import COMMAND, environment
from tests.tac.running import code
from tests.test_cases import PROGRAMS, beside

ECHO = """int twice(int n) {

    return 2 * n;
}
int main() {
    int n; int list l;
    write("é? "); read(n);
    l = n : 2 : NIL;
    writeln(twice(?l));
    return 3;
}"""


class Refused(Exception):
    pass


class Editor:
    def __init__(self, **about):
        self.stream = io.BytesIO()
        self.adapter, self.events = Adapter(self.stream), []
        self.ask("initialize", **about)

    def ask(self, command, **arguments):
        """The program then runs for as long as it can."""
        self.stream.truncate(self.stream.seek(0))
        request = {"seq": 1, "type": "request", "command": command}
        self.adapter.answer(request | {"arguments": {"threadId": 1, **arguments}})
        while self.adapter.has_work:
            self.adapter.work()
        response, *events = read_messages(io.BytesIO(self.stream.getvalue()))
        self.events += events
        if not response["success"]:
            raise Refused(response["message"])
        return response["body"]

    def launch(self, path, **arguments):
        self.ask("launch", program=str(path), **arguments)
        self.ask("configurationDone")
        return self

    def all(self, event):
        return [each["body"] for each in self.events if each["event"] == event]

    def output(self, category="stdout"):
        return "".join(it["output"] for it in self.all("output") if it["category"] == category)

    def top(self):
        return self.ask("stackTrace", levels=1)["stackFrames"][0]

    def stop(self):
        return self.all("stopped")[-1]["reason"], self.top()["line"]

    def break_at(self, path, *breakpoints):
        source = {"path": str(path)}
        return self.ask("setBreakpoints", source=source, breakpoints=[*breakpoints])["breakpoints"]


@pytest.fixture
def save(tmp_path):
    def call(text, name="é p.c"):
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        return path

    return call


def test_breakpoints_may_come_before_the_launch_and_move_to_code(save):
    editor, path = Editor(), save(ECHO)
    asked = [{"line": 2}, {"line": 99}, {"line": 8, "condition": "nobody"}]
    assert {each["reason"] for each in editor.break_at(path, *asked)} == {"pending"}
    editor.break_at(save("", "other.c"), {"line": 8})
    editor.launch(path, input=str(save("21", "in")))
    told = [each["breakpoint"] for each in editor.all("breakpoint")]
    assert [each["verified"] for each in told] == [True, False, False, False]
    assert told[2]["message"] == "there is no variable `nobody` here"
    assert (told[0]["line"], editor.stop()) == (3, ("breakpoint", 3))
    assert editor.all("stopped")[0]["hitBreakpointIds"] == [told[0]["id"]]


@pytest.mark.parametrize("name", ["p.c", "p.tac"])
def test_a_breakpoint_on_the_very_first_step_stops(name, save):
    path = save(ECHO if name == "p.c" else code("main: nop; nop"), name)
    by_name, by_line = Editor(), Editor()
    by_name.ask("setFunctionBreakpoints", breakpoints=[{"name": "main"}])
    by_line.break_at(path, {"line": (line := 7 if name == "p.c" else 2)})
    assert by_name.launch(path).stop() == ("function breakpoint", line)
    assert by_line.launch(path).stop() == ("breakpoint", line)


def test_two_breakpoints_on_one_statement_keep_both_conditions(save):
    editor, path = Editor(), save(ECHO)
    editor.break_at(path, {"line": 2, "condition": "n == 4"}, {"line": 3, "condition": "n == 5"})
    assert editor.launch(path, input=str(save("4", "in"))).stop() == ("breakpoint", 3)


def test_an_editor_may_count_from_zero_and_name_files_by_uri(save):
    editor = Editor(linesStartAt1=False, columnsStartAt1=False, pathFormat="uri")
    uri = save('int main() {\n    write("😀"); write(1);\n}').as_uri()
    editor.break_at(uri, {"line": 1})
    editor.launch(uri).ask("next")
    top = editor.top()
    assert (top["line"], top["column"], top["source"]["path"]) == (1, 17, uri)


def test_a_read_waits_for_the_console_and_can_be_paused(save):
    editor = Editor().launch(save(ECHO))
    assert (editor.output(), "reading" in editor.output("console")) == ("é? ", True)
    editor.ask("pause")
    assert editor.stop() == ("pause", 7)
    assert editor.ask("evaluate", expression="n + 1", context="repl")["result"] == "1"
    editor.ask("next")
    editor.ask("evaluate", expression="21", context="repl")
    assert editor.stop() == ("step", 8)
    editor.ask("stepBack")
    editor.ask("continue")
    assert (editor.output(), editor.all("exited")) == ("é? 42\n", [{"exitCode": 3}])


def test_the_calls_come_in_pages(save):
    text = "int f(int n) { return 1 / n + f(n - 1); }\nint main() { return f(60); }"
    editor = Editor().launch(save(text))
    page = editor.ask("stackTrace", startFrame=60, levels=20)
    assert ([each["name"] for each in page["stackFrames"]], page["totalFrames"]) == (
        ["f", "main"],
        62,
    )
    assert (
        editor.ask("evaluate", expression="n", frameId=page["stackFrames"][0]["id"])["result"]
        == "60"
    )
    assert editor.ask("stackTrace", startFrame=10**30)["stackFrames"] == []


def test_the_console_can_end_the_input(save):
    editor = Editor().launch(save(ECHO))
    editor.ask("evaluate", expression="^D", context="repl")
    assert editor.stop() == ("exception", 7)


@pytest.mark.parametrize(("filters", "stops"), [([], 0), (["warnings"], 1)])
def test_a_warning_stops_only_if_the_editor_wants_that(filters, stops, save):
    editor = Editor()
    editor.ask("setExceptionBreakpoints", filters=filters)
    editor.launch(save(code("add $0, 1, 1.5; nop"), "p.tac"))
    assert (len(editor.all("stopped")), "warning" in editor.output("stderr")) == (stops, True)


def test_without_debugging_nothing_stops(save):
    editor, path = Editor(), save("int main() { int n; write(1 / n); }")
    editor.break_at(path, {"line": 1})
    editor.launch(path, noDebug=True, stopOnEntry=True)
    assert (editor.all("stopped"), editor.all("exited")) == ([], [{"exitCode": 70}])


@pytest.mark.parametrize("text", [".code\n", ".table\nint a\n.code\nmain:\n"])
def test_a_program_with_nothing_to_run_just_ends(text, save):
    editor = Editor().launch(save(text, "p.tac"), stopOnEntry=True)
    assert editor.all("exited") == [{"exitCode": 0}]


@pytest.mark.parametrize(
    ("command", "arguments", "message"),
    [
        ("initialize", {}, "only once"),
        ("attach", {}, "not supported"),
        ("launch", {"program": "x"}, "only one"),
        ("next", {"threadId": 2}, "only thread"),
        ("next", {"threadId": True}, "whole number"),
        ("scopes", {"frameId": 9}, "no frame"),
        ("variables", {"variablesReference": 1}, "at this stop"),
        ("stackTrace", {"startFrame": -1}, "negative"),
        ("evaluate", {}, "missing"),
        ("evaluate", {"expression": "(" * 999}, "too long"),
        ("evaluate", {"expression": "\ud800"}, "expected a value"),
        ("setBreakpoints", {"source": {"path": "x"}, "breakpoints": [3]}, "objects"),
        ("setBreakpoints", {"source": []}, "an object"),
        ("exceptionInfo", {}, "not stopped at a fault"),
    ],
)
def test_a_wrong_request_is_refused_and_changes_nothing(command, arguments, message, save):
    editor = Editor().launch(save(ECHO), stopOnEntry=True)
    editor.ask("scopes", frameId=1)
    editor.ask("next")
    with pytest.raises(Refused, match=message):
        editor.ask(command, **arguments)
    assert editor.stop() == ("step", 7)


@pytest.mark.parametrize("name", ["", "-", "missing.c", "a\0b", "\ud800", "file://[", "x" * 300])
def test_a_name_that_is_no_file_is_refused(name, save):
    editor = Editor()
    with pytest.raises(Refused, match=r"^cannot read|names no file"):
        editor.ask("launch", program=name)
    with pytest.raises(Refused, match=r"^cannot read|names no file"):
        editor.ask("launch", program=str(save(ECHO)), input=name or ".")


def test_the_command_outlives_nonsense_and_ends_with_its_input():
    nonsense = [b"hello\r\n\r\n", b"Content-Length: 999999999\r\n\r\n"]
    bodies = b"{", b"[]", b"\xff", b"{}", b"[" * 99999, b'{"seq": 1, "command": "threads"}'
    nonsense += [b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies]
    good = encoded({"seq": 9, "type": "request", "command": "initialize"})
    sent = b"".join(nonsense) + b"left over" + good
    ran = subprocess.run([*COMMAND, "--dap"], input=sent, capture_output=True, env=environment())
    *refusals, response, event = read_messages(io.BytesIO(ran.stdout))
    assert [each["success"] for each in refusals] == [False] * len(nonsense)
    assert (response["request_seq"], event["event"]) == (9, "initialized")
    assert (ran.returncode, ran.stderr) == (0, b"")


@pytest.mark.slow
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_variable_opens_at_every_step(path, tmp_path):
    def open_all(rows, depth):
        for reference in filter(None, (row["variablesReference"] for row in rows if depth)):
            page = editor.ask("variables", variablesReference=reference, count=5)
            open_all(page["variables"], depth - 1)

    (given := tmp_path / "in").write_bytes(beside(path, ".in"))
    editor = Editor().launch(path, stopOnEntry=True, input=str(given))
    for command in ["stepIn", "stepIn", "stepIn", "stepBack"] * 15:
        if not editor.all("terminated"):
            open_all(editor.ask("scopes", frameId=1)["scopes"], 3)
            editor.ask(command)
    assert {each["reason"] for each in editor.all("stopped")} <= {"entry", "step", "exception"}
    assert "internal error" not in editor.output("stderr")
    assert beside(path, ".out").decode(errors="replace").startswith(editor.output())
