"""Nobody can tell where a run moved from the first tier: it is forced to, at every point."""

import io
import os
import sys
from contextlib import contextmanager

import pytest

from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.engines import first_tier
from cipl.engines.runner import Engine, Runner
from cipl.native.cpu import NativeError
from cipl.tac.machine.run import supervise
from cipl.tac.machine.state import Machine
from tests.fuzz.generators import generate
from tests.running import compilation_of

PROGRAMS = {
    "p.c": """int odd(int x) { return x - x / 2 * 2; }
        int last(int list l) { if (!l == NIL) return ?l; return last(!l); }
        int main() { int n; float x; int list l;
            read(n); for (; n > 0;) { write("got "); writeln(n); l = n : l; read(n); }
            read(x); writeln(x / 2); return last(odd << l); }""",
    "p.l": """string s; int n; main readln(n); write(n); readln(s); writeln(s, n);
        readln(s); write(s); readln(s); write("[", s, "]"); readln(n); end""".replace('"', "'"),
    "p.lpis": 'VAR a, b; BEGINNING READ a; WRITE a; WRITE "\\n"; READ b; WRITE a / b; END',
    "p.ccc": "{ int a; string s; read a; print a; read s; print s; read a; print 7 % a; }",
}
INPUTS = [
    b"12\r\n345\r\n0\r\n1.5\r\n",
    b"\xef\xbb\xbf12\n4\n0\n2",
    "12\r\n0\ré\n".encode("utf-16"),
    b"12\n3,4\n",
    b"12",
]


class Trickle(io.BytesIO):
    """It gives a byte at a time, so that a move can fall inside a word, a mark or a line end."""

    def read1(self, size):
        return self.read(1)


@pytest.fixture(autouse=True)
def _never_hot(monkeypatch):
    monkeypatch.setattr(first_tier, "HOT_SECONDS", 1e9)


@contextmanager
def moving_after(steps):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(first_tier, "MOST_STEPS", steps)
        yield


def runners(text, name, *, has_native_code):
    """The runner, and the engine that it moves to."""
    runner = Runner(compilation_of(text, name, verify=False))
    assert not any(each.code.startswith("E") for each in runner.diagnostics())
    if not has_native_code:
        runner._native.obstacle = NativeError("there is none")
    return runner, runner.choose(Engine.FASTEST)


def behaviour(runner, engine, input, limits):
    outcome = runner.run(engine, Trickle(input), output := io.BytesIO(), limits)
    return output.getvalue(), outcome.status, outcome.fault


def moments(runner, input, limits):
    """The steps after which the first tier has read or written more, with its start and its end."""
    tier, record, states = runner._first_tier, Replay(), {}

    def drive(stepper):
        while stepper.running and machine.steps < 20_000:
            state = len(record.input), record.input_ended, record.output_bytes
            states.setdefault(state, machine.steps)
            stepper.step()

    streams = Trickle(input), io.BytesIO()
    machine = Machine(tier._program, *streams, limits, listing=tier._listing, record=record)
    supervise(machine, drive, count=False)
    return [*states.values(), machine.steps - 1, None]


def assert_no_move_shows(runner, engine, input, limits):
    expected = behaviour(runner, engine, input, limits)
    points = moments(runner, input, limits)
    assert len(points) > 3
    for steps in points:
        with moving_after(steps):
            assert behaviour(runner, Engine.TIERED, input, limits) == expected, steps
    return expected


each_next_tier = pytest.mark.parametrize("has_native_code", [True, False], ids=["native", "TAC"])


@each_next_tier
@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize(
    "inputs", [INPUTS[:1], pytest.param(INPUTS[1:], marks=pytest.mark.slow)], ids=["plain", "odd"]
)
def test_a_move_at_any_point_changes_nothing(name, has_native_code, inputs):
    runner, engine = runners(PROGRAMS[name], name, has_native_code=has_native_code)
    for input in inputs:
        assert b"12" in assert_no_move_shows(runner, engine, input, Limits())[0]
    output, status, _ = assert_no_move_shows(runner, engine, INPUTS[0], Limits(output=2))
    assert (len(output), status) == (2, 70)


