"""The flags of `cipl`, and what goes to which stream."""

import codecs
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from llvmlite import binding

import cipl
from cipl.cli.command import main
from cipl.ir.analyses.verifier import verify
from tests.ir.parser import parse_module
from tests.running import ENGINES, command, hear_ctrl_c, interrupted_once_stuck

GOOD = """int twice(int x) { return 2 * x; }
int show(int x) { writeln(x); return x; }
int main() {
    int n; int list l;
    for (n = 3; n > 0; n = n - 1) l = n : l;
    l = twice >> twice >> l;
    write("ação ");
    show >> l;
    return 3;
}
"""
PRINTED = "ação 4\n8\n12\n"
BAD = "int main() {\n    return missing;\n}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.c").write_text(GOOD, encoding="utf-8")
    Path("bad.c").write_text(BAD)
    Path("warned.c").write_text("int main() { int unused; int zero; return zero; }")


@pytest.fixture
def cli(capfd, monkeypatch):
    def cli(*arguments):
        try:
            status = main(arguments)
        except SystemExit as ending:
            status = ending.code
        return status, *capfd.readouterr()

    with open(os.devnull) as nothing:
        monkeypatch.setattr("sys.stdin", nothing)
        yield cli


@pytest.mark.parametrize("flags", [[], ["--jit"], ["--interpret"], ["-O0"], ["--passes", "ssa"]])
def test_a_run_gives_the_programs_output_and_status_alone(cli, flags):
    assert cli(*flags, "good.c") == (3, PRINTED, "")


def test_the_source_may_come_from_standard_input():
    ran = command("-", input=GOOD.encode(), env={"LC_ALL": "C", "PYTHONUTF8": "0"})
    assert (ran.returncode, ran.stdout.decode(), ran.stderr) == (3, PRINTED, b"")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + GOOD.replace("\n", "\r\n").encode(),
        GOOD.replace("\n", "\r").encode("utf-16"),
        codecs.BOM_UTF16_BE + GOOD.encode("utf-16-be"),
        GOOD.replace("    ", "\xa0 ").encode("cp1252") + b"\x1a",
        GOOD.rstrip().encode(),
    ],
    ids=range(5),
)
def test_a_file_as_people_save_it_runs_the_same(cli, saved, engine):
    Path("lição.txt").write_bytes(saved)
    assert cli(f"--{engine}", "lição.txt") == (3, PRINTED, "")


def test_version_and_help_go_to_standard_output(cli):
    assert cli("--version") == (0, f"cipl {cipl.__version__}\n", "")
    assert "--emit KIND" in cli("--help")[1]


@pytest.mark.parametrize("kind", ["ir", "ssa"])
def test_emitted_ir_reads_back(cli, kind):
    module = parse_module(cli("--emit", kind, "-O0", "good.c")[1])
    verify(module)
    assert any(block.phis for block in module.functions["main"].blocks) == (kind == "ssa")


def test_emitted_llvm_is_a_whole_module(cli):
    binding.parse_assembly(cli("--emit", "llvm", "good.c")[1]).verify()


def test_emitted_tac_runs_as_a_file(cli):
    assert cli("--emit", "tac", "good.c", "-o", "good.tac") == (0, "", "")
    assert cli("good.tac") == (0, PRINTED, "")
    assert cli("--check", "good.tac") == (0, "", "")


def test_the_cfg_shows_each_edge(cli):
    assert "loop -> body (true), endloop (false)" in cli("--emit", "cfg", "-O0", "good.c")[1]
    assert cli("--emit", "cfg", "--format", "dot", "good.c")[1].startswith("digraph")


@pytest.mark.posix
@pytest.mark.skipif(not shutil.which("cc"), reason="there is no cc to link with")
@pytest.mark.parametrize("given", [b"4", b"0", b"3,5", b"%s%n", b""])
@pytest.mark.slow
def test_an_executable_behaves_as_the_jit_does(cli, given):
    Path("100%s.c").write_text("int main() { int n; write(1); read(n); return 12 / n; } // %d\n")
    assert cli("--emit", "exe", "-o", "program", "100%s.c") == (0, "", "")
    alone = subprocess.run(["./program"], input=given, capture_output=True, env={}, timeout=60)
    jit = command("100%s.c", input=given)
    assert alone.returncode == jit.returncode == (3 if given == b"4" else 70)
    assert (alone.stdout, alone.stderr) == (jit.stdout, jit.stderr)


