"""A teacher's own programs, and the files beside them."""

from pathlib import Path

import pytest

from cipl.base.console import CommandError
from cipl.grade.command import main
from cipl.grade.marks.exams import Choices, make_exam
from cipl.grade.programs.stages import Stage
from cipl.grade.running.workers import Workers
from tests.grade.students import COMMAND, reported, student, write

ECHO = "int main() { int n; read(n); writeln(n); return 0; }\n"
ONE = "int main() { writeln(1); return 0; }\n"
SLIP = "int main() { int n = 0; writeln(n); return 0; }\n"


@pytest.fixture
def read(tmp_path, monkeypatch, capsys):
    """Gives the cases of a folder with these files, and leaves the warnings in `.said`."""
    monkeypatch.chdir(tmp_path)

    def read(files, **choices):
        for name, content in files.items():
            path = Path("tests", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        exam = make_exam(Choices(**choices), [Path("tests")], (), Workers(1))
        read.said = capsys.readouterr().err
        return exam.cases

    return read


@pytest.mark.parametrize(
    "names",
    ["A.C A.IN", "a.c A.In", "a.c a.in.txt", "a.c a.c.in", "a.c.txt a.in.txt", "é.c e\u0301.input"],
)
def test_the_input_is_found_under_its_usual_names(read, names):
    [case] = read(dict(zip(names.split(), [ECHO, "42\r\n"], strict=True)))
    assert (case.output, read.said) == (b"42\n", "")


def test_a_second_input_is_named(read):
    [case] = read({"a.c": ECHO, "a.in": "42", "a.in.txt": "40", "ab.in": "7"})
    assert case.output == b"42\n"
    assert read.said == "tests/a.c: warning: a.in.txt is not used, as a.in is\n"


def test_a_program_that_lacks_its_input_checks_nothing_and_is_left_out(read):
    cases = read({"a.c": ECHO, "a-dados.txt": "42", "b.c": ONE})
    assert [case.sample.name for case in cases] == ["tests/b.c"]
    assert "left out" in read.said and "put its input in a.in" in read.said


@pytest.mark.parametrize("recorded", ["1", "1\r\n", "1\n\n", "\ufeff1\n", "1\n".encode("utf-16")])
def test_the_line_ends_of_a_recorded_output_do_not_count(read, recorded):
    read({"a.c": ONE, "a.out": recorded})
    assert read.said == ""


@pytest.mark.parametrize(
    ("recorded", "warning"),
    [
        ("1 \n", 'line 1 has "1 ", but cipl prints "1"'),
        ("1\n2\n", 'line 2 has "2", but cipl prints nothing'),
        (b"\x7fELF\0\0", "A.OUT is not used, as it is a binary file"),
    ],
)
def test_a_recorded_output_that_is_not_used_says_why(read, recorded, warning):
    assert len(read({"a.c": ONE, "A.OUT": recorded})) == 1
    assert warning in read.said


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        ({"a.c": SLIP}, "it looks like a slip"),
        ({"a.c": ""}, "the file is empty"),
        ({"a.c": '#include <stdio.h>\nint main() { printf("a"); }\n'}, "it looks like a slip"),
        ({"a.c": "int main() { a; }", "a.out": "1"}, "it has a .out file"),
        ({"a.c": "int main() { a; }", "a.in": "1"}, "it has a .in file"),
        ({"correto.c": "int main() { a; }"}, "its name says that it is valid"),
        ({"a.c": "int main() { a; }", "b.c": ONE, "c.c": ONE}, "the others in its folder"),
        ({"a.c": "int main() { a; }"}, None),
        ({"erros/a.c": SLIP}, None),
    ],
)
def test_invalid_programs_are_named_and_slips_get_a_warning(read, files, doubt):
    read(files)
    assert f"\n  tests/{next(iter(files))}:1: " in read.said.partition("count as invalid")[2]
    assert doubt in read.said if doubt else "warning" not in read.said


@pytest.mark.parametrize("beside", [{"a.error": ""}, {"a.repaired": ONE}])
def test_a_file_beside_it_says_that_an_error_is_meant(read, beside):
    read({"a.c": SLIP, **beside})
    assert read.said == ""


