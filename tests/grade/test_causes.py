"""Failures are grouped by their cause, and points go only to what works."""

import json
import random
from dataclasses import replace
from functools import cache
from itertools import permutations

import pytest

from cipl.base.console import CommandError
from cipl.grade.judging import attempts
from cipl.grade.judging.results import Verdict
from cipl.grade.marks import grading
from cipl.grade.marks.exams import Choices, Exam, make_exam
from cipl.grade.marks.grades import Grade
from cipl.grade.programs import built_in
from cipl.grade.programs.cases import solve
from cipl.grade.reports import terminal
from cipl.grade.running.compilers import Compiler, Ready
from cipl.grade.running.endings import Bounds
from cipl.grade.running.workers import Workers
from tests.grade.planted import BROAD_MISTAKES, MISTAKES, Mistake, product_with, sub, together

ALL = MISTAKES | BROAD_MISTAKES
READY = Ready(None, "", Bounds(60, 1 << 30))
solved = cache(solve)
FEW = "output", "comparisons", "pop", "type-errors"


def exam_of(*topics, **choices):
    samples = [each for each in built_in.suite() if each.topic in (topics or built_in.TOPICS)]
    return Exam(list(map(solved, samples)), choices=Choices(**choices))


@pytest.fixture(scope="module")
def graded():
    """In process, and each product is judged once: most mistakes leave most programs alone."""
    judged = {}

    def graded(mistake, exam):
        def judge(ready, case):
            texts = filter(None, (case.sample.text, case.sample.repaired))
            key = case, *(product_with(mistake, text) for text in texts)
            return judged.get(key) or judged.setdefault(key, attempts.judge(ready, case))

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(attempts, "compile_sample", lambda _, s: product_with(mistake, s.text))
            patch.setattr(grading, "judge", judge)
            patch.setattr(grading, "_PLACED", 0)
            return grading.grade(Compiler("a", None, ""), READY, exam, Workers(1))

    return graded


def test_each_failure_has_one_cause_and_the_costliest_comes_first(graded):
    names = "empty-last-line", "slt-for-sleq", "pop-changes-nothing"
    grade = graded(together(*map(ALL.get, names)), exam_of(*FEW))
    blank, pop, comparison = grade.causes
    assert blank.summary.endswith("one empty line too many, at the end of `main`.")
    assert {each.sample.topic for each in pop.failures} == {"pop"}
    assert comparison.summary.startswith("In 2 programs with `<=` or `>=`, the TAC prints a wrong")
    assert sorted(blank.failures + pop.failures + comparison.failures, key=str) == sorted(
        grade.failures, key=str
    )
    assert [cause.points for cause in grade.causes] == [len(c.programs) for c in grade.causes]
    weighted = replace(grade, exam=exam_of(*FEW, weights={"comparisons/less-or-equal.c": 50}))
    assert (weighted.causes[0].summary, weighted.causes[0].points) == (comparison.summary, 51)


def test_two_mistakes_in_all_programs_share_their_points(graded):
    both, exam = together(ALL["empty-last-line"], ALL["no-last-line-end"]), exam_of("output")
    first, second = graded(both, exam).causes
    assert "too many line ends" in first.summary
    assert "its last line has no line end" in second.summary
    assert (first.points, second.points) == (exam.size / 2,) * 2


def test_the_terminal_leads_with_the_causes(graded, capsys):
    terminal.show_grade(graded(ALL["slt-for-sleq"], exam_of("comparisons")), verbose=False)
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].startswith("  1. 2 points: In 2 programs with `<=` or `>=`")
    assert lines[4].endswith("-or-equal.c: wrong output")


def test_a_rejection_counts_only_if_the_twin_is_accepted(graded):
    grade = graded(Mistake("", rejected="int list"), exam_of(*FEW))
    errors = [each for each in grade.results if each.sample.topic == "type-errors"]
    assert {(each.verdict, each.is_of_twin) for each in errors} == {(Verdict.REJECTED, True)}
    assert "only if this valid one is accepted" in errors[0].explanation
    [cause] = grade.causes
    assert "(counting 11 repaired twins)" in cause.summary


