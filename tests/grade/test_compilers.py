"""Real compilers, as they are."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from cipl.grade.command import main
from cipl.grade.marks import grading
from cipl.grade.running import processes, scratch
from cipl.grade.running.compilers import Ready
from cipl.grade.running.endings import Bounds, Ending
from cipl.grade.running.patience import Patience
from tests.grade.students import COMMAND, RIGHT, programs, student, write
from tests.running import environment


@pytest.fixture
def grade(tmp_path, monkeypatch):
    """Gives the verdicts on at.c, one.c and two.c, and leaves the whole report in `.report`."""
    # Python under valgrind takes seconds.
    monkeypatch.setattr(grading.memory, "with_place_of_crash", lambda ready, result: result)

    def grade(habits, *flags, command=COMMAND, prepare=lambda folder: None):
        folder = student(tmp_path / "a student's work", habits)
        prepare(folder)
        before = contents(folder)
        places = programs(tmp_path / "tests"), "--folder", folder, "--report", tmp_path
        status = main([command, *map(str, places), "-j1", *flags])
        assert contents(folder) == before
        [grade.report] = json.loads((tmp_path / "report.json").read_text())["compilers"]
        verdicts = [each["verdict"] for each in grade.report["results"]]
        assert status == (verdicts != ["right"] * 3)
        return verdicts

    return grade


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def with_old_output(folder):
    (folder / "out").mkdir()
    (folder / "output.tac").write_text(".table\n.code\nmain:\nprintln 1\n")


HABITS = {
    "beside the source": "if valid: save(source[:-2] + '.tac')",
    "over an old file": RIGHT,
    "in a subfolder": "if valid: save('out/' + source + '.tac')",
    "in a new folder": "os.mkdir('new')\nif valid: save('new/a.TAC')",
    "with another extension": "if valid: save('a.txt')",
    "under a new name each time": "if valid: save(f'{time.time_ns()}.tac')",
    "among temporary files": f"{RIGHT}\nsave('code.tac', '.code\\nmain:\\nprint 0\\n')",
    "after a tree": "print('program\\n  main')\nif valid: print(tac)",
    "after a colour": "print('tree\\n\\x1b[0m', end=tac if valid else '')",
    "empty after an error": "save('output.tac', tac if valid else '')",
    "only begun after an error": "save('output.tac', tac if valid else '.table\\n.code\\n')",
    "disowned by the status": "save('output.tac')\nsys.exit(not valid)",
    "with status 1 for success": "save('output.tac')\nsys.exit(valid)",
    "wrecking its folder": f"os.rmdir('out')\nos.remove('compiler.py')\n{RIGHT}",
    "changing its own files": f"open('compiler.py', 'a').write('\\n1 / 0')\n{RIGHT}",
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.slow
def test_the_tac_is_found(grade, habit):
    assert grade(HABITS[habit], prepare=with_old_output) == ["right"] * 3


def test_the_command_can_name_the_output(grade):
    habits = "save('decoy.tac')\nif valid: save(sys.argv[2])"
    assert grade(habits, command=COMMAND + " {output}") == ["right"] * 3


def test_standard_output_can_be_chosen(grade):
    assert grade("save('decoy.tac')\nprint(tac if valid else 'error')", "--stdout") == ["right"] * 3


def test_the_command_may_redirect(grade):
    assert grade("if valid: print(tac)", command=COMMAND + " > {output}") == ["right"] * 3


def test_what_lies_outside_the_copy_is_still_found(grade):
    def prepare(folder):
        (folder / "env").mkdir()
        (folder / "env" / "pyvenv.cfg").touch()
        (folder / "env" / "tool").touch()

    habits = f"assert not os.path.exists('env')\nfor name in sys.argv[2:]: os.stat(name)\n{RIGHT}"
    assert grade(habits, command=COMMAND + " env/tool ../tests", prepare=prepare) == ["right"] * 3


@pytest.mark.posix
def test_nothing_is_written_through_a_link_and_circles_end(grade):
    def prepare(folder):
        (folder / "kept").write_text("mine")
        (folder / "output.tac").symlink_to(folder / "kept")
        (folder / "again").symlink_to(folder)
        (folder / "dangling").symlink_to("nowhere")
        (folder.parent / "secret").touch()
        (folder / "outside").symlink_to(folder.parent / "secret")
        os.mkfifo(folder / "pipe")

    assert (
        grade(f"assert not os.path.lexists('outside')\n{RIGHT}", prepare=prepare) == ["right"] * 3
    )


def test_a_build_runs_in_the_copy(grade):
    build = f"\"{sys.executable}\" -c \"open('built', 'w')\""
    assert grade(f"os.stat('built')\n{RIGHT}", "--build", build) == ["right"] * 3


def test_no_tac_is_a_rejection_and_its_message_is_shown(grade):
    habits = (
        "print('\\x1b[31mErro: linha 1\\x1b[0m')\nif valid and '2' not in numbers: save('a.tac')"
    )
    assert grade(habits) == ["right", "right", "rejected-valid"]
    assert "It printed:\n  Erro: linha 1\n" in grade.report["results"][2]["explanation"]


def test_tac_for_an_invalid_program_is_an_acceptance(grade):
    assert grade("save('a.tac')") == ["accepted-invalid", "right", "right"]
    assert grade.report["score"] == 66.7


def test_a_status_that_means_nothing_is_ignored(grade):
    assert grade("save('a.tac')\nsys.exit(len(text))") == ["accepted-invalid", "right", "right"]


def test_a_failure_of_the_grader_itself_costs_one_program(grade, monkeypatch):
    judge = grading.judge
    monkeypatch.delenv("CIPL_TRACEBACK", raising=False)
    monkeypatch.setattr(
        grading, "judge", lambda ready, case: 1 / 0 if case.error else judge(ready, case)
    )
    assert grade(RIGHT) == ["compiler-failed", "right", "right"]
    assert "cipl-grade failed on it" in grade.report["results"][0]["summary"]


def test_rejecting_everything_earns_nothing(grade):
    assert grade("") == ["right", "rejected-valid", "rejected-valid"]
    assert grade.report["score"] == 0


def test_fail_fast_stops_at_the_first_failure(grade, capsys):
    assert grade("save('a.tac')", "--fail-fast") == ["accepted-invalid"]
    assert "Stopped at the first failure" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("accident", "flags", "summary"),
    [
        pytest.param("os.abort()", (), "crashed with SIGABRT", marks=pytest.mark.posix),
        ("raise KeyError", (), "error that it did not catch"),
        ("kept = b'x' * (160 << 20); time.sleep(60)", ("--max-memory", "150M"), "memory limit"),
    ],
)
def test_an_accident_is_no_rejection(grade, accident, flags, summary):
    assert grade(f"{RIGHT}\nif not valid: {accident}", *flags) == [
        "compiler-failed",
        "right",
        "right",
    ]
    assert summary in grade.report["results"][0]["summary"]


@pytest.mark.posix
@pytest.mark.parametrize("then", ["", "; true", " | cat"])
def test_a_shells_notice_of_a_crash_is_not_the_compilers_word(grade, then):
    habits = f"{RIGHT}\nif not valid: os.kill(os.getpid(), 11)"
    assert grade(habits, command=COMMAND + then)[0] == "compiler-failed"
    explanation = grade.report["results"][0]["explanation"]
    assert "SIGSEGV" in explanation and "Segmentation" not in explanation


@pytest.mark.slow
@pytest.mark.posix
def test_folders_of_any_depth_and_mode_are_removed(grade, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    habits = f"{RIGHT}\nfor _ in range(2100): os.mkdir('deep'); os.chdir('deep')\nos.chmod('..', 0)"
    assert grade(habits) == ["right"] * 3
    assert list(temporary.iterdir()) == []


@pytest.mark.posix
def test_a_first_line_that_ends_in_cr_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write(programs(tmp_path), {"run": "#!/bin/sh\r\n"}))
    os.chmod("run", 0o755)
    assert main(["./run {source}", "good", "-j1"]) == 2
    assert "ends in CR" in capsys.readouterr().err


@pytest.mark.parametrize(
    "command", ["@./a {source}", "cd x && A=1 @./a < {source}", "echo {source}| @./a > b"]
)
def test_a_tool_goes_before_the_compilers_name(command):
    ready = Ready(Path(), command.replace("@", ""), Bounds(1, 1))
    assert ready.under("gdb").command == command.replace("@", "gdb ")


@pytest.mark.parametrize(
    ("times", "hangs", "may_hurry", "seconds"),
    [
        ([0.01] * 5, 2, True, 1),
        ([0.1] * 5, 2, True, 5),
        ([3] * 5, 2, True, 10),
        ([0.01] * 5, 1, True, 10),
        ([], 9, True, 10),
        ([0.01] * 5, 9, False, 10),
    ],
)
def test_only_a_quick_compiler_that_has_hung_gets_less_time(times, hangs, may_hurry, seconds):
    patience = Patience()
    for each in times:
        patience.note(Ending(0, b"", b""), each)
    for _ in range(hangs):
        patience.note(Ending(0, b"", b"", "did not end", timed_out=True), 10)
    assert patience.shortened(Bounds(10, 1, may_hurry=may_hurry)).seconds == seconds


def test_a_compiler_that_always_hangs_is_given_up(grade, monkeypatch):
    monkeypatch.setattr(grading, "MAX_HANGS", 2)
    assert grade("time.sleep(60)", "--timeout", "0.05") == ["compiler-failed"] * 2
    assert "hung on each" in grade.report["problem"]


@pytest.mark.parametrize("stream", ["sys.stdout", "sys.stderr", "open('log', 'w')"])
def test_a_flood_is_stopped(tmp_path, stream):
    flood = f"file = {stream}\nwhile True: file.write('x' * 50000); time.sleep(0.001)"
    folder = student(tmp_path / "a", flood)
    command, bounds = COMMAND.format(source="compiler.py"), Bounds(60, 1 << 30, 1 << 20)
    ending = processes.run(command, folder, bounds, lambda: scratch.size_of(folder))
    assert ending.accident == "was stopped after it had written 1 MiB"


def leaving_a_child(record, then):
    """The child writes its number to `record`, and sleeps."""
    child = (
        f"import os, time; open({str(record)!r}, 'a').write(f'{{os.getpid()}} '); time.sleep(99)"
    )
    return (
        f"import subprocess\nsubprocess.Popen([sys.executable, '-IS', '-c', {child!r}])\n"
        f"while not os.path.exists({str(record)!r}) or not os.path.getsize({str(record)!r}):\n"
        f"    time.sleep(0.01)\n{then}"
    )


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("then", ["", "print('x' * 2000, flush=True); time.sleep(60)"])
def test_the_whole_process_group_is_ended(tmp_path, then):
    folder = student(tmp_path / "a", leaving_a_child(tmp_path / "pids", then))
    bounds = Bounds(60, 1 << 30, 1000)
    processes.run(COMMAND.format(source="compiler.py"), folder, bounds, lambda: 0)
    eventually(lambda: has_ended((tmp_path / "pids").read_text()))


@pytest.mark.slow
@pytest.mark.posix
@pytest.mark.parametrize("jobs", ["-j1", "-j2"])
def test_being_stopped_leaves_no_process_and_no_copy(tmp_path, jobs):
    record, temporary = tmp_path / "pids", tmp_path / "temporary"
    temporary.mkdir()
    folder = student(
        tmp_path / "a", f"if not valid: exec({leaving_a_child(record, 'time.sleep(99)')!r})"
    )
    arguments = COMMAND, programs(tmp_path / "tests"), jobs, "--timeout", "99"
    with subprocess.Popen(
        [sys.executable, "-m", "cipl.grade", *arguments],
        cwd=folder,
        env=environment(TMPDIR=str(temporary)),
        stderr=subprocess.PIPE,
    ) as process:
        eventually(lambda: record.exists() and record.read_text())
        process.send_signal(signal.SIGTERM)
        assert (process.wait(60), process.stderr.read()) == (130, b"")
    eventually(lambda: has_ended(record.read_text()))
    assert list(temporary.iterdir()) == []


@pytest.mark.slow
def test_workers_give_the_same_answers_and_one_may_die(grade):
    workers = "(p for p in psutil.Process().parents() if 'spawn_main' in str(p.cmdline()))"
    kill = f"import psutil; next({workers}).kill()"
    command = COMMAND.replace(" -I -S", "")
    verdicts = grade(f"{RIGHT}\nif numbers == ['1']: {kill}", "-j2", command=command)
    assert verdicts == ["right", "compiler-failed", "right"]


def test_names_stay_data(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(student(tmp_path / "a"))
    name = "it's $(exit 3) & `x` %PATH% [red]é.c"
    (tmp_path / name).write_text("int main() { writeln(1); writeln(1 + 1); return 0; }")
    assert main([COMMAND, str(tmp_path / name)]) == 1
    assert f"{name}: wrong output" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name the command"),
        (["./tradutor"], "needs {source}"),
        (["./missing {source}", "."], "there is no program"),
        (["no-such-program {source}", "."], "no-such-program"),
        pytest.param(["good/one.c {source}", "."], "chmod +x", marks=pytest.mark.posix),
        ([COMMAND, "missing.c"], "cannot read missing.c"),
        ([COMMAND, "empty"], "holds no program"),
        ([COMMAND, ".", "--folder", "missing"], "does not exist"),
        ([COMMAND, ".", "--build", "exit 3"], "the build failed with status 3"),
        ([COMMAND, ".", "--report", "good/one.c"], "cannot make"),
        ([COMMAND, ".", "--random", "1"], "either --random"),
        ([COMMAND, "--random", "0"], "not a positive"),
        ([COMMAND, "--seed", "1"], "needs --random"),
        ([COMMAND + " {output}", "--stdout"], "either --stdout"),
        ([COMMAND, "--export", "out"], "runs no compiler"),
        (["--compare", "good/one.c", "missing.tac"], "cannot read missing.tac"),
        (["--compare", "a.tac", "good/one.c"], "the program first"),
    ],
)
def test_wrong_usage_has_status_2(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(programs(tmp_path))
    (tmp_path / "empty").mkdir()
    try:
        status = main([*arguments, "-j1"])
    except SystemExit as exit:
        status = exit.code
    assert status == 2
    assert message in capsys.readouterr().err


def test_a_huge_folder_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(programs(tmp_path))
    monkeypatch.setattr(scratch, "MAX_FILES", 2)
    assert main([COMMAND, "good/one.c"]) == 2
    assert "too large to copy" in capsys.readouterr().err