@pytest.mark.posix
@pytest.mark.skipif(not shutil.which("cc"), reason="there is no cc to link with")
@pytest.mark.slow
def test_ctrl_c_stops_an_executable_whose_output_nobody_reads(cli):
    Path("chatty.c").write_text("int main() { for (;;) writeln(1); }")
    assert cli("-w", "--emit", "exe", "-o", "program", "chatty.c") == (0, "", "")
    with subprocess.Popen(["./program"], stdout=subprocess.PIPE, preexec_fn=hear_ctrl_c) as process:
        assert interrupted_once_stuck(process) == 130


@pytest.mark.posix
def test_an_executable_needs_a_c_compiler_and_an_object_does_not(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CC", raising=False)
    status, _, message = cli("--emit", "exe", "-o", "program", "good.c")
    assert (status, "needs a C compiler" in message) == (2, True)
    assert cli("--emit", "obj", "-o", "good.o", "good.c") == (0, "", "")
    assert Path("good.o").read_bytes().startswith((b"\x7fELF", b"\xcf\xfa\xed\xfe"))  # or Mach-O


@pytest.mark.parametrize("flags", [[], ["--interpret"], ["--emit", "tac"], ["--check"]])
def test_a_compile_error_gives_status_1_and_no_code(cli, flags):
    status, output, messages = cli(*flags, "bad.c")
    assert (status, output) == (1, "")
    assert messages.startswith("bad.c:2:12: error: ")


@pytest.mark.parametrize("flags", [[], ["--interpret"], ["--emit", "exe", "-o", "program"]])
def test_a_file_with_nothing_to_run_compiles_but_does_not_run(cli, flags):
    Path("library.ccc").write_text("def show(int n) { print n; }")
    assert cli("--emit", "tac", "library.ccc")[0] == cli("--check", "library.ccc")[0] == 0
    status, _, message = cli("-w", *flags, "library.ccc")
    assert (status, "`main`" in message) == (1, True)
    assert cipl.compile_source("", language="ccc").run().fault.severity == "error"


@pytest.mark.parametrize("kind", ["tokens", "ast", "symbols"])
def test_the_early_stages_show_what_was_understood(cli, kind):
    status, output, messages = cli("--emit", kind, "--format", "json", "bad.c")
    assert (status, "main" in json.dumps(json.loads(output))) == (1, True)
    assert json.loads(messages)[0]["span"]["line"] == 2


@pytest.mark.parametrize("kind", ["tac", "ast"])
def test_a_failed_compile_leaves_the_output_file(cli, kind):
    Path("out").write_text("before")
    assert cli("--emit", kind, "-o", "out", "bad.c")[0] == 1
    assert Path("out").read_text() == "before"


def test_the_source_is_never_overwritten(cli):
    os.link("good.c", "alias")
    for output in "./good.c", "alias":
        assert cli("--emit", "tac", "-o", output, "good.c")[0] == 2
    assert Path("good.c").read_text(encoding="utf-8") == GOOD


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["missing.c"], 2, "no such file"),
        (["."], 2, "it is a folder"),
        (["binary.c"], 2, "binary file"),
        pytest.param(["/dev/zero"], 2, "16 MiB", marks=pytest.mark.posix),
        (["empty.c"], 1, "empty"),
        (["good.c", "bad.c"], 2, "only --check"),
        (["good.c", "-o", "x"], 2, "--emit exe"),
        (["good.c", "--emit", "exe"], 2, "-o NAME"),
        (["good.c", "--emit", "tac", "-o", "no/where"], 2, "cannot write no/where"),
        pytest.param(
            ["good.c", "--emit", "tac", "-o", "/dev/full"],
            2,
            "no space left",
            marks=pytest.mark.linux,
        ),
        (["good.c", "--emit", "tac", "--format", "dot"], 2, "goes with --emit ast, cfg"),
        (["good.c", "--emit", "vm"], 2, "C-IPL has no --emit vm"),
        (["good.c", "--jit", "--stats"], 2, "--interpret"),
        (["--explain", "Z999"], 2, "no diagnostic"),
    ],
)
def test_a_bad_file_or_request_gets_one_clear_line(cli, arguments, status, words):
    Path("binary.c").write_bytes(b"\x7fELF\0\0")
    Path("empty.c").touch()
    given, output, message = cli(*arguments)
    assert (given, output, message.count("\n")) == (status, "", 1)
    assert words in message


