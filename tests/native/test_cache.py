import os
import subprocess

import pytest

from cipl.cli.command import main
from cipl.native.cpu import find_cpu
from cipl.native.loading import cache
from cipl.systems.platforms import Processor
from tests.running import COMMAND, command, environment

PROGRAM = "int main() {\n    int unused; int zero;\n    writeln(%d);\n    return 1 / zero;\n}\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CIPL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.c").write_text(PROGRAM % 1)
    return tmp_path / "cache"


@pytest.fixture
def run(folder, capfd, monkeypatch):
    """Gives the output, and whether the program had to be compiled."""
    with open(os.devnull) as nothing:
        monkeypatch.setattr("sys.stdin", nothing)

        def run(*flags):
            assert main(["--jit", "-O0", "--time", *flags, "p.c"]) == 70
            output, messages = capfd.readouterr()
            assert "p.c:2:9: warning" in messages
            assert "p.c:4:14: runtime error" in messages
            return output, "front end" in messages

        yield run


def test_a_second_run_needs_no_compiler_and_says_the_same(run, folder):
    assert [run(), run()] == [("1\n", True), ("1\n", False)]


@pytest.mark.posix
def test_only_its_owner_may_use_it(run, folder):
    run()
    assert [path.stat().st_mode & 0o777 for path in (folder, *folder.iterdir())] == [0o700, 0o600]


def test_the_key_holds_the_source_the_options_and_the_compiler(run, folder, monkeypatch):
    run()
    assert run("-O1") == run("--verify") == ("1\n", True)
    if find_cpu().platform.processor is Processor.X86_64:
        assert run("--cpu", "x86-64") == ("1\n", True)
    (folder.parent / "p.c").write_text(PROGRAM % 2)
    assert run() == ("2\n", True)
    files = list(cache._compiler_files())
    assert {"lists.ll", "pipeline.py", "kernels.py"} <= {os.path.basename(f) for f in files}
    monkeypatch.setattr(cache, "_compiler_files", lambda: files[1:])
    assert run() == ("2\n", True)


def test_no_cache_neither_writes_nor_reads(run, folder):
    run("--no-cache")
    assert not folder.exists()
    run()
    assert run("--no-cache") == ("1\n", True)


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-9], lambda data: data[:900] + b"?" + data[901:]]
)
def test_a_damaged_entry_is_made_again(run, folder, damage):
    run()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [run(), run()] == [("1\n", True), ("1\n", False)]


@pytest.mark.posix
def test_a_folder_that_others_can_write_is_not_trusted(run, folder):
    run()
    folder.chmod(0o777)
    assert run() == ("1\n", True)


def test_a_folder_that_cannot_be_made_changes_nothing(run, folder):
    folder.write_text("in the way")
    assert run() == run() == ("1\n", True)


def test_the_least_recently_used_entries_go_and_other_files_stay(run, folder, monkeypatch):
    run()
    (folder / "notes.txt").touch()
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    monkeypatch.setattr(cache, "MAX_ENTRIES", 1)
    run("-O1")
    assert len(list(folder.iterdir())) == 2
    assert [run("-O1"), run()] == [("1\n", False), ("1\n", True)]


def test_processes_may_fill_it_at_the_same_time(folder):
    arguments = [*COMMAND, "--jit", "-O0", "-w", "p.c"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "env": environment()}
    processes = [subprocess.Popen(arguments, **pipes) for _ in range(3)]
    assert [process.communicate(timeout=120)[0] for process in processes] == [b"1\n"] * 3
    assert len(list(folder.iterdir())) == 1
    traced = command("-O0", "-w", "p.c", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert b"cipl.native.loading.cache" in traced.stderr
    assert b"cipl.frontends" not in traced.stderr
