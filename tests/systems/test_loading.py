"""Code loads wherever its parts happen to fall."""

import subprocess
import sys

import pytest

from tests.running import environment

# LLVM would abort the process, so these have one of their own.
GIGABYTES = """
held = bytes(3 << 30)
import cipl
for text in "int main() { write(1.5); }", "int g; int main() { read(g); write(g); }":
    print(cipl.compile_source(text).run("7", engine="jit").output)
"""
EVERY_END_IN_A_PAGE = """
import cipl
for length in range(1, 4096 + 128, 128):
    program = cipl.compile_source(f'int main() {{ write("{"a" * length}"); }}', level=0)
    print(len(program.run(engine="jit").output) == length)
"""


def words_printed_by(script):
    ran = subprocess.run([sys.executable, "-c", script], env=environment(), capture_output=True)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout.decode().split()


def test_in_a_process_that_holds_gigabytes():
    assert words_printed_by(GIGABYTES) == ["1.5", "7"]


@pytest.mark.slow
def test_however_little_of_a_page_the_data_leaves():
    assert set(words_printed_by(EVERY_END_IN_A_PAGE)) == {"True"}
