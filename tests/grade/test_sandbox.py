"""What a student's code can reach from the sandbox."""

import shutil
import socket
import sys
from pathlib import Path

import psutil
import pytest

import cipl
from cipl.grade.command import main
from cipl.grade.running import processes
from cipl.grade.running.endings import Bounds
from cipl.grade.running.sandbox import open_sandbox
from tests.grade.students import COMMAND, RIGHT, programs, reported, sandbox_if_any, student, write


@pytest.fixture
def run(tmp_path):
    """Runs a command both ways, so that the one without a sandbox shows that it could work."""
    if not sandbox_if_any():
        pytest.skip("bubblewrap does not work here")
    folder = write(tmp_path / "own", {"file": ""})

    def run(command, sandbox=None):
        bounds = (Bounds(60, 1 << 30, sandbox=each) for each in (None, sandbox or sandbox_if_any()))
        return [processes.run(command, folder, each, lambda: 0) for each in bounds]

    return run


def test_it_has_its_own_folder_and_nobody_elses(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PASSWORD", "1")
    write(tmp_path, {"other/work.c": ""})
    assert [each.status for each in run("cat file && touch new && mktemp -u")] == [0, 0]
    for path in tmp_path / "other/work.c", "../other/work.c", cipl.__file__, __file__:
        assert [each.status for each in run(f"cat '{path}'")] == [0, 1], path
    assert [each.status for each in run('test "$PASSWORD"')] == [0, 1]
    assert run("test -w /usr/bin || test -w / || test -w /dev")[1].status == 1


def test_what_is_private_is_hidden_even_among_the_systems_files(run):
    folder, file = Path("/usr/share"), Path(shutil.which("sleep"))
    endings = run(f'test "$(ls {folder})" || test -s {file}', open_sandbox([folder, file]))
    assert [each.status for each in endings] == [0, 1]


def test_it_has_no_network(run):
    with socket.create_server(("127.0.0.1", 0)) as server:
        call = f"import socket; socket.create_connection({server.getsockname()})"
        outside, inside = run(f'"{sys.executable}" -IS -c "{call}"')
    assert outside.status == 0
    assert b"ConnectionRefusedError" in inside.stderr


def test_no_process_outlives_its_run(run, tmp_path):
    mark = str(tmp_path / "stray")
    stray = f"setsid sh -c 'touch began; sleep 20; :' {mark} &"
    bounds = Bounds(60, 1 << 30, sandbox=sandbox_if_any())
    command = f"{stray} until test -e began; do sleep 0.01; done"
    assert processes.run(command, tmp_path, bounds, lambda: 0).status == 0
    assert [p for p in psutil.process_iter(["cmdline"]) if mark in (p.info["cmdline"] or ())] == []


def test_a_crash_is_a_crash_there_too(run):
    endings = run("exec sh -c 'kill -ABRT $$'")
    assert [(each.accident, each.stderr) for each in endings] == [("crashed with SIGABRT", b"")] * 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "score"),
    [([], 100), (["--no-sandbox"], 0), ([COMMAND], 0), ([COMMAND, "--sandbox"], 100)],
)
def test_it_is_the_default_where_commands_are_found(run, tmp_path, flags, score):
    tests = programs(tmp_path / "tests")
    student(tmp_path / "class" / "ana", f"if not os.path.exists({str(tests)!r}): exec({RIGHT!r})")
    places = "--class", tmp_path / "class", *flags, tests, "--report", tmp_path / "out"
    main([*map(str, places), "-j1"])
    assert reported(tmp_path / "out")["ana"]["score"] == score


def test_where_there_is_none_that_is_said_or_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    write(tmp_path, {"class/ana/notes.txt": ""})
    arguments = ["--class", str(tmp_path / "class"), str(programs(tmp_path / "tests")), "-j1"]
    assert main(arguments) == 1
    assert capsys.readouterr().err.count("There is no sandbox") == 1
    assert main([*arguments, "--sandbox"]) == 2
    assert "needs bubblewrap" in capsys.readouterr().err
