"""`cipl-tac`: its flags, its debugger, and how it behaves as a process."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from cipl.cli.tac_command import main
from tests.running import address_limit, hear_ctrl_c, interrupted_once_stuck
from tests.tac.running import code

DOUBLING = """.table
int n = 21
char s[] = "hi"
.code
twice:
    mul $0, #0, 2
    return $0
main:
    mema $1, 2
    mov $1[0], 1.5
    param n
    call twice, 1
    pop $0
    println $0
"""


@pytest.fixture
def command(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, *flags, commands=None):
        Path("test.tac").write_text(text)
        if commands is not None:
            Path("commands").write_text(commands.replace("; ", "\n"))
            flags += ("--commands", "commands")
        return main([*flags, "test.tac"]), *capfd.readouterr()

    return call


@pytest.fixture
def start(tmp_path):
    processes = []

    def call(lines, *flags, **streams):
        (path := tmp_path / "test.tac").write_text(code(lines))
        arguments = [sys.executable, "-m", "cipl.cli.tac_command", *flags, path]
        processes.append(subprocess.Popen(arguments, **{"stdout": PIPE, "stderr": PIPE} | streams))
        return processes[-1]

    yield call
    for process in processes:
        with process:
            process.kill()


def test_errors_give_status_1_and_no_run(command):
    status, out, err = command(code("println 1; frob; jump nowhere"))
    assert (status, out) == (1, "")
    assert "test.tac:3:1: error" in err and "test.tac:4:6: error" in err


def test_a_flood_of_errors_is_cut_off_with_a_count(command):
    err = command(".code\n" + "what\n" * 5000)[2]
    assert (err.count("T002"), "4950 more errors" in err) == (50, True)


def test_warnings_and_faults_stay_off_standard_output(command):
    status, out, err = command(code("add $0, 1, 1.0; print $0; pop $0"))
    assert (status, out) == (70, "2")
    assert "test.tac:2:1: warning" in err and "test.tac:4:1: runtime error" in err


def test_a_missing_file_gives_status_2(capfd):
    assert main(["no such file.tac"]) == 2
    assert "cannot read" in capfd.readouterr().err


def test_check_warns_without_running(command):
    status, out, err = command(".code\nprintln 1", "--check")
    assert (status, out, "would refuse" in err) == (0, "", True)


def test_check_finds_the_bugs_of_a_code_generator(command):
    assert "T104" in command(code("println $7"), "--check")[2]


def test_flags_are_read_as_the_reference_reads_them(command):
    assert command(DOUBLING, "-vb")[1] == "42\n"
    assert command(DOUBLING, "-b", "--verb")[1] == "parsing...\ncompiling...\nrunning...\n42\n"
    status, out, err = command(DOUBLING, "-z")
    assert (status, out, "ignored" in err) == (0, "42\n", True)


def test_trace_and_stats_go_to_standard_error(command):
    status, out, err = command(DOUBLING, "--trace", "--stats")
    assert (status, out) == (0, "42\n")
    assert [" ".join(line.split()) for line in err.splitlines()] == [
        "9 mema $1, 2 = 0xaaaaaaaa",
        "10 mov $1[0], 1.5 = 1.5",
        "11 param n",
        "12 call twice, 1",
        "6 mul $0, #0, 2 = 42",
        "7 return $0",
        "13 pop $0 = 42",
        "14 println $0",
        "8 instructions executed",
    ]


def test_limits_stop_a_runaway_program(command):
    assert "limit of 50000 steps" in command(code("L: jump L"), "--max-steps", "50000")[2]
    assert "limit of 0.05 s" in command(code("L: jump L"), "--timeout", "0.05")[2]
    status, out, err = command(code("L: print 12; jump L"), "--max-output", "5")
    assert (status, out, "R016" in err) == (70, "12121", True)


def test_the_debugger_stops_and_shows_the_machine(command):
    commands = "b twice; c; where; stack; s; t; finish; p $1[0]; x $1; x; symbols; delete; b; n"
    assert command(DOUBLING, commands=commands) == (
        0,
        "42\n",
        """line 9: mema $1, 2
