"""`--stats`, `--profile` and `--trace`."""

import io
import json
from functools import partial
from itertools import accumulate
from pathlib import Path

import pytest

from cipl.base.limits import Limits
from cipl.cli.command import main
from cipl.tac.machine.run import run_fast, run_stepwise, supervise
from cipl.tac.machine.state import Machine
from tests.tac.generator import generate, input_for, style_for
from tests.tac.running import code, program_of

SQUARES = """int square(int n) {
    return n * n;
}
int main() { int i; int total;
    for (i = 0; i < 1000; i = i + 1)
        total = total + square(i);
    writeln(total);
}
"""
LOOP = code("f: return; main: mov $0, 5000; L: call f; sub $0, $0, 1; brnz L, $0")


@pytest.fixture
def errors(tmp_path, capfd, monkeypatch):
    """Gives what a run writes to standard error."""
    monkeypatch.chdir(tmp_path)

    def call(name, text, *flags):
        Path(name).write_text(text)
        main([*flags, name])
        return capfd.readouterr().err

    return call


def test_a_profile_of_a_tac_file_counts_each_routine_and_line(errors):
    assert errors("p.tac", LOOP, "--profile").splitlines() == [
        "  instructions   share  function",
        "        15,001   75.0%  main",
        "         5,000   25.0%  f",
        "",
        "  instructions   share  line",
        "         5,000   25.0%     2  f: return",
        "         5,000   25.0%     4  L: call f",
        "         5,000   25.0%     5  sub $0, $0, 1",
        "         5,000   25.0%     6  brnz L, $0",
        "             1    0.0%     3  main: mov $0, 5000",
        "",
        "20001 instructions executed",
    ]


@pytest.mark.parametrize(("level", "in_square"), [("-O0", 2000), ("-O2", 1000)])
def test_inlined_code_counts_for_its_own_function_and_line(level, in_square, errors):
    profile = json.loads(errors("p.c", SQUARES, level, "--profile", "--format", "json"))
    functions = {row["function"]: row["instructions"] for row in profile["functions"]}
    assert functions == {"square": in_square, "main": profile["instructions"] - in_square}
    assert {"line": 2, "instructions": in_square} in profile["lines"]


def test_stats_as_json_are_all_of_standard_error(errors):
    assert json.loads(errors("p.tac", LOOP, "--stats", "--format", "json")) == {
        "instructions": 20001,
        "diagnostics": [],
    }
    stopped = json.loads(errors("p.tac", code("nop; pop $0"), "--stats", "--format", "json"))
    assert (stopped["instructions"], stopped["diagnostics"][0]["code"]) == (2, "T302")


def test_a_program_that_executes_nothing_has_an_empty_profile(errors):
    assert errors("p.tac", ".code\n", "--profile").endswith("\n0 instructions executed\n")


@pytest.mark.parametrize("seed", range(12))
def test_translated_code_counts_as_the_stepper_does(seed):
    def counts(drive):
        streams = io.BytesIO(input_for(seed)), io.BytesIO()
        limits = Limits(steps=50 + 13 * seed if seed % 2 else None)
        machine = Machine(program, *streams, limits, seed=1, profile=True)
        steps = supervise(machine, drive, count=True).steps
        assert sum(accumulate(machine.tally)) == steps
        return machine.tally

    program = program_of(generate(seed, style_for(seed)))
    assert counts(partial(run_fast, count=False, warm_up=5)) == counts(run_stepwise)


def test_a_trace_shows_the_source_line_above_its_instructions(errors):
    text = "int twice(int n) {\n\treturn n + n;\n}\nint main() {\n    writeln(twice(4));\n}"
    rows = [" ".join(row.split()) for row in errors("p.c", text, "-O0", "--trace").splitlines()]
    assert [row if row.startswith("p.c") else row.partition(" ")[2] for row in rows][:8] == [
        "p.c:5: writeln(twice(4));",
        "param 4",
        "call twice, 1",
        "p.c:2: return n + n;",
        "add $0, #0, #0 = 8",
        "return $0",
        "p.c:5: writeln(twice(4));",
        "pop $0 = 8",
    ]
