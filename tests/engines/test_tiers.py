"""When the plain command and the API stay on the TAC machine, and when they move."""

import itertools
import os
import re
import sys
import threading
import time
from io import BytesIO
from unittest.mock import Mock

import pytest

import cipl
from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.base.source import Source
from cipl.cli.command import main
from cipl.driver import Compilation, Options
from cipl.engines import first_tier
from cipl.engines.native_code import NativeCode
from cipl.languages import CCC
from cipl.native.loading.jit import LoadedProgram
from cipl.systems import system
from tests.cli.test_endings import read_until, started, terminal
from tests.running import COMMAND, command

SUM = """int main() { int n; int unused; int sum;
    read(n); for (; n > 0; n = n - 1) sum = sum * 3 + n;
    writeln(sum != 0); return 3; }"""
SHORT, LONG = 100, 100_000_000


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Gives the names of the phases, and the other messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CIPL_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "p.c").write_text(SUM)

    def run(count, *flags):
        (tmp_path / "input").write_text(str(count))
        with open("input") as input:
            monkeypatch.setattr("sys.stdin", input)
            assert main(["--time", *flags, "p.c"]) == 3
        output, messages = capfd.readouterr()
        assert (output, messages.count("warning")) == ("1\n", 1)
        return re.findall(r"^(.+?) +[\d.]+ ms$", messages, re.M), messages

    return run


@pytest.fixture
def slow_llvm(monkeypatch):
    """LLVM works beside the machine, and finishes only once it is waited for."""
    may_finish, begin, wait = threading.Event(), Compilation.begin_binary, NativeCode.binary

    def begin_binary(compilation):
        finish = begin(compilation)
        return lambda: may_finish.wait(60) and finish()

    monkeypatch.setattr(Compilation, "begin_binary", begin_binary)
    monkeypatch.setattr(NativeCode, "binary", lambda native: may_finish.set() or wait(native))
    monkeypatch.setattr(system, "has_spare_core", lambda: True)
    monkeypatch.setattr(first_tier, "_others_idle", lambda: 0)
    monkeypatch.setattr(first_tier, "HOT_SECONDS", -1)
    yield
    may_finish.set()


def test_a_short_run_needs_neither_the_optimiser_nor_the_cache(run):
    phases, messages = run(SHORT)
    assert phases == ["front end", "lowering", "TAC", "reading TAC", "execution"]
    assert "moved" not in messages
    assert not os.path.exists("cache")


def test_a_long_run_moves_and_the_next_starts_as_native_code(run):
    phases, messages = run(LONG)
    assert {"first tier", "LLVM", "execution"} <= set(phases)
    assert re.search(
        r"moved to native code at \d+ ms, because at \d+ ms it was hot "
        r"\(bytes replayed: 9 of input, 0 of output\)\n\Z",
        messages,
    )
    assert run(SHORT)[0] == ["loading LLVM", "cache", "loading code", "execution"]


@pytest.mark.parametrize(
    "flags", ["--jit", "--remarks", "--verify", "--passes ssa", "--print-after ssa"]
)
@pytest.mark.slow
def test_a_flag_that_asks_about_the_optimised_code_gets_it_from_the_start(run, flags):
    phases, _ = run(SHORT, *flags.split())
    assert "LLVM" in phases
    assert "TAC" not in phases


@pytest.mark.parametrize("flags", ["--interpret", "--stats", "--max-steps 9999999"])
def test_a_flag_that_asks_about_the_machine_keeps_the_run_there(run, flags, monkeypatch):
    monkeypatch.setattr(first_tier, "HOT_SECONDS", -1)
    assert "loading LLVM" not in run(5000, *flags.split())[0]


@pytest.mark.usefixtures("slow_llvm")
def test_the_machine_may_beat_llvm_but_only_once_keeps_the_cache_empty(run):
    (first, messages), (second, _), (third, _) = (run(5000) for _ in range(3))
    assert messages.endswith("the run was hot, but ended before it could move\n")
    assert ("LLVM text" in first, "loading code" in first) == (True, False)
    assert ("first tier" in second, "loading code" in second) == (True, True)
    assert "front end" not in third