@pytest.mark.parametrize("fatal", ["(?!)", "%", "main"])
def test_a_compiler_that_makes_no_tac_scores_0_however_it_fails(graded, fatal):
    credit = {"rejected-valid": 1, "compiler-failed": 1}
    grade = graded(Mistake("", rejected=".", fatal=fatal), exam_of(*FEW, credit=credit))
    assert (grade.score, grade.right) == (0, 0)


def test_part_credit_counts_in_the_score_and_in_the_cost(graded):
    exam = exam_of("output", credit={"unportable": 0.75})
    grade = graded(ALL["no-last-line-end"], exam)
    assert (grade.score, grade.right, grade.causes[0].points) == (75, 0, exam.size / 4)


def test_trailing_blanks_count_unless_the_teacher_ignores_them(graded):
    blanks = Mistake("", in_tac=sub(r"println ([^\n]*)", r"print \1\nprint ' '\nprintln"))
    strict, lenient = (
        make_exam(Choices(ignore_trailing_blanks=each), [built_in.SUITE / "pop"], (), Workers(1))
        for each in (False, True)
    )
    assert "right but for its spaces" in graded(blanks, strict).causes[0].summary
    assert graded(blanks, lenient).is_perfect
    wrong = graded(together(blanks, ALL["pop-changes-nothing"]), lenient)
    assert wrong.failures[0].summary == 'expected "1\\n", but got "0 \\n"'
    assert strict.fingerprint != lenient.fingerprint


def test_a_stored_grade_is_loaded_as_it_was(graded):
    exam = exam_of(*FEW)
    grade = graded(together(ALL["no-float-lists"], ALL["slt-for-sleq"]), exam)
    assert Grade.loaded(json.loads(json.dumps(grade.stored())), exam) == grade
    with pytest.raises(ValueError, match="no stored grade"):
        Grade.loaded(grade.stored(), exam_of("output"))


def chosen(**choices):
    return make_exam(
        Choices(**choices), [built_in.SUITE / t for t in ("pop", "head")], (), Workers(1)
    )


@pytest.mark.parametrize(
    ("names", "size"),
    [(["pop"], 6), (["pop/", "head/int.c"], 7), (["head\\int"], 1), (["int.c"], 1)],
)
def test_only_takes_a_topic_or_a_program(names, size):
    assert chosen(only=names).size == size


def test_only_takes_a_generated_program_by_its_name():
    assert make_exam(Choices(only=["random/13.c"]), [], (), Workers(1)).generated == [13]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"only": ["pops"]}, "is no topic and no program: choose from pop, head"),
        ({"weights": {"pop/none.c": 1}}, "has a weight, but is no topic"),
        ({"credit": {"unportabel": 1}}, "choose from wrong-output"),
        ({"credit": {"unportable": 50}}, "from 0 to 1"),
        ({"credit": {"unportable": "0,5"}}, "from 0 to 1"),
    ],
)
def test_a_wrong_choice_gets_a_clear_error(choices, message):
    with pytest.raises(CommandError, match=message):
        chosen(**choices)


@pytest.mark.slow
def test_the_first_three_causes_are_three_planted_mistakes(graded):
    exam = exam_of()
    spoilt = cache(lambda name: {each.sample.name for each in graded(ALL[name], exam).failures})

    def is_about(cause, name, names):
        """Most of its programs have the mistake, and it has most of those with no other."""
        programs = set(cause.programs)
        own = spoilt(name).difference(*(spoilt(each) for each in names if each != name))
        shown = own or spoilt(name)
        is_pure = len(programs & spoilt(name)) >= 0.7 * len(programs)
        return is_pure and 2 * len(programs & shown) >= len(shown)

    found = 0
    for seed in range(20):
        names = random.Random(seed).sample(sorted(ALL), 3)
        causes = graded(together(*map(ALL.get, names)), exam).causes[:3]
        found += len(causes) == 3 and any(
            all(is_about(*pair, names) for pair in zip(causes, order, strict=True))
            for order in permutations(names)
        )
    assert found >= 16
