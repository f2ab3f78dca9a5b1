"""The built-in suite is fair, cipl passes it, and it catches typical mistakes."""

import hashlib
import sys
from functools import cache

import pytest

from cipl import compile_source
from cipl.grade.command import main
from cipl.grade.judging.comparing import compare
from cipl.grade.judging.random_programs import DOUBTS
from cipl.grade.judging.results import Result, Verdict
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.programs import built_in, files
from cipl.grade.programs.features import features_of
from cipl.grade.programs.reviewing import solve_and_review
from cipl.grade.programs.stages import Stage
from cipl.grade.running.endings import Bounds
from tests.grade.planted import MISTAKES, compile_with
from tests.running import ROOT

BOUNDS = Bounds(60, 1 << 30)
compared = cache(compare)


@pytest.fixture(scope="module")
def reviewed():
    return [solve_and_review(sample) for sample in built_in.suite()]


def graded(reviewed, compile):
    """In process: starting Python for each program would take minutes."""

    def result(case):
        if tac := compile(case.sample.text):
            return compared(case, "a.tac", tac.encode(), BOUNDS)
        return Result(case.sample, Verdict.RIGHT if case.error else Verdict.REJECTED)

    suite = [case for case, _ in reviewed]
    return Grade("", Exam(suite), list(map(result, suite)))


def test_every_program_is_used_and_every_topic_has_several(reviewed):
    topics = Exam([case for case, _ in reviewed]).topics
    used = {sample.name for stage in Stage for sample in built_in.suite(stage)}
    assert used == {f"{p.parent.name}/{p.name}" for p in built_in.SUITE.glob("*/*.c")}
    assert min(topics.values()) >= 5
    assert len({(case.sample.text, case.sample.input) for case, _ in reviewed}) == len(reviewed)
    assert len(reviewed) >= 150


def test_the_suite_keeps_to_what_the_course_defines(reviewed):
    assert [warnings for _, warnings in reviewed if warnings] == []
    for case, _ in reviewed:
        found = [] if case.error else case.sample.compilation().analysis.diagnostics
        assert not DOUBTS & {each.code for each in found}, case.sample.name


def test_a_change_of_the_suite_is_a_new_version():
    samples = (sample for stage in Stage for sample in built_in.suite(stage))
    facts = ascii([(each.name, each.text, each.input, each.repaired) for each in samples])
    digest = hashlib.sha256(facts.encode()).hexdigest()[:12]
    assert (built_in.SUITE_VERSION, digest) == (2, "126214391d10")


def test_every_twin_is_valid_and_fair():
    twins = {sample.twin for stage in Stage for sample in built_in.suite(stage)} - {None}
    for twin in twins:
        unnamed = twin._replace(name="twin.c", topic="")  # Its own name says that it is invalid.
        case, warnings = solve_and_review(unnamed, Stage.SEMANTIC)
        assert (case.error, warnings) == (None, ""), twin.name


@pytest.mark.parametrize(
    ("feature", "topics"),
    [
        ("a `for` that leaves out a part", {"control"}),
        ("a declaration after a statement", {"scopes"}),
        ("a block by itself", {"scopes"}),
        ("a comment", {"text"}),
        ("a name that TAC reserves", {"text"}),
        ("`!` on a list inside `?`", {"tail"}),
        ("`%`", {"pop"}),
        ("the keyword `read`", {"input"}),
    ],
)
def test_a_rare_feature_costs_points_only_in_its_own_topic(reviewed, feature, topics):
    valid = (case.sample for case, _ in reviewed if not case.error)
    assert {sample.topic for sample in valid if feature in features_of(sample).used} == topics


def test_the_invalid_programs_are_those_about_errors_and_the_others_print(reviewed):
    for case, _ in reviewed:
        is_about_an_error = case.sample.topic.endswith("-errors")
        assert bool(case.error) == is_about_an_error == (not case.output), case.sample.name


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 1, 2])
def test_cipl_gets_everything_right(reviewed, level):
    grade = graded(reviewed, lambda text: compile_source(text, level=level).tac)
    assert (grade.failures, grade.score) == ([], 100)


@pytest.mark.slow
@pytest.mark.parametrize("name", MISTAKES)
def test_the_simplest_failure_names_the_topic_of_a_planted_mistake(reviewed, name):
    grade = graded(reviewed, lambda text: compile_with(MISTAKES[name], text))
    assert grade.failures[0].sample.topic == MISTAKES[name].topic


@pytest.mark.slow
def test_a_wrapped_compiler_is_caught_through_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command = f'"{sys.executable}" -m tests.grade.planted and-of-chars {{source}} {{output}}'
    assert main([command, str(built_in.SUITE / "logic"), "--folder", str(tmp_path)]) == 1
    printed = capsys.readouterr().out
    assert "and-of-256.c: wrong output" in printed
    assert "12 of 13 right" in printed


@pytest.mark.slow
def test_an_exported_suite_grades_as_the_built_in_one(tmp_path, reviewed):
    assert main(["--export", str(tmp_path), "-j1"]) == 0
    exported = {"/".join(each.name.split("/")[-2:]): each for each in files.own_samples([tmp_path])}
    for case, _ in reviewed:
        again = exported.pop(case.sample.name)
        assert (again.topic, again.text) == (case.sample.topic, case.sample.text)
        assert again.repaired == case.sample.repaired
        assert (again.input, again.recorded) == (case.sample.input, case.output or None)
    assert not exported


def test_an_export_overwrites_nothing(tmp_path, reviewed):
    two = [reviewed[0][0], reviewed[-1][0]]
    edited = tmp_path / two[1].sample.name
    edited.parent.mkdir()
    edited.write_text("mine")
    with pytest.raises(files.CommandError, match="exists and differs"):
        files.export(two, tmp_path)
    assert [path.read_text() for path in tmp_path.rglob("*.*")] == ["mine"]
    edited.unlink()
    for _ in range(2):
        files.export(two, tmp_path)
    assert ": error: " in edited.with_suffix(".error").read_text()
