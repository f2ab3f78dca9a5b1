"""File names, which each system treats in its own way."""

import sys

import pytest

from tests.running import ROOT, command

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it is about Windows")


@on_windows
def test_windows_has_its_patterns_expanded(tmp_path):
    (folder := tmp_path / "class [1]").mkdir()
    for name, text in ("a.c", "int main() { return 0; }"), ("b.c", "int main() { x; }"):
        (folder / name).write_text(text)
    ran = command("--check", "class [1]\\*.c", "none?.c", cwd=tmp_path)
    assert b"cannot read none?.c" in ran.stderr
    assert b"checked 3 files: 1 passed, 1 with errors, 1 unreadable\n" in ran.stderr


@on_windows
def test_windows_says_that_it_has_no_executables(tmp_path):
    ran = command("--emit", "exe", ROOT / "examples/squares.c", "-o", tmp_path / "p.exe")
    assert (ran.returncode, b"not offered on Windows" in ran.stderr) == (2, True)


@on_windows
def test_the_tac_machine_counts_its_memory_without_proc(tmp_path):
    lines = "mov $0, 0; mema $2, 500; more:; mema $1, 100000; mov $2[$0], $1; add $0, $0, 1"
    lines = f".code; main:; {lines}; slt $3, $0, 500; brnz more, $3; println $0; "
    (tmp_path / "p.tac").write_text(lines.replace("; ", "\n"))
    ran = command("-w", "--max-memory", "50M", tmp_path / "p.tac")
    assert (ran.returncode, b"out of memory" in ran.stderr) == (70, True)


def test_a_program_and_its_cache_may_lie_under_any_name(tmp_path):
    (path := tmp_path / "João 日本.c").write_bytes(
        'int main() { writeln("é"); ?!(1 : NIL); }'.encode()
    )
    for is_compiled in True, False:
        ran = command(
            "--jit", "-w", "--time", path, env={"CIPL_CACHE_DIR": str(tmp_path / "caché λ")}
        )
        assert (ran.returncode, ran.stdout) == (70, "é\n".encode())
        assert "João 日本.c:1:".encode() in ran.stderr
        assert (b"front end" in ran.stderr) == is_compiled