breakpoint at line 6: mul $0, #0, 2
line 6: mul $0, #0, 2
line 6: mul $0, #0, 2
called from line 12: call twice, 1
0x55555555  #0 = 21 (int)
line 7: return $0
$0 = 42 (int)
line 13: pop $0
$1[0] = 1.5 (float)
0xaaaaaaaa = 1.5 (float)
0xaaaaaaab = '\\0' (char)
0xaaaaaaaa  2 cells
0x000000  n = 21 (int)
0x000001  s[3] = {'h', 'i', '\\0'}
no breakpoints
line 14: println $0
""",
    )


def test_next_steps_over_a_call_and_quit_ends_the_program(command):
    status, out, err = command(DOUBLING, commands="step 3; next; list; quit")
    assert (status, out, err.splitlines()[2]) == (0, "", "line 13: pop $0")
    assert "->   13      pop $0" in err


@pytest.mark.parametrize(
    "wrong",
    [
        "frob",
        "?",
        "!x",
        "b 999",
        "b 0",
        "b nowhere",
        "delete 6",
        "s x",
        "p",
        "p #0",
        "p *$0[",
        "x 999",
    ],
)
def test_a_wrong_command_is_answered_and_the_session_goes_on(wrong, command):
    status, out, err = command(DOUBLING, commands=f"{wrong}; p n")
    assert (status, out, err.splitlines()[-1]) == (0, "42\n", "n = 21 (int)")
    assert len(err.splitlines()) > 2


def test_the_state_at_a_fault_can_be_examined(command):
    status, _, err = command(code("mov $0, 5; div $1, $0, $2"), commands="c; p $0")
    assert status == 70
    assert "fault: division by zero\nline 3: div $1, $0, $2\n$0 = 5 (int)\ntest.tac:3:1" in err


def test_debugger_commands_are_apart_from_the_programs_input(start, tmp_path):
    (commands := tmp_path / "commands").write_text("step\nprint $0\n")
    process = start("scani $0; print $0", "--commands", commands, stdin=PIPE)
    out, err = process.communicate(b"8", timeout=60)
    assert (out, b"$0 = 8 (int)" in err) == (b"8", True)


def read_until(descriptor, expected):
    seen = b""
    while expected not in seen:
        assert select.select([descriptor], [], [], 60)[0]
        more = os.read(descriptor, 100)
        assert more
        seen += more


@pytest.mark.posix
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_the_run_quietly(number, status, start):
    process = start("print 7; L: jump L", preexec_fn=hear_ctrl_c)
    read_until(process.stdout.fileno(), b"7")
    process.send_signal(number)
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"", status)


@pytest.mark.posix
def test_sigterm_flushes_what_waits_in_the_buffer(start):
    # A recursion that is not deep makes no poll, which would flush the output anyway.
    process = start(
        """f: brz done, #0; sub $0, #0, 1; param $0; call f, 1; param $0; call f, 1; done: return
        main: param 12; call f, 1; call ask; ask: print '?'; scani $0; print $0
        param 99; call f, 1""",
        stdin=PIPE,
    )
    read_until(process.stdout.fileno(), b"?")
    process.stdin.write(b"7\n")
    process.stdin.flush()
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.terminate()
    assert (process.stdout.read(), process.wait(60)) == (b"7", 143)


@pytest.mark.posix
@pytest.mark.slow
def test_ctrl_c_stops_a_run_whose_output_nobody_reads(start):
    assert interrupted_once_stuck(start("L: println 1; jump L", preexec_fn=hear_ctrl_c)) == 130


@pytest.mark.posix
@pytest.mark.slow
def test_ctrl_c_returns_to_the_debuggers_prompt(start):
    ours, theirs = os.openpty()
    process = start("print 7; L: jump L", "--commands", os.ttyname(theirs))
    os.write(ours, b"continue\n")
    read_until(process.stdout.fileno(), b"7")
    process.send_signal(signal.SIGINT)
    read_until(process.stderr.fileno(), b"jump L\n(tac) ")
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(1.5)  # Longer than the second in which Ctrl-C ends any other run.
    os.write(ours, b"quit\n")
    assert process.wait(60) == 0
    os.close(ours)
    os.close(theirs)


def test_a_closed_pipe_ends_the_run_quietly(start):
    process = start("L: println 1; jump L")
    process.stdout.close()
    assert (process.stderr.read(), process.wait(60)) == (b"", 141)


@pytest.mark.linux
def test_a_full_disk_is_an_error(start):
    with open("/dev/full", "wb") as full:
        process = start("println 1", stdout=full)
    assert b"no space left" in process.stderr.read()
    assert process.wait(60) == 70


@pytest.mark.posix
def test_a_terminal_sees_the_prompt_and_each_line_at_once(start):
    ours, theirs = os.openpty()
    # The last part makes no poll, which would flush the output anyway.
    start(
        """f: brz done, #0; sub $0, #0, 1; param $0; call f, 1; param $0; call f, 1; done: return
        main: param 12; call f, 1; call ask; ask: print '?'; scani $0; add $0, $0, 1; println $0
        param 99; call f, 1""",
        stdin=theirs,
        stdout=theirs,
    )
    read_until(ours, b"?")
    os.write(ours, b"41\n")
    read_until(ours, b"42")
    os.close(ours)
    os.close(theirs)


@pytest.mark.linux
@pytest.mark.parametrize(
    ("lines", "words"),
    [("f: call f", b"stack overflow"), ("L: mema $0, 50; push $0; jump L", b"out of memory")],
)
@pytest.mark.slow
def test_a_cap_on_the_address_space_ends_in_a_fault(lines, words, start):
    process = start(lines, preexec_fn=address_limit(150 << 20))
    assert words in process.communicate(timeout=60)[1]
    assert process.returncode == 70