@pytest.mark.parametrize(
    ("files", "is_doubted"),
    [
        ({"a.c": ONE, "a.error": ""}, True),
        ({"a.c": ONE, "a.repaired": ONE}, True),
        ({"teste_erro1.c": ONE}, True),
        ({"invalid/a.c": ONE}, True),
        ({"erro.c": ONE, "erro.out": "1"}, False),
        ({"sem_erro.c": ONE, "ferro.c": ONE}, False),
    ],
)
def test_a_valid_program_that_seems_meant_as_invalid_gets_a_warning(read, files, is_doubted):
    read(files)
    assert ("it has no error, so a compiler must accept it" in read.said) == is_doubted


def test_a_mistake_of_a_later_stage_is_not_called_invalid(read):
    read({"a.c": SLIP, "a.error": "", "b.c": SLIP, "c.c": SLIP + "@"}, stage=Stage.LEXICAL)
    invalid, _, later = read.said.partition("need no error at the stage `lexical`")
    assert ["tests/c.c:2" in invalid, "a.c" in invalid, "b.c" in invalid] == [True, False, False]
    assert ["a.c" in later, "b.c" in later, "c.c" in later] == [True, True, False]


@pytest.mark.parametrize(
    ("beside", "score", "problem"),
    [
        ({}, 0, "it made no TAC for any program"),
        (
            {"b.c": "@"},
            0,
            "it made no TAC for any program, so rejecting the invalid ones earns nothing",
        ),
        ({"b.c": "@", "b.repaired": ONE}, 50, None),
    ],
)
def test_an_accepted_twin_is_an_accepted_program(tmp_path, beside, score, problem):
    tests = write(tmp_path / "tests", {"a.c": ECHO, "a.in": "1", **beside})
    folder = student(tmp_path / "ana", "if valid and 'read' not in text: save('a.tac')")
    main([COMMAND, str(tests), "--folder", str(folder), "--report", str(tmp_path), "-j1"])
    found = reported(tmp_path)["ana"]
    assert (found["score"], found["problem"]) == (score, problem)


@pytest.mark.parametrize(
    ("habits", "verdict"),
    [
        ("if valid: save('a.tac')\nsys.exit('(2)' in text)", "right"),
        ("save('a.tac')\nsys.exit(9 if not valid else '(2)' in text)", "right"),
        ("save('a.tac')\nsys.exit('(2)' in text)", "rejected-valid"),
        (
            "if valid: save('a.tac', tac.replace(' 2', ' 3'))\nsys.exit('(2)' in text)",
            "rejected-valid",
        ),
    ],
)
def test_a_twin_with_an_odd_status_is_accepted_if_its_tac_works(tmp_path, habits, verdict):
    twin = ONE.replace("1", "2")
    tests = write(tmp_path / "tests", {"a.c": twin + "@", "a.repaired": twin})
    folder = student(tmp_path / "ana", habits)
    main([COMMAND, str(tests), "--folder", str(folder), "--report", str(tmp_path), "-j1"])
    assert [each["verdict"] for each in reported(tmp_path)["ana"]["results"]] == [verdict]


def test_a_twin_with_an_error_is_not_used(read):
    [case, _] = read({"a.c": SLIP, "a.repaired": SLIP, "b.c": ONE})
    assert case.sample.twin is None
    assert "its repaired twin is not used" in read.said


def test_only_the_early_stages_take_other_languages(read):
    files = {"a.c": ONE, "b.l": "main\nend\n", "c.lpis": "VAR a; BEGIN END", "d.ccc": "print 1;"}
    assert len(read(files)) == 1
    assert [case.error for case in read(files, stage=Stage.SYNTAX)] == [None] * 4
    with pytest.raises(CommandError, match="is in L, for which only the errors"):
        make_exam(Choices(), [Path("tests/b.l")], (), Workers(1))


@pytest.mark.parametrize(
    ("habits", "status"), [("", 1), ("if valid: save('a.tac', tac + 'nop')", 0)]
)
def test_with_only_invalid_programs_some_valid_one_must_still_be_accepted(tmp_path, habits, status):
    (tmp_path / "at.c").write_text("int main() { @ }")
    folder = student(tmp_path / "ana", habits)
    assert main([COMMAND, str(tmp_path / "at.c"), "--folder", str(folder), "-j1"]) == status
