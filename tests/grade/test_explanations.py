"""`--compare`: verdicts on TAC, and what is said about each."""

import subprocess
import sys

import pytest

from cipl.grade.command import main
from cipl.grade.judging import comparing
from cipl.grade.programs.cases import Sample, solve
from cipl.grade.running.endings import Bounds
from tests.running import environment

PROGRAM = """int both(int a) { return a && 1; }
int main() {
    int n;
    read(n);
    writeln(1);
    writeln(both(n));
    return 0;
}
"""
WITH_AND = """.code
both:
and $0, #0, 1
return $0
show:
println #0
return
main:
scani $0
mov $5, 99
println 1
param $0
call both, 1
pop $1
param $1
call show, 1
"""


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def compare(tac, program=PROGRAM):
        (tmp_path / "p.c").write_text(program)
        (tmp_path / "p.in").write_text("256\n")
        (tmp_path / "t.tac").write_bytes(tac.encode())
        status = main(["--compare", "p.c", "t.tac"])
        printed = capsys.readouterr().out
        assert status == (printed != "p.c: right\n")
        return printed

    return compare


def code(*lines):
    return ".code\nmain:\n" + "".join(f"{line}\n" for line in lines)


def test_a_wrong_value_is_followed_back_through_calls(compare):
    printed = compare(WITH_AND)
    assert printed.startswith("p.c: wrong output\n")
    assert printed[printed.index("Its input") :] == (
        """Its input is: 256

Line 2 of the output differs:
  expected  "1\\n"
  got       "0\\n"

This line of p.c should print it:
      6 | writeln(both(n));

This line of the TAC printed it:
      6 | println #0
     16 | call show, 1                 in this call

These instructions computed the value:
      9 | scani $0                     = 256
     12 | param $0
      3 | and $0, #0, 1                = 0
      4 | return $0
     14 | pop $1                       = 0
     15 | param $1
      6 | println #0

"""
    )


@pytest.mark.parametrize(
    ("tac", "verdict", "detail"),
    [
        (code("println 1", "println 1"), "right", ""),
        (code("println 1", "chtoint $0, '\\1'", "println 1"), "right", ""),
        (code("println 1"), "wrong output", "ended without printing it"),
        (code("println 1", "println 1", "print 7"), "wrong output", "5 | print 7"),
        (code("println 1", "print 1", "print 0", "println"), "wrong output", "5 | print 0"),
        (code("println 1", "frob $0"), "malformed TAC", "t.tac:4:1: error"),
        ("\0", "malformed TAC", "binary file"),
        ("println 1\n", "malformed TAC", "error"),
        (code("println 1", "mov $1, 0", "div $0, 1, $1"), "the TAC faulted", "4 | mov $1, 0 "),
        (code("println 1", "again:", "brz again, $0"), "the TAC faulted", "keeps coming to"),
        (code("again:", "println 1", "jump again"), "the TAC faulted", "Line 3 of the output"),
        (code("call main, 0"), "the TAC faulted", "5 | writeln(1);"),
        (code("println 1", "println 1")[:-1], "right here, but", "[T101]"),
        (code("println 1", "println 1", "add $0, 1, 0.5"), "right here, but", "[T201]"),
        (code("println 1", "println 1", "return 0"), "right here, but", "[T305]"),
        (code("println 1", "add $0, 1, 0.5", "println 5"), "wrong output", "[T201]"),
        (code("println 1", "println $7"), "wrong output", "nothing in `main` writes it"),
    ],
)
def test_verdict(compare, tac, verdict, detail):
    printed = compare(tac)
    assert printed.startswith(f"p.c: {verdict}")
    assert detail in printed


def test_a_number_that_is_too_short_is_blamed_and_not_its_line_end(compare):
    printed = compare(code("print 1", "println"), "int main() { writeln(12); return 0; }")
    assert "printed it:\n      3 | print 1\n" in printed


def test_a_value_is_followed_through_memory_and_branches(compare):
    lines = "mema $0, 2", "slt $1, 2, 1", "brz no, $1", "nop", "no:", "mov $2, 0"
    printed = compare(code(*lines, "mov $0[1], $2", "mov $3, $0[1]", "println $3"))
    assert (
        "slt $1, 2, 1                 = 0\n      5 | brz no, $1                   jumped" in printed
    )
    assert "mema" not in printed


def test_tac_for_an_invalid_program_is_wrong(compare):
    printed = compare(code("nop"), "int main() { return n; }")
    assert "accepted an invalid program" in printed
    assert "`n` is not declared" in printed


@pytest.mark.parametrize("tac", ["", ".table\n.code\n"])
def test_a_file_without_code_is_a_rejection(compare, tac):
    assert compare(tac, "int main() { return n; }") == "p.c: right\n"
    assert compare(tac).startswith("p.c: rejected a valid program")


def test_nothing_is_asked_after_the_programs_own_fault(compare):
    program = "int main() { int n; n = 0; writeln(1); writeln(1 / n); return 0; }"
    assert compare(code("println 1", "println 0"), program) == "p.c: right\n"
    assert "wrong output" in compare(code("println 2"), program)


def test_output_cannot_steer_the_terminal(compare):
    assert "\x1b" not in compare(code("inttoch $0, 27", "print $0 // \x1b[2J"))


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        (("push a", "pop $0", "println 1", "println 1"), "right\n"),
        (("println 1", "println 1", "jump end", "mov a, 2", "end:", "nop"), "right\n"),
        (("push a", "pop $0", "println $0", "println 1"), "right here, but"),
        (("mov a, 1", "println a", "println 1"), "right here, but"),
    ],
)
def test_a_difference_of_the_reference_counts_only_if_the_run_depends_on_it(
    compare, lines, verdict
):
    assert compare(".table\nint a[2] = {1, 2}\n" + code(*lines)).startswith(f"p.c: {verdict}")


@pytest.mark.parametrize(
    "line",
    ["{}", "print {}", "print 1 {}", "println 5 // {}", "div $0, 1, $1 // {}", "{}: {}: nop"],
)
def test_a_huge_line_is_cut_everywhere(line):
    tac = code(line.replace("{}", "x" * 100_000)).encode()
    result = comparing.compare(
        solve(Sample("a.c", "", PROGRAM, b"256")), "a", tac, Bounds(60, 1 << 30)
    )
    assert not result.is_right
    assert len(str(result)) < 4000


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_program_and_its_tac_may_be_in_windows_1252(tmp_path, encoding):
    program = 'int main() { writeln("é"); return 0; }'
    (tmp_path / "a.c").write_bytes(program.encode("cp1252"))
    prints = (f"inttoch $0, {byte}\nprint $0" for byte in "é".encode(encoding))
    (tmp_path / "a.tac").write_text(code(*prints, "println"))
    assert main(["--compare", str(tmp_path / "a.c"), str(tmp_path / "a.tac")]) == 0


def test_comparing_imports_nothing_that_a_browser_lacks():
    absent = ["psutil", "llvmlite", "subprocess", "multiprocessing", "threading", "rich"]
    script = f"""import sys
sys.modules.update(dict.fromkeys({absent}))
from cipl.grade.judging.comparing import Bounds, Sample, compare
from cipl.grade.programs.reviewing import solve_and_review
case, _ = solve_and_review(Sample("a.c", "", {PROGRAM!r}, b"256"))
print(compare(case, "a.tac", {WITH_AND.encode()!r}, Bounds(60, 1 << 30)).explanation)
del sys.modules["threading"]"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment())
    assert (ran.stderr, b"and $0, #0, 1" in ran.stdout) == (b"", True)
