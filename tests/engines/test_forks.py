"""A child that is forked while other threads use the API can use it too."""

import subprocess
import sys

import pytest

from tests.running import environment

# In a new process, so that the other threads are also in the middle of their imports.
SCRIPT = """
import os, signal, sys, threading, time
import cipl

TEXT = "int main() { int n; int s; read(n); for (; n; n = n - 1) s = s * 3 + n; write(42); }"
ENDLESS = "int f(int n) { return n && f(n - 1) + f(n - 1); } int main() { for (;;) f(99); }"
shared = []

def work(engine):
    shared.append(cipl.compile_source(TEXT, level=0))
    shared[-1].run("-1", engine=engine, timeout=0.05)
    cipl.compile_source(ENDLESS).run(engine=engine)

for engine in "jit", None, "interpret":
    threading.Thread(target=work, args=[engine], daemon=True).start()
for _ in range(int(sys.argv[1])):
    time.sleep(0.03)
    if not os.fork():
        signal.alarm(60)
        programs = [*shared[:2], cipl.compile_source(TEXT, level=0)]
        os._exit(any(each.run("9", engine="jit").output != "42" for each in programs))
    if os.wait()[1]:
        os._exit(1)
os._exit(0)
"""


@pytest.mark.posix
@pytest.mark.parametrize("forks", [2, pytest.param(8, marks=pytest.mark.slow)])
def test_a_child_runs_whatever_the_other_threads_were_doing(forks):
    arguments = [sys.executable, "-c", SCRIPT, str(forks)]
    assert subprocess.run(arguments, env=environment(), timeout=240).returncode == 0
