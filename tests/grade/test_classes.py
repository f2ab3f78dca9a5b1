"""A class: its description, and the reports."""

import csv
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cipl.base.console import CommandError
from cipl.grade.classes.records import Record
from cipl.grade.command import main
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.reports.files import students_pages
from tests.explorer.conftest import tab, visit  # noqa: F401
from tests.grade.students import (
    COMMAND,
    programs,
    reported,
    script,
    student,
    students_of,
    write,
    zipped,
)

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


def test_a_spreadsheet_with_decimal_commas(tmp_path):
    student(tmp_path / "class" / "a;=b", "save('a.tac')")
    places = "--class", tmp_path / "class", COMMAND, programs(tmp_path / "t"), "--report", tmp_path
    main([*map(str, places), "--decimal-comma", "-j1"])
    lines = (tmp_path / "report.csv").read_text("utf-8").splitlines()
    assert lines == ["\ufeffname;score;right;programs;bad;good;problem", '"a;\'=b";66,7;2;3;0;2;']


def test_each_student_has_a_page_with_nothing_of_the_others(out):
    pages = {path.stem: path.read_text("utf-8") for path in (out / "students").iterdir()}
    assert pages.keys() == {"=1+1", "Zoë", "broken", "absent", "_img src=x_ & co"}
    assert ["Zoë" in page for page in pages.values()].count(True) == 1
    assert "50%, 2 of 3 right" in pages["Zoë"] and "bad/at.c" in pages["Zoë"]
    assert "The build failed" in pages["broken"]
    assert "<img" not in pages["_img src=x_ & co"]


def test_pages_have_names_that_any_system_keeps_apart():
    names = ["../a", "ANA", "ana", "nul", "é" * 300]
    records = [Record(Grade(name, Exam(generated=[1]))) for name in names]
    expected = ["_._a", "ANA", "ana (2)", "_nul", "é" * 100]
    assert list(students_pages(records)) == [f"students/{each}.html" for each in expected]


@pytest.mark.slow
def test_the_page_in_a_browser(out, tab, visit):  # noqa: F811
    from playwright.sync_api import expect

    page = visit((out / "report.html").read_text("utf-8"))
    table, panel = page.locator("#students"), page.locator("section:visible")
    names = table.locator("tbody th")
    expect(panel).to_have_count(0)
    expect(page.locator("figure li b")).to_have_text(["2", *[""] * 4, "1", "", "1", "", "1"])

    table.get_by_role("button", name="score").click()
    expect(names).to_have_text(["broken", "absent", "Zoë", MARKUP, "=1+1"])
    table.get_by_role("button", name="score").click()
    expect(names.first).to_have_text("=1+1")
    table.get_by_role("button", name="bad").click()
    expect(names.nth(2)).to_have_text("Zoë")

    table.locator("tr", has_text=MARKUP).locator("td a").click()
    expect(panel.locator("h2")).to_have_text(f"{MARKUP}: good, 1 of 2 right")
    expect(panel.locator("pre")).to_contain_text("println '<'")
    for size in {"width": 1400, "height": 800}, {"width": 700, "height": 600}:
        page.set_viewport_size(size)
        table.get_by_role("link", name="Zoë").click()  # While a panel is open.
        expect(panel.locator(".cause").first).to_contain_text("2 points")
        expect(table.locator(".chosen")).to_be_in_viewport()
        table.get_by_role("link", name="broken").click()
        expect(panel).to_contain_text("The build failed")

    page.locator("#programs").get_by_role("link", name="at.c").click()
    expect(panel.locator("li a")).to_have_text(["Zoë"])
    page.keyboard.press("Escape")
    expect(panel).to_have_count(0)


@pytest.mark.parametrize("spelling", ['"João"]', '"Joa\u0303o"]', 'x]\nfolder = "João"'])
@pytest.mark.parametrize("folder", ["João", "Joa\u0303o"])
def test_an_accent_in_either_form_names_one_student(tmp_path, folder, spelling):
    text = f"submissions = 'work'\n[students.{spelling}\ncommand = 'a {{source}}'"
    write(tmp_path, {"class.toml": text, f"work/{folder}/a.l": ""})
    [one] = students_of(tmp_path / "class.toml").values()
    assert one.compiler.folder.is_dir() and one.compiler.command == "a {source}"


def test_a_given_command_finds_work_that_lies_deeper(tmp_path):
    student(tmp_path / "class" / "ana" / "tp" / "final")
    write(tmp_path / "class", {"rui/tp.zip": zipped({"compiler.py": script()})})
    build = f'"{sys.executable}" -c "open(\'compiler.py\')"'
    places = "--class", tmp_path / "class", COMMAND, programs(tmp_path / "t"), "--report", tmp_path
    assert main([*map(str, places), "--build", build, "-j1"]) == 0
    assert reported(tmp_path)["ana"]["notes"] == ["found it in `tp/final`"]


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
        ('[students.x]\nfolder = "bia\\novo"', "starts an escape"),
        ('[students."bia\\novo"]', "starts an escape"),
        ('command = "bin\\novo {source}"', "starts an escape"),
        ('submissions = "C:\\Users"', "line 1: .* starts an escape"),
        ('submissions = "work\\"', "starts an escape"),
        ('submissions = "work\t"', "holds a tab"),
        ("\nbuild = \u201cmake\u201d", "line 2: it has curly quotes"),
        ('command = "a \u201c{source}\u201d"', "curly quotes"),
        ('build\xa0= "make"', "non-breaking"),
        ('build = "make\xa0all"', "non-breaking"),
        ("[students.Ana Souza]", r'write \[students."Ana Souza"\]'),
        ("[students.João]", r'write \[students."João"\]'),
        ("[students.ana.souza]", "a name with a dot needs quotes"),
        ("[weights]\nmap = 1,5", "write 1.5"),
        ("[weights]\nmap\t2", "put `=` between"),
        ("[weights]\nmap/empty.c = 2", 'needs quotes: "map/empty.c"'),
        ("[weights]\nbuild = 'make'", "belongs at the top"),
        ("[students.x]\nstage = 'code'", "belongs at the top"),
        ("stdout = True", "in lower case"),
        ("build = make all", 'write "make all"'),
        ('build = "make', "closing quote"),
        ("version = 3", "knows only"),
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
    (tmp_path / "class.toml").write_text(text, encoding="utf-8")
    with pytest.raises(CommandError, match=message):
        students_of(tmp_path / "class.toml")


def test_a_tab_in_a_command_is_a_space(tmp_path):
    write(tmp_path, {"class.toml": '[students.x]\n\tcommand\t= "a\t{source}"'})
    assert students_of(tmp_path / "class.toml")["x"].compiler.command == "a\t{source}"


@pytest.mark.parametrize(
    ("weights", "message"),
    [("god = 1", "choose from bad, good"), ("bad = 0\ngood = 0", "weight 0")],
)
def test_weights_must_fit_the_topics(tmp_path, monkeypatch, capsys, weights, message):
    monkeypatch.chdir(programs(tmp_path))
    Path("class.toml").write_text(f"command = '{{source}}'\n[students.x]\n[weights]\n{weights}")
    assert main(["--class", "class.toml", ".", "-j1"]) == 2
    assert message in capsys.readouterr().err
