"""Runs that are cut short, and runs that talk to a person, in every way to run a program."""

import os
import select
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache

import pytest

import cipl
from cipl.cli.command import main
from tests.running import (
    COMMAND,
    address_limit,
    command,
    environment,
    hear_ctrl_c,
    interrupted_once_stuck,
)

POSIX, LINUX, SLOW = pytest.mark.posix, pytest.mark.linux, pytest.mark.slow
TIERED = "--no-cache"
ENGINES = ["--jit", "--interpret", TIERED]
COMMANDS = [*ENGINES, pytest.param("cipl-tac", marks=SLOW)]
each_engine = pytest.mark.parametrize("way", ENGINES)
each_command = pytest.mark.parametrize("way", COMMANDS)
each_way = pytest.mark.parametrize(
    "way", [*COMMANDS, pytest.param("executable", marks=[POSIX, SLOW])]
)
each_signal = pytest.mark.parametrize(
    "number", [signal.SIGINT, signal.SIGTERM], ids=["INT", "TERM"]
)

CHATTY = "int main() { for (;;) writeln(1); }"
ALMOST_DONE = "int main() { int i; for (; i < 40000; i = i + 1) writeln(1); }"
"""It fills a pipe once and a bit."""
ASKING = 'int main() { int n; write("?"); read(n); write(n); }'
SMALL_ADDRESS_SPACE = 2_000_000 * 1024


@pytest.fixture(scope="module")
def command_for(tmp_path_factory):
    """The command that runs a program in one of the ways."""

    @cache
    def command_for(way, text, *flags):
        (path := tmp_path_factory.mktemp("program") / "p.c").write_text(text)
        if way in ENGINES:
            return [*COMMAND, "-w", way, *flags, path]
        if way == "cipl-tac":
            (path := path.with_suffix(".tac")).write_text(cipl.compile_source(text).tac)
            return [sys.executable, "-m", "cipl.cli.tac_command", *flags, path]
        if not shutil.which("cc"):
            pytest.skip("an executable needs a C compiler to link with")
        assert main(["-w", "--emit", "exe", str(path), "-o", str(path.with_suffix(""))]) == 0
        return [path.with_suffix("")]

    return command_for


