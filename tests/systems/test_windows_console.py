"""A person at a console of Windows. These run on Linux, where Wine makes a console of a terminal.

CIPL_WINE_PYTHON names the Python for Windows, as `.ci/other-systems` makes it.
"""

import os
import re
import select
import subprocess
import time
from contextlib import contextmanager

import pytest

from tests.running import ROOT, environment, hear_ctrl_c

PYTHON = os.environ.get("CIPL_WINE_PYTHON")
pytestmark = [
    pytest.mark.linux,
    pytest.mark.slow,
    pytest.mark.skipif(not PYTHON, reason="CIPL_WINE_PYTHON names no Python for Windows"),
    pytest.mark.parametrize("engine", ["--jit", "--interpret"]),
]

_ESCAPE = re.compile(r"\x1b\[[?\d;]*[A-Za-z]")


class Console:
    def __init__(self, terminal, process):
        self._terminal, self._process, self._shown = terminal, process, b""

    def type(self, text):
        os.write(self._terminal, text.encode())

    def expect(self, text):
        """Wine draws spaces by moving the cursor, so they do not count."""
        deadline = time.monotonic() + 60
        while text.replace(" ", "") not in self._text():
            assert time.monotonic() < deadline, self._text()
            if select.select([self._terminal], [], [], 0.1)[0]:
                self._shown += os.read(self._terminal, 4096)

    def status(self):
        return self._process.wait(60)

    def _text(self):
        return re.sub(r"\s", "", _ESCAPE.sub("", self._shown.decode(errors="replace")))


@pytest.fixture
def console(tmp_path, engine):
    @contextmanager
    def console(name, text, *flags):
        import fcntl
        import termios

        def adopt():
            hear_ctrl_c()
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)

        (tmp_path / name).write_text(text)
        ours, theirs = os.openpty()
        settings = termios.tcgetattr(theirs)
        settings[0] &= ~termios.ICRNL  # Enter and Ctrl-Z must reach Wine as they are.
        settings[6][termios.VSUSP] = 0
        termios.tcsetattr(theirs, termios.TCSANOW, settings)
        termios.tcsetwinsize(theirs, (24, 200))
        with subprocess.Popen(
            ["wine", PYTHON, "-m", "cipl", "-w", engine, *flags, name],
            cwd=tmp_path,
            env=environment(PYTHONPATH=f"Z:{ROOT}", LC_ALL="C.UTF-8"),
            start_new_session=True,
            preexec_fn=adopt,
            **dict.fromkeys(("stdin", "stdout", "stderr"), theirs),
        ) as process:
            try:
                yield Console(ours, process)
            finally:
                process.kill()
                os.close(ours)
                os.close(theirs)

    return console


def test_text_of_any_script_is_read_and_shown_until_ctrl_z(console):
    text = "string s; main write('Ação?'); readln(s); writeln('«', s, '»'); readln(s); end"
    with console("año-π.l", text) as person:
        person.expect("Ação?")
        person.type("João λ\r")
        person.expect("«João λ»")
        person.type("\x1a\r")
        person.expect("año-π.l:1:")
        person.expect("the input ended")
        assert person.status() == 70


def test_ctrl_c_stops_a_loop_and_flushes_its_output(console):
    with console("p.c", 'int main() { writeln("ready"); write("pending"); for (;;); }') as person:
        person.expect("ready")
        time.sleep(2)  # The line shows before its write has returned, and so before the loop.
        person.type("\x03")
        person.expect("pending")
        assert person.status() == 130


def test_ctrl_c_stops_a_wait_for_input(console):
    with console("p.c", 'int main() { int n; write("n?"); read(n); }') as person:
        person.expect("n?")
        person.type("\x03")
        assert person.status() == 130


def test_the_time_limit_ends_a_wait_for_input(console):
    with console("p.c", "int main() { int n;\nread(n); }", "--timeout", "0.3") as person:
        person.expect("p.c:2:")
        person.expect("time limit")
        assert person.status() == 70
