"""The pages about grading say what the command does."""

import os
import re

import pytest

from cipl.grade.classes.class_file import load
from cipl.grade.command import main
from cipl.grade.judging.results import Verdict
from cipl.grade.programs import built_in
from cipl.grade.programs.stages import Stage
from tests.grade.students import students_of
from tests.running import ROOT

STUDENTS, TEACHERS, MARKS, README = (
    (ROOT / name).read_text("utf-8")
    for name in (
        "docs/testing-your-compiler.md",
        "docs/grading-a-class.md",
        "docs/marks.md",
        "README.md",
    )
)


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", page, re.S)[1]


def test_every_flag_verdict_and_topic_is_described(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help", "--version"}
    verdicts = [f"| {each.words} | `{each.key}` |" for each in Verdict]
    names = [*flags, *verdicts, *(f"`{topic}`" for topic in os.listdir(built_in.SUITE))]
    assert [name for name in names if name not in STUDENTS + TEACHERS + MARKS] == []
    assert f" {len(built_in.suite())} " in MARKS and f" {len(built_in.suite())} " in README
    for stage in set(Stage) - {Stage.CODE}:
        assert f"| `{stage.value}` | {len(built_in.suite(stage))} |" in MARKS
    assert f"which\nis {built_in.SUITE_VERSION}:" in MARKS


def test_the_explanation_is_what_the_command_prints(tmp_path, monkeypatch, capsys):
    (tmp_path / "a.tac").write_text(".code\nmain:\nand $0, 256, 1\nprintln $0\n")
    monkeypatch.chdir(built_in.SUITE)
    assert main(["--compare", "logic/and-of-256.c", str(tmp_path / "a.tac")]) == 1
    assert capsys.readouterr().out.strip() == block(STUDENTS, "text").strip()


def test_the_class_file_is_valid(tmp_path):
    for name in "ana", "rui":
        (tmp_path / "submissions" / name).mkdir(parents=True)
    (tmp_path / "class.toml").write_text(block(TEACHERS, "toml"))
    assert list(students_of(tmp_path / "class.toml")) == ["rui", "Ana Souza"]
    assert set(load(tmp_path / "class.toml")["weights"]) < set(built_in.TOPICS)