@contextmanager
def started(arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    usual = {
        **pipes,
        "env": environment(),
        "preexec_fn": hear_ctrl_c if os.name == "posix" else None,
    }
    with subprocess.Popen(arguments, **{**usual, **options}) as process:
        try:
            yield process
        finally:
            process.kill()


def ended(arguments, **options):
    with started(arguments, **options) as process:
        output, messages = process.communicate(timeout=120)
        return process.returncode, output, messages


def read_until(file, ending):
    data = b""
    while not data.endswith(ending):
        assert select.select([file], [], [], 60)[0], f"only {data!r} came"
        data += os.read(file, 1)
    return data


def cpu_ticks(process):
    with open(f"/proc/{process.pid}/stat") as status:
        return int(status.read().split()[13])


@contextmanager
def terminal():
    ours, theirs = os.openpty()
    yield ours, {"stdin": theirs, "stdout": theirs}
    os.close(ours)
    os.close(theirs)


@LINUX
@each_way
@each_signal
def test_a_signal_stops_a_loop_and_flushes_its_output(way, number, command_for):
    text = 'int main() { int n; write("?"); read(n); write("pending"); for (;;); }'
    with started(command_for(way, text)) as process:
        read_until(process.stdout.fileno(), b"?")
        process.stdin.write(b"1\n")
        process.stdin.flush()
        spinning = cpu_ticks(process) + 5
        while cpu_ticks(process) < spinning:
            time.sleep(0.02)
        for _ in "to the process", "to its group, as `timeout` does":
            process.send_signal(number)
        assert process.communicate(timeout=60) == (b"pending", b"")
        assert process.returncode == 128 + number


@POSIX
@SLOW
@each_way
@pytest.mark.parametrize(
    ("text", "number"),
    [(CHATTY, signal.SIGINT), (CHATTY, signal.SIGTERM), (ALMOST_DONE, signal.SIGINT)],
    ids=["INT in a loop", "TERM in a loop", "INT at the end"],
)
def test_a_signal_stops_a_run_whose_output_nobody_reads(way, number, text, command_for):
    with started(command_for(way, text)) as process:
        assert interrupted_once_stuck(process, number) == 128 + number


@POSIX
@each_way
def test_ctrl_c_stops_a_wait_for_input(way, command_for):
    with started(command_for(way, ASKING)) as process:
        read_until(process.stdout.fileno(), b"?")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130


@each_engine
def test_the_time_limit_keeps_what_was_written_and_names_the_line(way, command_for):
    text = 'int spin() {\n for (;;); }\nint main() { write("so far");\n return spin(); }'
    status, output, messages = ended(command_for(way, text, "--timeout", "0.2"))
    assert (status, output) == (70, b"so far")
    assert b"p.c:2:" in messages.splitlines()[0]
    assert b"time limit of 0.2 s" in messages


@each_command
def test_the_time_limit_ends_a_wait_for_input(way, command_for):
    with started(command_for(way, ASKING, "--timeout", "0.2")) as process:
        assert (process.wait(60), process.stdout.read()) == (70, b"?")
        first_line = process.stderr.readline()
        assert b"time limit" in first_line
        assert b"p.c:1:" in first_line or way == "cipl-tac"


@SLOW
@each_command
@pytest.mark.parametrize("text", [CHATTY, ALMOST_DONE], ids=["in a loop", "at the end"])
def test_the_time_limit_ends_a_run_whose_output_nobody_reads(way, text, command_for):
    with started(command_for(way, text, "--timeout", "0.5")) as process:
        assert process.wait(30) == 70
        assert b"time limit of 0.5 s" in process.stderr.read()


@SLOW
@each_command
def test_the_time_limit_ends_a_run_whose_messages_nobody_reads_either(way, command_for):
    with started(command_for(way, CHATTY, "--timeout", "0.5"), stderr=subprocess.STDOUT) as process:
        assert process.wait(30) == 70


@each_command
def test_the_output_limit_cuts_at_its_byte(way, command_for):
    status, output, messages = ended(command_for(way, CHATTY, "--max-output", "70001"))
    assert (status, output) == (70, b"1\n" * 35000 + b"1")
    assert b"stopped at the output limit of 70001 bytes [R016]" in messages


@each_command
def test_a_closed_pipe_ends_the_run_quietly(way, command_for):
    with started(command_for(way, CHATTY)) as process:
        assert process.stdout.readline() == b"1\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@LINUX
@each_engine
@pytest.mark.parametrize("text", [CHATTY, ASKING], ids=["in a loop", "at a prompt"])
def test_a_full_disk_is_an_error(way, text, command_for):
    with open("/dev/full", "wb") as full:
        status, _, messages = ended(command_for(way, text), stdout=full)
    assert status == 70
    assert messages == b"cipl: error: cannot write the output: no space left on device\n"


@POSIX
@each_engine
def test_a_terminal_sees_prompts_and_lines_at_once(way, command_for):
    text = 'int main() { int n; write("n? "); read(n); writeln(n * 2); for (;;); }'
    with terminal() as (ours, streams), started(command_for(way, text), **streams):
        assert read_until(ours, b"? ") == b"n? "
        os.write(ours, b"21\n")
        assert read_until(ours, b"42\r\n") == b"21\r\n42\r\n"


@POSIX
@pytest.mark.parametrize("way", [*ENGINES, pytest.param("executable", marks=SLOW)])
def test_the_first_ctrl_d_ends_the_input(way, command_for):
    with terminal() as (ours, streams), started(command_for(way, ASKING), **streams) as process:
        read_until(ours, b"?")
        os.write(ours, b"\x04")
        assert process.wait(20) == 70
        assert b"the input ended" in process.stderr.read()


@POSIX
@each_way
def test_streams_may_be_non_blocking(way, command_for):
    text = 'int main() { int n; write("?"); read(n); for (; n > 0; n = n - 1) writeln(1); }'
    (their_input, our_output), (our_input, their_output) = os.pipe(), os.pipe()
    os.set_blocking(their_input, False)
    os.set_blocking(their_output, False)
    with (
        open(our_input, "rb") as output,
        started(command_for(way, text), stdin=their_input, stdout=their_output) as process,
    ):
        os.close(their_input)
        os.close(their_output)
        read_until(our_input, b"?")
        time.sleep(0.1)  # It finds no input,
        os.write(our_output, b"50000\n")
        os.close(our_output)
        time.sleep(0.2)  # and then no room for its output.
        assert (output.read(), process.wait(60)) == (b"1\n" * 50000, 0)


LONG_OUTPUT = f'int main() {{ write("{"x" * 100_000}"); }}'


@POSIX
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.slow
def test_emit_reads_and_writes_whole_through_non_blocking_pipes(unbuffered):
    def unblock():
        os.set_blocking(0, False)
        os.set_blocking(1, False)

    options = {"preexec_fn": unblock, "env": environment(PYTHONUNBUFFERED=unbuffered)}
    with started([*COMMAND, "-w", "--emit", "tac", "-"], **options) as process:
        process.stdin.write(LONG_OUTPUT[:20].encode())
        process.stdin.flush()
        time.sleep(0.5)
        output, _ = process.communicate(LONG_OUTPUT[20:].encode(), timeout=60)
    expected = cipl.compile_source(LONG_OUTPUT, name="<stdin>").tac
    assert (process.returncode, output.decode()) == (0, expected)


@POSIX
def test_emit_reports_a_short_write_when_python_is_unbuffered(tmp_path):
    import resource

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    (tmp_path / "p.c").write_text(LONG_OUTPUT)
    arguments = [*COMMAND, "-w", "--emit", "tac", tmp_path / "p.c"]
    variables = environment(PYTHONUNBUFFERED="1", PYTHONDONTWRITEBYTECODE="1")
    with open(tmp_path / "p.tac", "wb") as file:
        status, _, messages = ended(arguments, stdout=file, preexec_fn=limit_files, env=variables)
    assert (status, messages) == (70, b"cipl: error: cannot write the output: file too large\n")


def test_emit_into_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "p.c").write_text(LONG_OUTPUT)
    with started([*COMMAND, "-w", "--emit", "tac", tmp_path / "p.c"]) as process:
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


