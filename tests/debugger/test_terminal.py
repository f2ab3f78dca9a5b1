"""The prompt, on a terminal of its own."""

import os
import subprocess
import time

import pytest

from tests.running import COMMAND, environment, hear_ctrl_c

pytestmark = pytest.mark.posix

PROMPT = b"(cipl) "
UP, LEFT, CTRL_C, CTRL_D = b"\x1b[A", b"\x1b[D", b"\x03", b"\x04"
PROGRAM = """int main() {
    int n; n = 0;
    write("n? "); read(n);
    writeln(n * 2);
    for (; n == 21;) write("");
}"""


class Terminal:
    def __init__(self, path, **streams):
        import fcntl
        import termios

        def adopt():
            hear_ctrl_c()
            fcntl.ioctl(2, termios.TIOCSCTTY, 0)

        self.ours, theirs = os.openpty()
        self.process = subprocess.Popen(
            [*COMMAND, "-w", "--debug", path],
            env=environment(TERM="xterm", INPUTRC=os.devnull),
            start_new_session=True,
            preexec_fn=adopt,
            **{"stdin": theirs, "stdout": theirs, "stderr": theirs} | streams,
        )
        os.close(theirs)

    def type(self, keys, until=PROMPT):
        """What the terminal shows after these keys."""
        import select

        os.write(self.ours, keys)
        shown = b""
        while not shown.endswith(until):
            assert select.select([self.ours], [], [], 60)[0], shown
            shown += os.read(self.ours, 1)
        return shown


@pytest.fixture
def start(tmp_path):
    terminals = []

    def call(**streams):
        (path := tmp_path / "p.c").write_text(PROGRAM)
        terminals.append(Terminal(path, **streams))
        terminals[-1].type(b"")
        return terminals[-1]

    yield call
    for terminal in terminals:
        with terminal.process:
            terminal.process.kill()
        os.close(terminal.ours)


def test_the_prompt_edits_lines_and_ctrl_c_always_comes_back_to_it(start):
    terminal = start()
    assert b"p.c:3" in terminal.type(b"next\r")
    assert b"n? " in terminal.type(b"\r")  # An empty line repeats the command.
    terminal.type(b"next\r", until=b"next\r\n")
    time.sleep(0.2)
    assert b"was waiting for input" in terminal.type(CTRL_C)
    terminal.type(b"next\r", until=b"next\r\n")
    time.sleep(0.2)  # The terminal goes back to whole lines for the program.
    assert b"p.c:4" in terminal.type(b"21\r")
    assert b"n + 12 = 33" in terminal.type(b"p n + 2" + LEFT + b"1\r")
    assert b"n + 120 = 141" in terminal.type(UP + b"0\r")
    terminal.type(b"quit", until=b"quit")
    time.sleep(0.2)  # Python's readline hears a signal only while it waits for a key.
    terminal.type(CTRL_C)
    terminal.type(b"continue\r", until=b"42\r\n")
    assert b"p.c:5" in terminal.type(CTRL_C)
    os.write(terminal.ours, b"quit\r")
    assert terminal.process.wait(60) == 0


def test_the_program_keeps_its_redirected_input_and_output(start):
    terminal = start(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    terminal.process.stdin.write(b"4\n")
    terminal.process.stdin.flush()
    terminal.type(b"next 3\r")
    assert b"n = 4" in terminal.type(b"pn" + LEFT + b" \r")
    os.write(terminal.ours, CTRL_D)
    assert terminal.process.communicate(timeout=60)[0] == b"n? 8\n"


def test_the_end_of_the_program_is_announced_after_its_output(start):
    terminal = start(stdin=subprocess.PIPE)
    terminal.process.stdin.write(b"4\n")
    terminal.process.stdin.flush()
    assert b"n? 8\r\nthe program has ended" in terminal.type(b"c\r", until=b"status 0\r\n")


def test_without_a_terminal_it_says_how_to_give_commands(tmp_path):
    (path := tmp_path / "p.c").write_text(PROGRAM)
    arguments = [*COMMAND, "-w", "--debug", path]
    ran = subprocess.run(arguments, env=environment(), capture_output=True, start_new_session=True)
    assert (ran.returncode, b"use --commands FILE" in ran.stderr) == (2, True)
