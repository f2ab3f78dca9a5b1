"""The quick batch of generated programs, and the parts that it relies on."""

import signal
import subprocess
import sys

import pytest

from cipl.generation.programs import Program, line
from cipl.generation.shrinking import shrink
from cipl.passes.pipeline import PASSES
from tests.fuzz.batches import QUICK_SEEDS, cases_of, matrix_here, try_seeds
from tests.fuzz.comparing import Symptom, compare
from tests.fuzz.configurations import BASELINE, OPTIMISED, Configuration, Engine, Matrix, passes_of
from tests.fuzz.enumeration import FORMS, all_loops, failures
from tests.fuzz.generators import generate
from tests.fuzz.generators.endless import MayNotEnd
from tests.fuzz.generators.shapes import SHAPES
from tests.fuzz.planted import BUGS, copy_source, first_failure
from tests.fuzz.workers import Worker
from tests.running import ROOT, behaviour, compilation_of, environment

PARTS = 4
EVERYDAY_SEEDS = range(len(SHAPES) - 1)
FULL = Matrix(is_full=True)
JUDGE = [[Configuration(Engine.JUDGE)]]
SEVEN = Program("seven.c", line("int main() { write(7); return 3; }"), ())


@pytest.mark.parametrize(("seed", "kind"), cases_of(EVERYDAY_SEEDS))
def test_a_generated_program_behaves_the_same_on_both_engines(seed, kind):
    program = generate(seed, kind, is_short=True)
    verdict = compare(program, [[OPTIMISED], [Configuration(Engine.JIT, 0, passes_of(2))]], FULL)
    assert not verdict.failure, f"{verdict.failure}\n{program.text}"
    assert verdict.ran[-1].engine is Engine.JIT


@pytest.mark.slow
@pytest.mark.parametrize("part", range(PARTS))
def test_generated_programs_behave_the_same_however_they_are_run(part):
    results = []
    for result in try_seeds(QUICK_SEEDS[part::PARTS], matrix_here()):
        assert not result.verdict.failure, result.report()
        assert {each.engine for each in result.verdict.ran} >= {Engine.MACHINE, Engine.JIT}
        results.append(result)
    assert 0 < sum(result.verdict.faulted for result in results) < len(results) / 2


@pytest.mark.slow
def test_short_programs_behave_the_same_in_the_full_matrix():
    ran = set()
    for result in try_seeds(range(12), matrix_here(is_full=True), "c-ipl", is_short=True):
        assert not result.verdict.failure, result.report()
        ran.update((each.engine, each.level, each.is_one_pass) for each in result.verdict.ran)
    for engine in Engine.MACHINE, Engine.JIT:
        assert {(engine, 0, True), *((engine, level, False) for level in (0, 1, 2))} <= ran


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.name)
def test_a_slice_of_the_enumerated_loops_behaves_the_same_in_the_tiny_mode(form):
    assert not (report := next(failures(all_loops([form])[::47]), None)), report


def test_the_full_matrix_has_every_level_and_every_pass_alone_on_both_engines():
    every = [BASELINE, *(each._replace(is_linked=False) for [each] in FULL.groups(0))]
    optional = PASSES.keys() - {"ssa", "expand_transforms", "place_counts"}
    for engine in Engine.MACHINE, Engine.JIT:
        assert {Configuration(engine, level) for level in (0, 1, 2)} <= set(every)
        assert {Configuration(engine, 0, (name,)) for name in optional} <= set(every)


@pytest.mark.slow
def test_a_seed_gives_the_same_program_whatever_the_hash_seed(tmp_path):
    command = [sys.executable, "-m", "tests.fuzz", "--count", "20", "--write", tmp_path]
    subprocess.run(command, env=environment(PYTHONHASHSEED="5"), check=True)
    for program in (generate(*case) for case in cases_of(range(20))):
        assert (tmp_path / program.name).read_text(encoding="utf-8") == program.text


@pytest.mark.slow
def test_shrinking_leaves_little_but_what_makes_a_program_fail():
    def divides_by_zero(program):
        if compare(program, [], Matrix()).faulted:
            return "by zero" in behaviour(program.text, "interpret", program.input, level=0).fault
        return False

    program = next(filter(divides_by_zero, (generate(seed, "c-ipl") for seed in range(200))))
    shrunk = shrink(program, divides_by_zero)
    assert divides_by_zero(shrunk)
    assert len(shrunk.text) < len(program.text) / 3


@pytest.mark.parametrize("engine", [Engine.MACHINE, Engine.JIT])
@pytest.mark.parametrize(
    ("compiled", "detail"),
    [
        ("write(1); for (;;) {}", None),
        ("write(1); return 0;", "it ends with status 0, not its limit"),
        ("write(2); for (;;) {}", "line 1 of the output is b'2', not b'1'"),
        ("write(11); for (;;) {}", "line 1 of the output is b'11', not b'1'"),
    ],
)
def test_an_endless_program_must_print_the_same_and_go_on(engine, compiled, detail, monkeypatch):
    wrong = compilation_of(f"int main() {{ {compiled} }}", level=0).ssa()

    def miscompile(module, target):
        module.functions = wrong.functions

    monkeypatch.setattr("cipl.passes.calls.drop_unused.drop_unused", miscompile)
    program = MayNotEnd("a.c", line("int main() { write(1); for (;;) {} }"), ())
    verdict = compare(program, [[Configuration(engine, 0, ("drop_unused",))]], FULL)
    assert (verdict.failure and verdict.failure.detail) == detail


@pytest.mark.posix
@pytest.mark.parametrize(
    ("script", "detail"),
    [
        ("printf 7; exit 3", None),
        ("printf 8; exit 3", "line 1 of the output is b'8', not b'7'"),
        ("printf 7", "it ends with status 0, not status 3"),
    ],
)
def test_a_judge_must_agree_on_output_and_status(script, detail):
    failure = compare(SEVEN, JUDGE, Matrix(judge=f"sh -c '{script}'")).failure
    assert (failure and failure.detail) == detail


@pytest.mark.slow
@pytest.mark.posix
def test_a_worker_that_dies_is_reported_and_replaced():
    with Worker(Matrix(judge="sh -c 'kill -SEGV $PPID'")) as worker:
        failure = worker.compare(SEVEN, JUDGE).failure
        assert failure == (JUDGE[0][0], Symptom.CRASH, signal.SIGSEGV.name)
        assert worker.compare(SEVEN, []).ran == (BASELINE,)


@pytest.mark.slow
@pytest.mark.posix
def test_a_worker_that_hangs_is_reported():
    with Worker(Matrix(judge="sh -c 'kill -STOP $PPID'"), seconds=1) as worker:
        assert worker.compare(SEVEN, JUDGE).failure.symptom is Symptom.HANG


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["kernel-entered-again", "batch-goes-on-after-a-stop", "whole-vector-consed-backwards"]
)
def test_a_planted_bug_is_caught(name, tmp_path):
    copy_source(tmp_path)
    assert first_failure(tmp_path, next(bug for bug in BUGS if bug.name == name))


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_a_planted_bug_still_fits_the_source(bug):
    text = (ROOT / bug.path).read_text(encoding="utf-8")
    assert text.count(bug.right) == 1
    if bug.path.endswith(".py"):
        compile(text.replace(bug.right, bug.wrong), bug.path, "exec")
