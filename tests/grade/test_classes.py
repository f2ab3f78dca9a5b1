"""A class: its description, and the reports."""

import csv
import json
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cipl.base.console import CommandError
from cipl.grade.command import main
from tests.grade.students import COMMAND, programs, student, students_of

MARKUP = "<img src=x> & co"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    programs(home / "tests")
    student(home / "work" / "=1+1")
    student(home / "work" / "Zoë", "save('a.tac')")
    student(home / "work" / "broken")
    student(
        home / "work" / "nested" / "final", "if valid: save('a.tac', tac.replace('2', \"'<'\"))"
    )
    (home / "class.toml").write_text(
        f"""command = '{COMMAND}'
submissions = "work"
tests = "tests"
weights = {{ bad = 2 }}
[students.broken]
build = "exit 1"
[students."{MARKUP}"]
folder = "nested/final"
[students.absent]
""",
        encoding="utf-8",
    )
    assert main(["--class", str(home / "class.toml"), "--report", str(home / "out"), "-j1"]) == 1
    return home / "out"


def test_a_broken_submission_stops_no_other_and_weights_count(out):
    compilers = json.loads((out / "report.json").read_text())["compilers"]
    scores = {each["name"]: each["score"] for each in compilers}
    assert scores == {"=1+1": 100, "broken": 0, "Zoë": 50, MARKUP: 75, "absent": 0}
    assert compilers[1]["problem"] == "the build failed with status 1"
    assert compilers[2]["topics"][0] == {"name": "bad", "right": 0, "programs": 1}


def test_a_name_stays_text_in_a_spreadsheet(out):
    with open(out / "report.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows[0] == ["name", "score", "right", "programs", "bad", "good", "problem"]
    assert rows[1] == ["'=1+1", "100.0", "3", "3", "1", "2", ""]
    assert rows[3][0] == "Zoë"


def test_junit_counts_failures_and_errors(out):
    root = ElementTree.parse(out / "report.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["11", "2", "2"]
    failure = root.find(f"testsuite[@name='{MARKUP}']/testcase/failure")
    assert failure.get("type") == "wrong-output"
    assert "println '<'" in failure.text


@pytest.mark.slow
def test_the_page_opens_on_each_failure(out):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    from tests.explorer.conftest import QUIET

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page(
            offline=True
        )
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((out / "report.html").as_uri())
        panel = page.locator("section:visible")
        expect(page.locator("tbody tr")).to_have_count(5)
        expect(panel).to_have_count(0)
        page.locator("tr", has_text=MARKUP).get_by_role("link").click()
        expect(panel.locator("h2")).to_have_text(f"{MARKUP}: good, 1 of 2 right")
        expect(panel.locator("pre")).to_contain_text("println '<'")
        expect(panel.locator("pre")).to_be_in_viewport()
        page.locator("tr", has_text="broken").get_by_role("link").click()
        expect(panel).to_contain_text("the build failed")
        panel.get_by_role("link", name="Close").click()
        expect(panel).to_have_count(0)
        assert len(requests) == 1


def test_a_folder_of_submissions_needs_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in "ana", ".git", "__MACOSX":
        student(tmp_path / name)
    programs(tmp_path / "tests")
    (tmp_path / "out").mkdir()
    assert main(["--class", ".", COMMAND, "tests", "--report", "out", "-j1"]) == 0
    assert capsys.readouterr().out.splitlines()[1:-1] == ["ana        100%    3/3"]


def test_an_archive_that_was_not_unpacked_is_not_overlooked(tmp_path):
    (tmp_path / "ana").mkdir()
    for name in "ana.zip", "rui.tar.gz", "notes.txt":
        (tmp_path / name).touch()
    compilers = students_of(tmp_path, command=COMMAND)
    assert list(compilers) == ["ana", "rui"]


def test_a_students_keys_outrank_flags_which_outrank_the_file(tmp_path):
    path = tmp_path / "class.toml"
    text = "command = 'a {source}'\nbuild = 'make'\n[students.x]\n[students.y]\nbuild = ''\n"
    path.write_text(text, encoding="utf-16")
    x, y = (each.compiler for each in students_of(path, build="make all").values())
    assert (x.build, y.build, x.folder) == ("make all", "", tmp_path / "x")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("command = ", "not valid TOML"),
        ("comand = 'a'", "unknown key `comand`"),
        ("build = ['make']", "`build` must be a string"),
        ("command = 'a {source}'", "has no submissions"),
        ("submissions = 'missing'", "cannot read"),
        ('submissions = "work\\table"', "control character"),
        ("[students.x]\ncommand = 'a'", "`command` needs {source}"),
        ("[students]\nx = 'x'", "must be a table"),
        ("[students.x]\nweights = 1", "student `x`: unknown key"),
        *(
            (f"[students.x]\ncommand = '{{source}}'\n[weights]\nmap = {weight}", "must be a number")
            for weight in ("-1", "nan", "true", "'2'")
        ),
    ],
)
def test_a_wrong_file_gets_a_clear_error(tmp_path, text, message):
    (tmp_path / "class.toml").write_text(text)
    with pytest.raises(CommandError, match=message):
        students_of(tmp_path / "class.toml")


@pytest.mark.parametrize(
    ("weights", "message"),
    [("god = 1", "choose from bad, good"), ("bad = 0\ngood = 0", "weight 0")],
)
def test_weights_must_fit_the_topics(tmp_path, monkeypatch, capsys, weights, message):
    monkeypatch.chdir(programs(tmp_path))
    Path("class.toml").write_text(f"command = '{{source}}'\n[students.x]\n[weights]\n{weights}")
    assert main(["--class", "class.toml", ".", "-j1"]) == 2
    assert message in capsys.readouterr().err
