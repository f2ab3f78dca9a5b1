"""cipl installs and runs where native code is not to be had."""

import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

import cipl
from cipl.cli.command import main
from cipl.engines import availability, first_tier
from cipl.native.cpu import find_cpu
from cipl.native.loading import cache
from tests.running import ROOT, environment

PROGRAM = "int half(int x) { return x / 2; } int main() { write(?(half >> 84 : NIL)); return 3; }"
NOTE = "cipl: note: using the slower TAC machine, since native code "


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CIPL_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "p.c").write_text(PROGRAM)
    with open(os.devnull) as nothing:
        monkeypatch.setattr("sys.stdin", nothing)

        def run(*flags):
            availability._passes_self_test.cache_clear()  # as in a new process
            return main([*flags, "p.c"]), *capfd.readouterr()

        yield run
    availability._passes_self_test.cache_clear()


@pytest.fixture
def without_llvmlite(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("llvmlite")] + ["llvmlite"]:
        monkeypatch.setitem(sys.modules, name, None)
    find_cpu.cache_clear()
    yield
    find_cpu.cache_clear()


@pytest.mark.usefixtures("without_llvmlite")
class TestWithoutLlvmlite:
    def test_only_a_hot_run_tells_of_it_and_only_a_terminal(self, run, monkeypatch):
        note = NOTE + "needs the package llvmlite, which is not installed\n"
        assert run("--verify") == (3, "42", "")
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        assert (run(), run("--verify")) == ((3, "42", ""), (3, "42", note))
        monkeypatch.setattr(first_tier, "HOT_SECONDS", -1)
        assert run() == (3, "42", note)
        assert "moved to optimised TAC" in run("--time")[2]

    @pytest.mark.parametrize(
        "flags",
        ["--jit", "--cpu x86-64", *(f"--emit {k} -o p" for k in ("llvm", "asm", "obj", "exe"))],
    )
    def test_asking_for_native_code_says_why_not(self, run, flags):
        reason = "cipl: error: native code needs the package llvmlite, which is not installed\n"
        assert run(*flags.split()) == (2, "", reason)

    def test_the_api_uses_the_tac_machine_unless_asked_for_the_jit(self):
        program = cipl.compile_source(PROGRAM)
        assert program.run() == cipl.Result("42", 3)
        with pytest.raises(RuntimeError, match="llvmlite"):
            program.run(engine="jit")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ("", 3),
        ("--remarks", 3),
        ("--check --remarks", 0),
        ("--emit html", 0),
        ("--emit exe -o p", 2),
    ],
)
def test_no_module_needs_llvmlite_before_it_has_been_asked_for(run, flags, status):
    script = "import sys; sys.modules['llvmlite'] = None; import cipl.__main__"
    arguments = [sys.executable, "-c", script, *flags.split(), "p.c"]
    ran = subprocess.run(arguments, env=environment(), input=b"", capture_output=True)
    assert ran.returncode == status, ran.stderr


@pytest.fixture
def children(monkeypatch):
    """Has this system take the self-test, and lists the processes that are started."""
    monkeypatch.setattr(availability, "_UNPROVEN", {find_cpu().platform.system})
    started, real_run = [], subprocess.run
    monkeypatch.setattr(
        subprocess,
        "run",
        lambda command, **rest: started.append(command) or real_run(command, **rest),
    )
    return started


@pytest.mark.slow
def test_a_passed_self_test_is_remembered(run, children):
    assert run("--jit") == run("--jit") == (3, "42", "")
    assert len(children) == 1


def test_a_self_test_that_crashes_is_remembered_and_the_tac_machine_runs(
    run, children, tmp_path, monkeypatch
):
    (tmp_path / "sitecustomize.py").write_text("import os; os._exit(139)")
    monkeypatch.syspath_prepend(tmp_path)
    status, output, times = run("--time", "--verify")
    assert (status, output, "loading code" in times) == (3, "42", False)
    status, _, message = run("--jit")
    assert (status, "failed its self-test" in message, len(children)) == (2, True, 1)
    # Another version of cipl may have the repair, so it has its own trial.
    files = list(cache._compiler_files())
    monkeypatch.setattr(cache, "_compiler_files", lambda: files[1:])
    assert (run("--jit")[0], len(children)) == (2, 2)


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("win32", "AMD64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
        ("linux", "armv7l", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_llvmlite_is_required_only_where_it_has_a_wheel_and_is_used(system, machine, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    [marker] = [each.marker for each in map(Requirement, project["dependencies"]) if each.marker]
    for version in "3.11", "3.14":
        facts = {"sys_platform": system, "platform_machine": machine, "python_version": version}
        assert marker.evaluate(facts) == has_wheel


def test_the_manuals_install_without_llvmlite_names_all_the_rest():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    [line] = re.findall(
        r"--no-deps \. && pip install (.*)", (ROOT / "docs/platforms.md").read_text()
    )
    named = {Requirement(each).name for each in ["llvmlite", *line.split()]}
    assert named == {Requirement(each).name for each in project["dependencies"]}