@pytest.mark.parametrize(
    "flags",
    [["-O3"], ["--passes", "magic"], ["--cpu", "z80"], ["--timeout", "0"], ["--max-memory", "a"]],
)
def test_a_bad_value_is_wrong_usage(cli, flags):
    assert cli(*flags, "good.c")[:2] == (2, "")


def test_checking_goes_on_after_a_bad_file_and_ends_with_a_count(cli):
    status, output, messages = cli("--check", "bad.c", "missing.c", "good.c")
    assert (status, output) == (2, "")
    assert messages.endswith("checked 3 files: 1 passed, 1 with errors, 1 unreadable\n")
    status, output, _ = cli("--check", "--format", "json", "good.c", "bad.c", "warned.c")
    assert (status, [each["file"] for each in json.loads(output)]) == (1, ["bad.c", "warned.c"])


def test_warnings_can_be_silenced_widened_or_made_errors(cli):
    counts = [cli(*flags, "warned.c")[2].count("warning:") for flags in (["-w"], [], ["-Wall"])]
    assert counts == [0, 1, 2]
    assert cli("-Werror", "warned.c")[0] == 1
    pages = [cli("--emit", "html", flag, "warned.c")[1] for flag in ("-w", "-Wall")]
    assert ["never used" in page for page in pages] == [False, True]


def test_colour_is_off_unless_asked_for(cli):
    assert "\x1b" not in cli("bad.c")[2]
    assert "\x1b[" in cli("--color", "always", "bad.c")[2]


def test_remarks_say_what_became_of_each_map(cli):
    remarks = [line for line in cli("--remarks", "good.c")[2].splitlines() if "remark:" in line]
    first, second = (" ".join(r for r in remarks if r.startswith(f"good.c:{n}:")) for n in (6, 8))
    assert re.search(r"remark: fused[^;]*; vectorised[^;]*; done in place", first)
    assert "`show` prints" in second


def test_the_optimisers_work_is_shown_on_standard_error(cli):
    status, output, messages = cli("--time", "--print-after", "ssa", "good.c")
    assert (status, output) == (3, PRINTED)
    assert messages.startswith("; after ssa\n")
    assert messages.splitlines()[-1].startswith("execution ")


def test_tac_never_loads_llvm():
    imports = command("--emit", "tac", "good.c", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert b"cipl.tac.emitter" in imports
    assert b"llvmlite" not in imports


@pytest.mark.parametrize(
    "kind", ["tac", "ssa", "llvm", pytest.param("obj", marks=pytest.mark.posix)]
)
@pytest.mark.slow
def test_output_does_not_depend_on_the_hash_seed(kind):
    source = Path(__file__).parent.parent / "cases" / "c-ipl" / "every_length.c"
    first, second = (command("--emit", kind, source, env={"PYTHONHASHSEED": s}) for s in "12")
    assert first.stdout == second.stdout != b""


def test_an_exception_is_reported_as_a_bug_with_its_phase(cli, monkeypatch):
    monkeypatch.delenv("CIPL_TRACEBACK", raising=False)
    monkeypatch.setattr("cipl.tac.emitter.emit_tac", lambda *_: 1 / 0)
    status, _, message = cli("--emit", "tac", "good.c")
    assert (status, "internal error in the phase `TAC`" in message) == (70, True)