ENDLESS = pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("int f(int n) { return f(n + 1) - n; }", b"stack overflow"),
        ("int f(int n) { return f(n); }", b"stack overflow"),
        ("int f(int n) { int list l; for (; n == 0;) l = n : l; return ?l; }", b"out of memory"),
    ],
    ids=["recursion", "tail recursion", "allocation"],
)
STARTER = 'int main() { write("start"); return f(0); }'


@LINUX
@SLOW
@each_engine
@ENDLESS
def test_an_endless_program_ends_in_a_fault_in_a_small_address_space(way, text, fault, tmp_path):
    (path := tmp_path / "p.c").write_text(text + STARTER)
    ran = command(way, "-w", path, address_space=SMALL_ADDRESS_SPACE)
    assert (ran.returncode, ran.stdout) == (70, b"start")
    assert b"p.c:1:" in ran.stderr
    assert fault in ran.stderr


@each_engine
@ENDLESS
@pytest.mark.slow
def test_an_endless_program_ends_in_a_fault_at_the_memory_limit(way, text, fault, command_for):
    status, output, messages = ended(command_for(way, text + STARTER, "-O1", "--max-memory", "20M"))
    assert (status, output) == (70, b"start")
    assert b"p.c:1:" in messages
    assert fault in messages


@LINUX
@SLOW
@pytest.mark.parametrize("way", ["--jit", "executable"])
def test_the_stack_leaves_most_of_a_small_address_space_to_the_data(way, command_for):
    text = """int main() { int i; int list l; read(i);
        for (; i < 100000000; i = i + 1) l = i : l;
        for (i = 0; l != NIL; l = !l) if (?l / 7 * 7 == ?l) i = i + 1;
        write(i); }"""
    with started(command_for(way, text), preexec_fn=address_limit(1300 << 20)) as process:
        assert process.communicate(b"0", timeout=120) == (b"14285715", b"")


SPREAD_AND_ENDLESS = """int steps(int n) { int count;
    for (; n != 1; count = count + 1) if (n / 2 * 2 == n) n = n / 2; else n = 3 * n + 1;
    return count; }
int main() { int i; int list l;
    for (i = 0; i < 100000; i = i + 1) l = i * (i / 1000 != 50) : l;
    write("pending"); write(?(steps >> l)); }"""


@LINUX
@SLOW
@pytest.mark.parametrize("way", ["--jit", "executable"])
def test_sigterm_stops_a_map_that_is_spread_over_threads(way, command_for):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("it needs two cores")
    with started(command_for(way, SPREAD_AND_ENDLESS)) as process:
        deadline, seen = time.monotonic() + 60, 0
        while seen < 10:  # A worker stays, beside the host, the program and any watchdog.
            assert time.monotonic() < deadline
            threads = len(os.listdir(f"/proc/{process.pid}/task"))
            seen = seen + 1 if threads >= (4 if way == "--jit" else 3) else 0
            time.sleep(0.02)
        process.terminate()
        assert (process.communicate(timeout=60), process.returncode) == ((b"pending", b""), 143)
