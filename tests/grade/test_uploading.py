"""Moodle's worksheet, and the autograder for Gradescope."""

import csv
import io
import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from cipl.base.console import CommandError
from cipl.grade.classes.records import Record
from cipl.grade.command import main
from cipl.grade.reports.gradescope.packing import REQUIREMENTS
from cipl.grade.reports.worksheet import filled, read_worksheet
from tests.grade.students import programs, script, write, zipped
from tests.running import ROOT

ENGLISH = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,Last modified (submission),Last modified (grade),Feedback comments
Participant 41,Ana Souza,ana@example.org,Submitted,,100.00,Yes,"Monday, 4 October 2021, 9:15 AM",-,
Participant 7,João Lima,joao@example.org,Submitted,50.00,100.00,Yes,-,-,Late
"""  # noqa: E501
PORTUGUESE = """\
Identificador,Nome completo,Número,Grupo,Nota,Nota máxima,Última modificação (nota)
Participante41,Ana Souza,170001,Os Bisões,,"10,00",-
Participante7,João Lima,170002,Os Bisões,,"10,00",-
"""
JAPANESE = """\
ID;名前;評点;最大評点;最終更新日時;フィードバック
参加者41;Ana Souza;10;10;-;
参加者7;João Lima;10;10;-;よい
"""


def record(name, number, score):
    cause = SimpleNamespace(summary="in 2 programs, `a < b` is wrong")
    return Record(
        SimpleNamespace(name=name, score=score, problem="", causes=[cause]), number=number
    )


@pytest.fixture
def fill(tmp_path):
    """Gives the grades and the last cells. Nothing else may change."""

    def fill(text, *records):
        sheet = read_worksheet(write(tmp_path, {"sheet.csv": text}) / "sheet.csv")
        content, fill.remarks = filled(sheet, records)
        old, new = (
            list(csv.reader(io.StringIO(each), delimiter=sheet.separator))
            for each in (text, content.decode("utf-8-sig"))
        )
        for before, after in zip(old, new, strict=True):
            before[sheet.grade], before[-1] = after[sheet.grade], after[-1]
        assert old == new
        return [row[sheet.grade] for row in new[1:]], [row[-1] for row in new[1:]]

    return fill


COMMENT = "cipl-grade: 85.5%. In 2 programs, `a &lt; b` is wrong."


@pytest.mark.parametrize(
    ("text", "grades", "last"),
    [
        (ENGLISH, ["85.50", "0.00"], [COMMENT, "Late"]),
        (PORTUGUESE, ["8,55", "0,00"], ["-", "-"]),
        (JAPANESE, ["8,55", "0,00"], [COMMENT, "よい"]),
    ],
    ids=["English", "Portuguese", "Japanese"],
)
def test_the_sheet_is_filled_in_any_language(fill, text, grades, last):
    assert fill(text, record("Ana S.", "41", 85.5), record("João Lima", "7", 0.0)) == (grades, last)


@pytest.mark.parametrize(
    ("name", "number", "grades"),
    [
        ("Ana Souza", "", ["9,00", ""]),
        ("170002", "", ["", "9,00"]),
        ("Os Bisões", "41", ["9,00", "9,00"]),
        ("Participante", "7", ["", "9,00"]),
        # None of these is surely anybody.
        ("Ana", "", None),
        ("Ana Souza", "99", None),
        ("Ana Souza", "7", None),
    ],
)
def test_a_match_is_never_guessed(fill, name, number, grades):
    assert fill(PORTUGUESE, record(name, number, 90.0))[0] == (grades or ["", ""])
    assert (f"not in it: {name}" in "".join(fill.remarks)) == (not grades)


def test_what_is_left_or_replaced_is_named(fill):
    assert fill(ENGLISH, record("Ana", "41", None), record("J", "7", 10.0))[0] == ["", "10.00"]
    assert [each.partition(": ")[2] for each in fill.remarks] == [
        "`Grade`, `Feedback comments`",
        "Ana",
        "J (50.00)",
    ]
    twice = record("Ana Souza", "", 1.0), record("ana@example.org", "", 2.0)
    assert fill(ENGLISH, *twice)[0] == ["", "50.00"]


@pytest.mark.parametrize("text", ["", "a,b,c\n1,2,x\n", ENGLISH.replace("100.00", "Good"), "PK\0"])
def test_another_file_is_refused(fill, text):
    with pytest.raises(CommandError, match="Moodle"):
        fill(text)


def test_the_command_writes_a_copy_of_the_sheet(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(programs(tmp_path))
    files = {"Ana Souza_41_assignsubmission_file_a.py": script("save('a.tac')")}
    write(tmp_path, {"class.zip": zipped(files), "sheet.csv": PORTUGUESE})
    flags = "--class", "class.zip", "--report", "out", "--worksheet", "sheet.csv", "-j1"
    assert main([*flags, "good", "bad"]) == 1
    assert '"6,67","10,00"' in Path("out/worksheet.csv").read_text("utf-8")
    assert "surely theirs: João Lima" in capsys.readouterr().out


def test_the_autograder_asks_for_what_the_project_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    native = "llvmlite", "pyelftools"
    assert set(REQUIREMENTS) <= set(project["dependencies"])
    assert not [each for each in REQUIREMENTS if each.startswith(native)]


def test_no_other_zip_file_is_replaced_by_an_autograder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write(programs(tmp_path), {"class.zip": zipped({"ana/a.l": ""})}))
    assert main(["--gradescope", "class.zip", "good", "-j1"]) == 2
    assert "is no autograder" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.posix
def test_the_autograders_two_scripts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(programs(tmp_path / "mine"), {"good/ONE.IN": "5", "good/one.out": "1"})
    write(tmp_path, {"class.toml": "tests = 'mine'\n[weights]\nbad = 2\n'mine/good/two.c' = 0.5"})
    assert main(["--gradescope", "a.zip", "--class", "class.toml", "-j1"]) == 0
    root = write(tmp_path / "autograder", {"submission/tp/main.py": script("save('a.tac')")})
    with zipfile.ZipFile("a.zip") as archive:
        for entry in archive.infolist():
            os.chmod(archive.extract(entry, root / "source"), entry.external_attr >> 16)
    assert [path.name for path in root.glob("source/tests/good/one.c.*")] == ["one.c.in"]
    assert not list(root.glob("source/tests/**/*.out"))
    (root / "source/run_autograder").rename(root / "run_autograder")

    # No test installs anything: apt has nothing to do, and this Python stands for a new one.
    python = f'#!/bin/sh\nexec "{sys.executable}" "$@"\n'
    venv = 'mkdir -p "$3/bin"; cp "$TOOLS/python" "$TOOLS/pip" "$3/bin"'
    tools = {"dpkg": "", "python": python, "python3": f'#!/bin/sh\n[ "$1" = -c ] || {{ {venv}; }}'}
    for path in write(tmp_path / "tools", tools | {"pip": 'test -s "$4"'}).iterdir():
        path.chmod(0o755)
    variables = {"AUTOGRADER": str(root), "PATH": os.environ["PATH"]}
    setting_up = {"TOOLS": str(tmp_path / "tools"), "PATH": f"{tmp_path}/tools:/usr/bin:/bin"}
    subprocess.run(
        ["bash", "setup.sh"], cwd=root / "source", env=variables | setting_up, check=True
    )
    subprocess.run(["./run_autograder"], cwd=root, env=variables, check=True)

    results = json.loads((root / "results/results.json").read_text())
    tests = [(t["name"], t["score"], t["max_score"], t["status"]) for t in results["tests"]]
    assert tests == [
        ("tests/bad/at.c", 0, 2, "failed"),
        ("tests/good/one.c", 1, 1, "passed"),
        ("tests/good/two.c", 0.5, 0.5, "passed"),
    ]
    assert results["score"] == 1.5 and results["output"].startswith("42.9%")
