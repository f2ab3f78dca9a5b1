"""Runs that are cut short, and runs that talk to a person."""

import os
import pty
import select
import signal
import subprocess
from contextlib import contextmanager

import pytest

from tests.running import (
    COMMAND,
    ENGINES,
    command,
    environment,
    hear_ctrl_c,
    interrupted_once_stuck,
)

pytestmark = pytest.mark.parametrize("engine", [f"--{engine}" for engine in ENGINES])

CHATTY = "int main() { for (;;) writeln(1); }"
ALMOST_DONE = "int main() { int i; for (; i < 40000; i = i + 1) writeln(1); }"
"""It fills a pipe once and a bit."""
SMALL_ADDRESS_SPACE = 2_000_000 * 1024


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "p.c").write_text(text)
        return tmp_path / "p.c"

    return file


@contextmanager
def started(*arguments, **streams):
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **streams}
    with subprocess.Popen(
        [*COMMAND, "-w", *arguments],
        stderr=subprocess.PIPE,
        env=environment(),
        preexec_fn=hear_ctrl_c,
        **streams,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(file, ending):
    data = b""
    while not data.endswith(ending):
        assert select.select([file], [], [], 60)[0], f"only {data!r} came"
        data += os.read(file, 1)
    return data


def cpu_ticks(process):
    with open(f"/proc/{process.pid}/stat") as status:
        return int(status.read().split()[13])


def test_ctrl_c_stops_a_loop_and_flushes_its_output(engine, file):
    path = file('int main() { int n; write("?"); read(n); write("pending"); for (;;); }')
    with started(engine, path) as process:
        read_until(process.stdout.fileno(), b"?")
        process.stdin.write(b"1\n")
        process.stdin.flush()
        spinning = cpu_ticks(process) + 20
        while cpu_ticks(process) < spinning:
            select.select([], [], [], 0.02)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"pending", b"")
        assert process.returncode == 130


@pytest.mark.parametrize("text", [CHATTY, ALMOST_DONE], ids=["in a loop", "at the end"])
def test_ctrl_c_stops_a_run_whose_output_nobody_reads(engine, file, text):
    with started(engine, file(text)) as process:
        assert interrupted_once_stuck(process) == 130


def test_ctrl_c_stops_a_wait_for_input(engine, file):
    with started(engine, file('int main() { int n; write("?"); read(n); }')) as process:
        read_until(process.stdout.fileno(), b"?")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130


def test_the_time_limit_keeps_what_was_written(engine, file):
    ran = command(engine, "--timeout", "1", file('int main() { write("so far"); for (;;); }'))
    assert (ran.returncode, ran.stdout) == (70, b"so far")
    assert b"time limit of 1 s" in ran.stderr


def test_a_closed_pipe_ends_the_run_quietly(engine, file):
    with started(engine, file(CHATTY)) as process:
        assert process.stdout.readline() == b"1\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize("text", [CHATTY, "int main() { write(1); }"])
def test_a_full_disk_is_an_error(engine, file, text):
    with open("/dev/full", "wb") as full:
        ran = command(engine, file(text), stdout=full)
    assert ran.returncode == 70
    assert ran.stderr == b"cipl: error: cannot write the output: no space left on device\n"


def test_a_terminal_sees_prompts_and_lines_at_once(engine, file):
    path = file('int main() { int n; write("n? "); read(n); writeln(n * 2); for (;;); }')
    ours, theirs = pty.openpty()
    with started(engine, path, stdin=theirs, stdout=theirs):
        assert read_until(ours, b"? ") == b"n? "
        os.write(ours, b"21\n")
        assert read_until(ours, b"42\r\n") == b"21\r\n42\r\n"
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("int f(int n) { return f(n + 1) - n; }", b"stack overflow"),
        ("int f(int n) { return f(n); }", b"stack overflow"),
        ("int f(int n) { int list l; for (; n == 0;) l = n : l; return ?l; }", b"out of memory"),
    ],
    ids=["recursion", "tail recursion", "allocation"],
)
def test_an_endless_program_ends_in_a_fault_in_a_small_address_space(engine, file, text, fault):
    path = file(text + 'int main() { write("start"); return f(0); }')
    ran = command(engine, "-w", path, address_space=SMALL_ADDRESS_SPACE)
    assert (ran.returncode, ran.stdout) == (70, b"start")
    assert b"p.c:1:" in ran.stderr
    assert fault in ran.stderr
