"""The playground's Python side, asked as the page asks it. The page has its own tests."""

import json
import re
import subprocess
import sys
import tomllib

import pytest

from cipl.grade.command import main as grade
from cipl.playground.session import Session
from cipl.playground.stepping import MOST_BOXES, MOST_CALLS
from tests.running import ROOT, environment

ECHO = 'int main() { int x; for (x = 1; x;) { write("é"); read(x); writeln(2 * x); } return 3; }'
EXAMPLES = ROOT / "playground/examples"


class Page:
    def __init__(self):
        self.events = []
        self._session = Session(lambda event: self.events.append(json.loads(event)))

    def ask(self, kind, text=None, language="c-ipl", **rest):
        program = {} if text is None else {"program": {"text": text, "language": language}}
        return json.loads(self._session.answer(json.dumps({"kind": kind, **program, **rest})))

    def describe(self, text, language="c-ipl"):
        answer = self.ask("describe", text, language)
        return answer | (self.events.pop() if self.events else {})

    def move(self, *moves):
        for move in moves:
            moment = self.ask("go on", move=move)
            while moment["reason"] == "running":
                moment = self.ask("go on")
        return moment

    @property
    def output(self):
        return "".join(event.get("output", "") for event in self.events)


@pytest.fixture
def page():
    return Page()


def example(name):
    return (EXAMPLES / name).read_text("utf-8")


def test_a_description_has_colours_and_fixes(page):
    description = page.describe("int main() { return 0 } // end")
    [problem] = description["problems"]
    assert problem["fix"] == {"title": "Insert `;`", "edits": [[[1, 22, 1, 22], ";"]]}
    assert description["words"][1] == ["function", [1, 5, 1, 9]]
    assert description["words"][-1] == ["comment", [1, 25, 1, 31]]
    assert page.ask("explain", code=problem["code"])["text"].startswith(problem["code"])


@pytest.mark.parametrize(
    ("text", "language", "other"),
    [
        (".table\n.code\nprintln 1\n", "c-ipl", "tac"),
        ("int main() { return 0; }", "tac", "c-ipl"),
        ("VAR x; BEGIN x = ; END", "lpis", None),
        ("nonsense", "l", None),
    ],
)
def test_a_program_in_another_language_is_recognised(page, text, language, other):
    description = page.describe(text, language)
    assert description["otherLanguage"] == other
    assert description["problems"]
    assert "--lang" not in json.dumps(description)


@pytest.mark.parametrize("language", ["c-ipl", "l", "lpis", "ccc", "tac"])
@pytest.mark.parametrize("text", ["\0", "\ud800 😀 }", "\ufeff@\r\n\x1a"], ids=ascii)
def test_what_is_no_program_gets_an_error(page, language, text):
    answers = [page.ask(kind, text, language) for kind in ("run", "step")]
    for answer in page.describe(text, language), *answers:
        assert answer["problems"][0]["severity"] == "error"


def test_a_run_asks_for_each_line_and_repeats_no_output(page):
    assert page.ask("run", ECHO, input="1") == {"reason": "input"}
    assert page.ask("go on", input="21\n") == {"reason": "input"}
    assert page.ask("go on", input="0\n") == {"reason": "end", "status": 3}
    assert page.output == "é2\né42\né0\n"


def test_reading_after_the_end_of_the_input_is_a_fault(page):
    page.ask("run", ECHO)
    assert page.ask("go on", endsInput=True)["fault"]["code"] == "R004"


def test_tac_has_the_same_random_numbers_and_warnings_after_it_has_asked(page):
    tac = ".code\nrand $0\nprintln $0\nadd $1, 1, 1.5\nscani $1\nprintln $0\n"
    page.ask("run", tac, "tac")
    page.ask("go on", input="1\n")
    first, second = page.output.split()
    assert first == second
    assert [event["warning"]["span"][0] for event in page.events if "warning" in event] == [4]


def test_a_flood_of_output_is_ended(page):
    answer = page.ask("run", f'int main() {{ for (;;) write("{"x" * 999}"); }}')
    assert (answer["fault"]["code"], len(page.output)) == ("R016", 1_000_000)


def test_a_shared_tail_is_one_box_and_going_back_restores_it(page):
    def heads(moment):
        boxes = {box["identity"]: box["cells"][0]["text"] for box in moment["boxes"]}
        variables = moment["groups"][-1]["variables"]
        return {each["name"]: boxes[each["target"]] for each in variables}, sorted(boxes.values())

    page.ask("step", example("shared_tails.c"), breakpoints=[14, 999])
    before = heads(page.move("continue"))
    assert before == ({"rest": "3", "a": "1", "b": "9"}, list("12349"))
    assert heads(page.move("in")) == ({"rest": "3", "a": "2", "b": "9"}, list("2349"))
    assert page.move("continue")["output"] == "5\n"
    assert heads(moment := page.move("reverse")) == before
    assert moment["output"] == ""


def test_the_picture_of_a_deep_recursion_and_a_long_list_is_cut_short(page):
    text = """int f(int n, int list l) {
        if (n) return f(n - 1, n : l);
        return ?l; }
        int main() { return f(500, NIL); }"""
    page.ask("step", text, breakpoints=[3])
    moment = page.move("continue")
    assert (len(moment["groups"]), len(moment["boxes"])) == (MOST_CALLS, MOST_BOXES)
    assert moment["hiddenCalls"] == 502 - MOST_CALLS


def test_a_block_that_tac_has_leaked_is_still_drawn(page):
    page.ask("step", ".code\nmema $0, 2\nmov $0, 0\nnop\n", "tac")
    [box] = page.move("in", "in")["boxes"]
    assert (len(box["cells"]), box["address"][:2]) == (2, "0x")


def test_the_explorer_gets_its_stages(page):
    assert "println" in json.dumps(page.ask("explore", "int main() { writeln(1); }")["tac"])
    assert "errors" in page.ask("explore", "int main(")["whyNot"]


def test_a_check_gives_the_explanation_of_the_command(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, own in ("program.c", "c"), ("program.in", "in"), ("yours.tac", "tac"):
        (tmp_path / name).write_text(example(f"average.{own}"))
    assert grade(["--compare", "program.c", "yours.tac"]) == 1
    answer = page.ask("check", example("average.c"), input="3 4", tac=example("average.tac"))
    assert (answer["isRight"], answer["verdict"]) == (False, "wrong output")
    assert "div $1, $0, 2" in answer["explanation"]
    assert answer["explanation"] in capsys.readouterr().out


def test_tac_is_not_called_right_for_a_program_that_lacks_its_input(page):
    answer = page.ask("check", example("average.c"), input="", tac=example("average.tac"))
    assert (answer["isRight"], "Input" in answer["verdict"]) == (None, True)


def test_only_the_packages_that_the_site_has_are_imported():
    script = (
        "import sys; before = set(sys.modules)\n"
        "from cipl.playground import checking, running, session, stepping\n"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], env=environment(), text=True)
    packed = re.findall(r'"(\w+)==([\d.]+)"', (ROOT / "playground/scripts/python.js").read_text())
    assert set(imported.split()) - sys.stdlib_module_names <= {"cipl", *dict(packed)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert f"ply=={dict(packed)['ply']}" in project["dependencies"]
