"""Generated programs are fair, and so is what they shrink to."""

import json

import pytest

from cipl import compile_source
from cipl.base.source import Source
from cipl.generation.c_ipl_fair import FairCIpl
from cipl.grade.command import main
from cipl.grade.judging import attempts as judging
from cipl.grade.judging import random_programs
from cipl.grade.judging.results import Verdict
from cipl.grade.programs.reviewing import solve_and_review
from cipl.grade.running.compilers import Ready
from cipl.grade.running.endings import Bounds, Ending, Product
from cipl.languages import C_IPL, analyse
from cipl.views.warning_flags import ONLY_WITH_PEDANTIC
from tests.grade.planted import MISTAKES, compile_with
from tests.grade.students import COMMAND, student


@pytest.fixture
def judge(monkeypatch):
    """Judges a function in place of a process, and keeps every program that it was given."""

    def judge(compile, number):
        def compile_sample(ready, sample):
            judge.samples.append(sample)
            tac = (compile(sample.text) or "").encode()
            return Product(Ending(0, b"", b""), tac, "a.tac")

        monkeypatch.setattr(judging, "compile_sample", compile_sample)
        return random_programs.judge_generated(Ready(None, "", Bounds(60, 1 << 30)), number)

    judge.samples = []
    return judge


def test_the_generator_writes_only_the_courses_syntax():
    for seed in range(40):
        found = analyse(Source("a.c", FairCIpl(seed).program().text), C_IPL).diagnostics
        assert [each for each in found if each.code in ONLY_WITH_PEDANTIC] == [], seed


def test_a_number_always_gives_the_same_program():
    first, again, other = (random_programs.generate(number)[1] for number in (7, 7, 8))
    assert first == again
    assert first.sample.text != other.sample.text


@pytest.mark.slow
def test_cipl_gets_generated_programs_right(judge):
    for number in range(30):
        assert judge(lambda text: compile_source(text).tac, number).is_right


@pytest.mark.parametrize(
    "name",
    [
        "no-line-end",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("rounds-to-int", "no-jump-over-else", "filter-keeps-results")
        ),
    ],
)
def test_a_failure_shrinks_to_a_few_fair_lines(judge, name):
    results = (judge(lambda text: compile_with(MISTAKES[name], text), n) for n in range(200))
    failure = next(result for result in results if not result.is_right)
    assert failure.verdict is Verdict.WRONG_OUTPUT
    assert failure.sample.text.count("\n") <= 12
    assert "of the output differs" in failure.explanation
    assert [sample for sample in judge.samples if solve_and_review(sample)[1]] == []


def test_shrinking_keeps_the_verdict(judge):
    def compile(text):
        """It would be easy to slip from the first mistake to the second."""
        return "garbage" if text.count("\n") > 5 else None

    failure = judge(compile, 1)
    assert failure.verdict is Verdict.MALFORMED
    assert 5 < failure.sample.text.count("\n") < judge.samples[0].text.count("\n")


@pytest.mark.slow
def test_the_command_shows_equal_failures_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(student(tmp_path / "a", "save('a.tac', 'garbage')"))
    assert main(["--random", "3", "--seed", "5", COMMAND, "-v", "--report", str(tmp_path)]) == 1
    assert capsys.readouterr().out.count("The TAC cannot be read") == 1
    [report] = json.loads((tmp_path / "report.json").read_text())["compilers"]
    assert [each["program"] for each in report["results"]] == [f"random/{n}.c" for n in (5, 6, 7)]
    assert (tmp_path / "random" / "5.c").read_text() == "int main() {\n    return 0;\n}\n"