@pytest.mark.slow
@each_next_tier
@pytest.mark.parametrize("language", ["c-ipl", "l", "lpis", "ccc"])
@pytest.mark.parametrize(
    "seed", range(*map(int, os.environ.get("CIPL_TIER_SEEDS", "0:2").split(":")))
)
def test_a_move_at_any_point_of_a_generated_program_changes_nothing(
    seed, language, has_native_code
):
    program = generate(seed, language, is_short=True)
    runner, engine = runners(program.text, program.name, has_native_code=has_native_code)
    assert_no_move_shows(runner, engine, program.input, Limits())


@each_next_tier
def test_more_than_a_buffer_of_input_and_output_is_replayed(has_native_code):
    text = "int main() { int n; for (;;) { read(n); writeln(n); } }"
    runner, _ = runners(text, "p.c", has_native_code=has_native_code)
    input = b"".join(b"%d\n" % n for n in range(10**9, 10**9 + 15_000))
    with moving_after(30_000):
        move = runner._first_tier.run(io.BytesIO(input), io.BytesIO(), Limits())
        outcome = runner.run(Engine.TIERED, io.BytesIO(input), output := io.BytesIO(), Limits())
    assert 1 << 16 < move.replay.output_bytes < len(move.replay.input) < len(input)
    assert (output.getvalue(), outcome.fault.code) == (input, "R004")


class Console(io.BytesIO):
    """As on Windows, each flush is decoded by itself."""

    shown = ""

    def isatty(self):
        return True

    def flush(self):
        self.shown += self.getvalue().decode(errors="replace")
        self.seek(0)
        self.truncate()


@pytest.mark.parametrize("polls", range(1, 4))
def test_neither_a_move_nor_a_poll_splits_a_character_on_a_console(polls, monkeypatch):
    text = 'int main() { int i; for (; i < 200; i = i + 1) write("é日本😀é日"); }'
    runner, _ = runners(text, "p.c", has_native_code=False)
    monkeypatch.setattr("cipl.tac.machine.watch._MEASURE_SECONDS", 0)
    monkeypatch.setattr(first_tier._Timer, "_may_go_on", lambda _: next(answers))
    answers = iter([True] * polls + [False])
    runner.run(Engine.TIERED, io.BytesIO(), console := Console(), Limits())
    assert (console.shown, list(answers)) == ("é日本😀é日" * 200, [])


def moved(text, name="p.c", input=b"", **limits):
    """The output, the fault's code, and what `--time` says of the move."""
    runner = Runner(compilation := compilation_of(text, name, verify=False))
    outcome = runner.run(Engine.TIERED, io.BytesIO(input), output := io.BytesIO(), Limits(**limits))
    return output.getvalue(), outcome.fault and outcome.fault.code, compilation.phases.note


def test_the_input_that_is_kept_has_a_bound():
    input = b"1" + b" " * (5 * first_tier.MOST_INPUT) + b"2"
    output, _, note = moved("int main() { int a; read(a); read(a); write(a); }", input=input)
    assert output == b"2"
    assert "as much input as is kept (bytes replayed: 4,259,840 of input" in note


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.lpis", "VAR a[30000000]; BEGINNING a[7] = 42; WRITE a[7]; END"),
        ("p.ccc", "{ int a[1]; a = new int[30000000]; a[7] = 42; print a[7]; }"),
        pytest.param(
            "p.c",
            "int f(int n) { if (n == 0) return 42; return f(n - 1) / 2 + 21; }"
            "int main() { write(f(6000000)); }",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_program_that_outgrows_the_machine_moves(name, text):
    output, fault, note = moved(text, name)
    assert (output.strip(), fault) == (b"42", None)
    assert "more memory or deeper calls" in note


def test_only_a_fault_in_a_recursion_is_left_to_the_optimised_code():
    assert moved("int main() { int n; write(1); return 1 / n; }") == (b"1", "R001", "")
    *ending, note = moved(PROGRAMS["p.c"], input=b"0 1")
    assert ending == [b"0.5\n", "R003"]
    assert "a fault in a recursion" in note


def test_the_machines_own_time_does_not_count_towards_the_time_limit(monkeypatch):
    clock = iter(range(0, sys.maxsize, 100))
    monkeypatch.setattr(first_tier.time, "monotonic", lambda: next(clock))
    text = "int main() { int i; for (; i < 30000; i = i + 1); write(i); }"
    assert moved(text, seconds=1000) == (b"30000", None, "")
