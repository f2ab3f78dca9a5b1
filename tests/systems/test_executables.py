"""An executable words its faults as the command does, with the calls in progress."""

import shutil
import subprocess

import pytest

import cipl
from cipl.cli.command import main
from cipl.native.loading import executable

pytestmark = [
    pytest.mark.posix,
    pytest.mark.skipif(not shutil.which("cc"), reason="it needs a C compiler to link with"),
]

CHAIN = "".join(f"int f{n + 1}(int n) {{ return f{n}(n) + 1; }}\n" for n in range(30))
PROGRAM = f"""int down(int n) {{
    if (n == 0) return 1 / n;
    return down(n - 1) / 2;
}}
int nth(int list l, int n) {{ if (n == 0) return ?l; return nth(!l, n - 1); }}
int f0(int n) {{ return down(n); }}
{CHAIN}int main() {{
    int n; read(n);
    if (n == 1) return nth(1 : NIL, n);
    if (n == 2) return f30(n);
    if (n == 3) return f16(n);
    if (n == 4) return f17(n);
    return down(n);
}}"""


@pytest.mark.parametrize("level", [pytest.param(0, marks=pytest.mark.slow), 2])
def test_its_messages_are_those_of_the_jit(level, tmp_path, monkeypatch):
    if level == 0:  # The first guess at the room for the code map is too low.
        monkeypatch.setattr(executable, "_MAP_BYTES_PER_LINE", 0)
        monkeypatch.setattr(executable, "_RUNTIME_MAP_BYTES", 8)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "é%s.c").write_text(PROGRAM)
    assert main(["-w", f"-O{level}", "--emit", "exe", "é%s.c", "-o", "p"]) == 0
    program = cipl.compile_source(PROGRAM, name="é%s.c", level=level)
    for input in "x", "0", "1", "2", "3", "4", "1002003":
        ran = subprocess.run(["./p"], input=input.encode(), capture_output=True, timeout=60)
        assert (ran.returncode, ran.stderr.decode()) == (70, str(program.run(input).fault))
    assert "in down at é%s.c:3, 1,002,003 times" in ran.stderr.decode()
