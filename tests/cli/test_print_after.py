"""`--print-after`, and what is said when a pass fails."""

from collections import Counter

import pytest

from cipl.cli.command import main
from cipl.passes.pipeline import Target, plan
from tests.ir.parser import parse_module
from tests.running import ROOT

PROGRAM = """\
int unchanged(int x) { return x; }
int main() {
    if (unchanged(1)) write(6 * 7);
    return 0;
}
"""


@pytest.fixture
def cipl(tmp_path, capfd):
    """Gives the exit status, standard output and standard error."""

    def cipl(flags, text=PROGRAM):
        (tmp_path / "test.c").write_text(text, encoding="utf-8")
        return main([*flags.split(), str(tmp_path / "test.c")]), *capfd.readouterr()

    return cipl


def test_all_shows_each_change_under_its_function_and_block(cipl):
    *_, messages = cipl("--emit tac --passes propagate_constants --print-after all")
    assert messages.partition("; after propagate_constants\n")[2].splitlines() == [
        "  ssa function @main() -> int {",
        "  then:",
        "-     %2: int = mul 6, 7",
        "-     write %2",
        "+     write 42",
        "",
        "; after expand_transforms (no change)",
    ]


def test_the_changes_lead_from_the_first_ir_to_the_last(cipl):
    text = (ROOT / "examples/statistics.c").read_text(encoding="utf-8")
    lines = Counter(filter(None, cipl("--emit ir", text)[1].splitlines()))
    _, last, messages = cipl("--emit ssa --print-after all", text)
    for line in messages.splitlines():
        lines[line[2:]] += {"+": 1, "-": -1}.get(line[:1], 0)
        assert lines[line[2:]] >= 0
    assert lines.total() == len(list(filter(None, last.splitlines())))
    assert messages.count("; after ") == len(plan(2, Target.NATIVE)) - 1


def test_a_named_pass_shows_the_whole_ir(cipl):
    *_, messages = cipl("--emit tac --print-after ssa")
    assert list(parse_module(messages).functions) == ["unchanged", "main"]


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--emit tac -O1 --print-after inline", "inline never ran: it needs -O2"),
        ("--emit tac -O0 --print-after ssa", "ssa never ran: it needs -O1"),
        ("--check --passes simplify --print-after inline", "inline never ran: name it in --passes"),
        (
            "--emit tac --print-after place_counts",
            "place_counts never ran: it is a pass for native code, and this is TAC",
        ),
        (
            "--emit ssa --print-after place_counts",
            "place_counts never ran: this output comes before it",
        ),
        ("--emit ir --print-after all", "no pass ran: this output comes before the passes"),
    ],
)
def test_a_pass_that_never_ran_is_named_with_the_reason(cipl, flags, note):
    status, _, messages = cipl(flags)
    assert (status, messages) == (0, f"; {note}\n")


def test_errors_in_the_program_are_reason_enough(cipl):
    status, _, messages = cipl("--check -Werror --print-after ssa", "int x; int main() {}")
    assert (status, " ran" in messages) == (1, False)


def test_an_exception_names_its_pass_and_how_to_see_the_traceback(cipl, monkeypatch):
    monkeypatch.setattr("cipl.passes.scalar.simplify.simplify", lambda module, target: 1 // 0)
    monkeypatch.delenv("CIPL_TRACEBACK", raising=False)
    status, _, messages = cipl("--emit tac --print-after inline")
    (message,) = messages.splitlines()
    assert status == 70
    assert "in the pass `simplify`: ZeroDivisionError" in message
    assert "CIPL_TRACEBACK=1" in message
    monkeypatch.setenv("CIPL_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        cipl("--emit tac")
