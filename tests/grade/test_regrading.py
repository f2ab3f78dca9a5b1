"""The one command, and running it again into the same folder."""

import json
import tomllib
from pathlib import Path

import pytest

from cipl.grade.classes import marking
from cipl.grade.command import main
from cipl.grade.marks import grading
from tests.grade.students import programs, reported, script, write, zipped

LENIENT = script("save('a.tac')")
CLASS = {"Ana": {"main.py": script()}, "Rui": {"v1/main.py": LENIENT, "v2/x/main.py": script()}}
FILE = Path("out/class.toml")


def download(students):
    numbered = enumerate(students.items())
    files = {f"{name}_{n}_assignsubmission_file_/w.zip": zipped(w) for n, (name, w) in numbered}
    write(Path(), {"download.zip": zipped(files)})


def edit(old, new):
    text = FILE.read_text()
    assert old in text
    FILE.write_text(text.replace(old, new, 1))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives who was graded, and leaves the scores in `.scores` and the output in `.said`."""
    monkeypatch.chdir(tmp_path)
    programs(tmp_path / "tests")
    download(CLASS)

    def run(*flags, origin="download.zip"):
        tests = ["tests"] if origin == "download.zip" else []
        assert main(["--class", str(origin), *tests, "--report", "out", "-j1", *flags]) in (0, 1)
        run.said, progress = capsys.readouterr()
        run.scores = {name: each["score"] for name, each in reported(Path("out")).items()}
        return [line.split()[1][:-1] for line in progress.splitlines() if line.startswith("[")]

    return run


def test_only_what_changed_is_graded_again(run):
    assert run() == ["Ana", "Rui"]
    assert run.scores == {"Ana": 100, "Rui": 66.7}
    first = {path: path.read_bytes() for path in Path("out").rglob("*.*")}
    assert run() == run(origin=FILE) == []
    assert "No mark moved." in run.said
    assert {path: path.read_bytes() for path in Path("out").rglob("*.*")} == first

    download({"Ana": {"tp/other.py": LENIENT}, "Rui": CLASS["Rui"], "Eva": {"a.rar": "Rar!"}})
    assert run(origin=FILE) == ["Ana", "Eva"]
    assert "moved:\n  Ana: 100% -> 66.7%\n  Eva: new -> no mark\n" in run.said
    assert "other.py" in tomllib.loads(FILE.read_text())["students"]["Ana"]["command"]


def test_a_grade_that_lacks_a_verdict_is_not_kept(run, monkeypatch):
    download({"Ana": CLASS["Ana"]})
    with monkeypatch.context() as broken:
        broken.delenv("CIPL_TRACEBACK", raising=False)
        broken.setattr(grading, "judge", lambda ready, case: 1 / 0)
        run()
    assert "has no verdict, as cipl-grade failed" in run.said and run.scores == {"Ana": None}
    assert (run(), run.scores) == (["Ana"], {"Ana": 100})


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["download.zip", FILE])
def test_a_teachers_changes_are_used_and_kept(run, origin):
    run()
    edit('"w.zip/v1"', '"w.zip/v2/x"  # She asked for this one.')
    assert run(origin=origin) == ["Rui"]
    assert run.scores["Rui"] == 100
    edit("main.py {source}", "main.py {source} && echo .code > output.tac")
    edit("[students.Rui]", "[weights]\ngood = 0\n\n[students.Rui]")
    assert run(origin=origin) == ["Ana"]
    kept = FILE.read_text()
    assert run() == run(origin=FILE) == []
    assert FILE.read_text() == kept and "She asked" in kept and "echo .code" in kept
    download({"Ana": CLASS["Ana"], "Rui": CLASS["Rui"], "Eva": CLASS["Ana"]})
    assert run(origin=origin) == ["Eva"]
    table = tomllib.loads(FILE.read_text())
    assert (table["weights"], set(table["students"])) == ({"good": 0}, {"Ana", "Rui", "Eva"})


@pytest.mark.slow
@pytest.mark.linux
def test_no_odd_name_spoils_the_class_file(run):
    work = {"a\tb/Gerac\u0327a\u0303o\xa0\udce9/\u201cmain\u201d.py": script()}
    write(Path("class"), work | {"c/README": "gcc\xa0a.c\ngcc \x01 a.c", "c/a.c": "#include"})
    flags = ["--class", "class", "tests", "--report", "out", "-j1"]
    assert main(flags) == main(flags) == 1
    assert reported(Path("out"))["a\tb"]["score"] == 100


@pytest.mark.slow
def test_weights_need_no_grading_but_tests_and_limits_do(run):
    run()
    edit("[students.Ana]", "[weights]\nbad = 2\n\n[students.Ana]")
    assert (run(), run.scores["Rui"]) == ([], 50)
    write(Path("tests"), {"good/one.in": "1"})
    assert run() == run("--timeout", "20") == ["Ana", "Rui"]


@pytest.mark.slow
def test_a_student_who_has_left_has_no_page_and_no_entry(run):
    run()
    download({"Ana": CLASS["Ana"]})
    run()
    assert "Rui: 66.7% -> no submission" in run.said and "Rui" not in FILE.read_text()
    assert [path.name for path in Path("out/students").iterdir()] == ["Ana.html"]


@pytest.mark.slow
def test_a_class_file_of_the_teachers_own_is_left_alone(run):
    write(Path(), {FILE: (text := "submissions = '../download.zip'\ntests = '../tests'\n")})
    assert run(origin=FILE) == ["Ana", "Rui"]
    assert FILE.read_text() == text
    run(origin="out/found.toml")
    assert run.scores == {"Ana": 100, "Rui": 66.7}


@pytest.mark.slow
def test_changes_that_another_class_file_overrides_are_set_aside(run):
    run()
    edit("w.zip/v1", "w.zip/v2/x")
    changed = FILE.read_text()
    write(Path(), {"mine.toml": "tests = 'tests'\n[students.Eva]\nfolder = 'e'", "e/a.py": LENIENT})
    assert run(origin="mine.toml") == ["Eva"]
    assert Path("out/class.toml.old").read_text() == changed
    assert (run(origin=FILE), run.scores) == ([], {"Eva": 66.7})


@pytest.mark.slow
@pytest.mark.parametrize("damage", ["", "[]", '{"version": 2}'])
def test_damaged_records_are_made_again(run, damage):
    run()
    for path in Path("out/report.json"), *Path("out/kept").iterdir():
        path.write_text(damage)
    assert run() == ["Ana", "Rui"]


@pytest.mark.slow
def test_marks_move_from_a_report_of_the_first_release(run):
    write(Path("out"), {"report.json": json.dumps({"compilers": [{"name": "Ana", "score": 9.5}]})})
    run()
    assert "Ana: 9.5% -> 100%" in run.said


@pytest.mark.slow
@pytest.mark.parametrize("accident", [KeyboardInterrupt, RecursionError])
def test_no_finished_student_is_lost(run, monkeypatch, capsys, accident):
    def failing(compiler, *others, grade=marking.grading.grade, **keywords):
        if compiler.name == "Rui":
            raise accident
        return grade(compiler, *others, **keywords)

    with monkeypatch.context() as patched:
        patched.delenv("CIPL_TRACEBACK", raising=False)
        patched.setattr(marking.grading, "grade", failing)
        status = main(["--class", "download.zip", "tests", "--report", "out", "-j1"])
    assert status == (130 if accident is KeyboardInterrupt else 1)
    capsys.readouterr()
    assert run() == ["Rui"]
    assert run.scores == {"Ana": 100, "Rui": 66.7}
