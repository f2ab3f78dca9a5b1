"""Output that is too much or that nobody reads, and streams that do not block."""

import os
import threading
import time

import pytest

from cipl.base.limits import Limits
from cipl.tac.machine import run_program
from tests.tac.running import Tier, code, program_of, run

CHATTY = code("L: println 123; jump L")


@pytest.fixture
def pipe():
    """Makes pipes, each as its two ends."""
    ends = []

    def make():
        ends.extend(map(open, os.pipe(), ["rb", "wb"]))
        return ends[-2:]

    yield make
    for writer, reader in zip(ends[1::2], ends[::2], strict=True):
        threading.Thread(target=writer.close).start()
        reader.read()  # It frees a thread that was left behind in a write.
        reader.close()


def run_on(text, stdin, stdout, **limits):
    return run_program(program_of(text), stdin, stdout, Limits(**limits), warn=pytest.fail)


@pytest.mark.parametrize("tier", Tier)
def test_the_output_limit_is_exact(tier):
    result = run(CHATTY, tier, output=4002)
    assert (result.output, result.fault.code) == (b"123\n" * 1000 + b"12", "R016")
    assert result.fault.span.line == 2
    assert run(code("println 123"), tier, output=4)[:2] == (b"123\n", 0)


@pytest.mark.parametrize(
    "text",
    [CHATTY, code("L: print 1; add $0, $0, 1; slt $1, $0, 90000; brnz L, $1")],
    ids=["in a loop", "at the end"],
)
def test_the_time_limit_ends_a_run_whose_output_nobody_reads(text, pipe, monkeypatch):
    monkeypatch.setattr("cipl.tac.machine.output.GRACE_SECONDS", 0.01)
    assert run_on(text, pipe()[0], pipe()[1], seconds=0.2).fault.code == "R014"


def test_the_time_limit_ends_a_wait_for_input_after_the_prompt(pipe):
    reader, writer = pipe()
    outcome = run_on(code("print '?'; scani $0"), pipe()[0], writer, seconds=0.05)
    assert (outcome.fault.code, outcome.fault.span.line, reader.read(1)) == ("R014", 3, b"?")


@pytest.mark.parametrize("limits", [{}, {"seconds": 60}])
def test_a_closed_pipe_is_reported_as_one(limits, pipe):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb", buffering=0) as stdout, pytest.raises(BrokenPipeError):
        run_on(CHATTY, pipe()[0], stdout, **limits)


@pytest.mark.posix
def test_streams_that_do_not_block_lose_nothing(pipe):
    (stdin, typist), (reader, stdout) = pipe(), pipe()
    for stream in stdin, stdout:
        os.set_blocking(stream.fileno(), False)
    expected, received = b"".join(b"%d\n" % n for n in range(40_000, 0, -1)), []

    def talk_slowly():
        time.sleep(0.1)
        os.write(typist.fileno(), b"40000\n")
        time.sleep(0.2)
        received.append(reader.read(len(expected)))

    (partner := threading.Thread(target=talk_slowly, daemon=True)).start()
    outcome = run_on(code("scani $0; L: println $0; sub $0, $0, 1; brnz L, $0"), stdin, stdout)
    partner.join(60)
    assert (outcome.status, received) == (0, [expected])