@pytest.mark.usefixtures("slow_llvm")
@pytest.mark.parametrize("hindrance", ["one core", "a busy core", "no thread"])
def test_the_machine_does_not_hold_llvm_up(run, hindrance, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    if hindrance == "one core":
        monkeypatch.setattr(system, "has_spare_core", lambda: False)
    elif hindrance == "no thread":
        monkeypatch.setattr(threading.Thread, "start", refuse)
    else:
        monkeypatch.setattr(first_tier, "_others_idle", iter(range(99)).__next__)
    assert "first tier" in run(5000, "-O0")[0]


def test_the_api_is_tiered_and_many_runs_add_up():
    program = cipl.compile_source(SUM, level=0)
    native = program._code._runner._native
    assert (program.run("1"), native.is_at_hand()) == (cipl.Result("1\n", 3), False)
    deadline = time.monotonic() + 60
    while not native.is_at_hand():
        assert (program.run("5000").output, time.monotonic() < deadline) == ("1\n", True)
    assert program.run(str(LONG)) == cipl.Result("1\n", 3)


@pytest.mark.parametrize(
    "text",
    [
        "int f(int n) { return n && f(n - 1) + f(n - 1); } int main() { f(16); }",
        "int f0() { }"
        + "".join(f"int f{n + 1}() {{ f{n}(); f{n}(); }}" for n in range(16))
        + "int main() { f16(); }",
        "int f(int n) { return n && f(n - 1); } int main() { f(50000); }",
        "int main() { int i; for (; i < 50000; i = i + 1); }",
    ],
    ids=["a recursive tree", "a tree of calls", "a deep recursion", "a loop"],
)
def test_the_first_tier_looks_at_the_clock_whatever_the_program_does(text, monkeypatch):
    polls = []
    monkeypatch.setattr(first_tier._Timer, "poll", lambda timer: polls.append(timer))
    assert cipl.compile_source(text).run().status == 0
    assert len(polls) > 40


def test_a_few_slow_steps_that_fill_arrays_make_a_run_hot(monkeypatch):
    monkeypatch.setattr(first_tier, "time", Mock(perf_counter=itertools.count().__next__))
    monkeypatch.setattr(system, "thread_seconds", itertools.count(step=0.01).__next__)
    monkeypatch.setattr(system, "has_spare_core", lambda: False)
    text = "def main() { int i; int v[1]; for (i = 0; i < 40; i = i + 1) v = new int[9999]; }"
    compilation = Compilation(Source("a.ccc", text), CCC, Options())
    tier = first_tier.FirstTier(compilation, NativeCode(compilation, use_cache=False))
    assert isinstance(tier.run(BytesIO(), BytesIO(), Limits()), first_tier.Move)


def forced(path, steps, *flags):
    """The command, made to move after so many steps."""
    script = f"import cipl.engines.first_tier as t; t.MOST_STEPS = {steps}; import cipl.__main__"
    return [sys.executable, "-c", script, "-w", "--no-cache", "-O0", *flags, path]


DIALOGUE = """int main() { int n;
    for (;;) { write("n? "); read(n); writeln(n * 2); } }"""


@pytest.mark.posix
@pytest.mark.parametrize(
    "steps", [pytest.param(n, marks=() if n == 14 else pytest.mark.slow) for n in range(0, 28, 2)]
)
def test_a_dialogue_on_a_terminal_is_the_same_wherever_the_move_falls(steps, tmp_path):
    (path := tmp_path / "p.c").write_text(DIALOGUE)
    with (
        terminal() as (ours, streams),
        started(forced(path, steps, "--time"), **streams) as process,
    ):
        assert read_until(ours, b"? ") == b"n? "
        for typed, shown in (b"21\n", b"21\r\n42\r\nn? "), (b"1\n", b"1\r\n2\r\nn? "):
            os.write(ours, typed)
            assert read_until(ours, b"? ") == shown
        os.write(ours, b"4\x04\x04")  # The first only hands over the 4.
        assert read_until(ours, b"? ") == b"48\r\nn? "
        assert process.wait(60) == 70
        messages = process.stderr.read()
        assert b"the input ended" in messages
        assert b"moved to native code" in messages


@pytest.mark.posix
def test_input_that_the_program_has_not_asked_for_stays_unread(tmp_path):
    (path := tmp_path / "p.c").write_text("int main() { write(1); write(2); }")
    with open(path) as input, started(forced(path, 1), stdin=input) as process:
        assert process.communicate(timeout=60) == (b"12", b"")
        assert os.lseek(input.fileno(), 0, os.SEEK_CUR) == 0


@pytest.mark.posix
def test_waiting_for_input_does_not_make_a_program_hot(tmp_path):
    (path := tmp_path / "p.c").write_text(DIALOGUE)
    with started([*COMMAND, "--time", path], bufsize=0) as process:
        for _ in range(3):
            read_until(process.stdout.fileno(), b"? ")
            time.sleep(0.1)
            process.stdin.write(b"1\n")
        assert b"LLVM" not in process.communicate(timeout=60)[1]


def test_the_time_waited_before_a_move_counts_towards_the_time_limit(tmp_path, monkeypatch):
    allowed = []
    ends_within = LoadedProgram._ends_within
    monkeypatch.setattr(
        LoadedProgram, "_ends_within", lambda *both: allowed.append(both[1]) or ends_within(*both)
    )
    monkeypatch.setattr(first_tier, "MOST_STEPS", 10)
    (path := tmp_path / "p.c").write_text(SUM)
    theirs, ours = os.pipe()
    monkeypatch.setattr(
        first_tier,
        "Replay",
        lambda: threading.Timer(0.3, os.write, (ours, b"99\n")).start() or Replay(),
    )
    with open(theirs) as input:
        monkeypatch.setattr("sys.stdin", input)
        assert main(["-w", "-O0", "--no-cache", "--timeout", "100", str(path)]) == 3
    os.close(ours)
    assert 0 < allowed[0] < 99.99


@pytest.mark.slow
def test_a_long_run_reads_far_more_than_is_kept(tmp_path):
    (path := tmp_path / "p.c").write_text(
        "int main() { int n; int s; read(n); for (; n;) { s = s + n; read(n); } write(s); }"
    )
    assert command(path, input=b"123\n" * 10_000_000 + b"0").stdout == b"1230000000"
