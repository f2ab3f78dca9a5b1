"""Warnings and faults, what differs from the reference, and the tables of a listing."""

import io

import pytest

from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.base.source import Span
from cipl.tac.listing import Trap
from cipl.tac.machine import run_listing
from cipl.tac.machine.stops import CompilerBug
from tests.tac.running import Tier, code, listing_of, run

every_tier = pytest.mark.parametrize("tier", Tier)


@every_tier
@pytest.mark.parametrize(
    ("lines", "expected", "words"),
    [
        ("div $0, 1, $1", "R001", "division by zero"),
        ("mod $0, 1, 0", "R001", "division by zero"),
        ("div $0, 'a', '\\0'", "R001", "division by zero"),
        ("div $0, -2147483648, -1", "R002", "does not fit"),
        ("mod $0, -2147483648, -1", "R002", "does not fit"),
        ("mema $0, 0; mov $1, *$0", "T301", "null"),
        ("mema $0, 2; mov $1, $0[2]", "T301", "no cell at 0xaaaaaaac"),
        ("mema $0, 2; mov $1, -1; mov $0[$1], 1", "T301", "no cell at 0xaaaaaaa9"),
        ("mema $0, 2; memf $0; mov $0[1], 1", "T301", "freed"),
        ("pop $0", "T302", "empty"),
        ("push 1; print #1", "T303", "#1"),
        ("f: push 1; call f, 2", "T304", "count of 2"),
        ("jump 77", "T306", "0x00004d"),
        ("print $1026", "T307", "$1026"),
    ],
)
def test_a_fault_comes_after_the_output_so_far_and_names_its_line(lines, expected, words, tier):
    text = code(f"print 1; {lines}")
    result = run(text, tier)
    assert (result.output, result.status, result.fault.code) == (b"1", 70, expected)
    assert result.fault.span.line == text.count("\n")
    assert words in result.fault.message


@every_tier
@pytest.mark.parametrize("depth", [3, 5000])
def test_a_fault_lists_the_calls_in_progress(depth, tier):
    lines = "g: div $0, 1, 0; return; f: brnz on, #0; call g; on: sub $0, #0, 1; param $0"
    fault = run(code(f"{lines}; call f, 1; return; main: param {depth}; call f, 1"), tier).fault
    assert fault.span.line == 2
    assert [(note.span.line, note.message) for note in fault.notes] == [
        (5, "called from here"),
        (8, f"called from here, {depth:,} times"),
        (11, "called from here"),
    ]
    assert [call[:3] for call in fault.calls] == [
        ("g", 2, 1),
        ("f", 5, 1),
        ("f", 8, depth),
        ("main", 11, 1),
    ]


@every_tier
def test_a_return_from_main_ends_the_program_with_a_warning(tier):
    result = run(code("main: print 1; return 3; print 2"), tier)
    [warning] = result.warnings
    assert (result.output, result.status, warning.code, warning.span.line) == (b"1", 0, "T305", 3)
    assert (warning.severity.value, "jump end" in warning.hint) == ("warning", True)


@every_tier
@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("fault: the list is empty", "the list is empty"),
        ("fault: index $0 is out of range for size n (source line 7)", "index -4 is out"),
        ("fault: index nobody is out of range for size n", None),
        ("fault: mine", None),
        ("exit status 3", None),
    ],
)
def test_a_saved_file_knows_a_trap_by_its_comment(comment, message, tier):
    text = code(f".table; int n; .code; mov $0, -4; jump cipl_end // {comment}; cipl_end: nop")
    result = run(text, tier)
    assert result.status == (70 if message else 0)
    assert message is None or result.fault.message.startswith(message)


@every_tier
def test_an_instruction_warns_once_and_converts_as_the_reference_does(tier):
    result = run(
        code("L: add $1, $1, 2.9; add $0, $0, 1; slt $2, $0, 50; brnz L, $2; print $1"), tier
    )
    assert result.output == b"100"
    assert [(warning.code, warning.span.line) for warning in result.warnings] == [("T201", 2)]


@every_tier
@pytest.mark.parametrize(
    ("lines", "output"),
    [
        ("mov $0, L; jump $0; print 1; L: print 2", b"2"),
        ("mov $0, L; brz $0, 1; print 1; brnz $0, 1; print 2; L: print 3", b"13"),
        ("f: return #0; main: mov $0, f; param 4; call $0, 1; pop $0; print $0", b"4"),
        ("nop; print $pc", b"0x000001"),
        ("f: print $ra; jump $ra; main: call f; print 5", b"0x0000035"),
        ("add $0, $pc, 3; jump $0; print 1; print 2", b"2"),
        (".table; int v[2]; .code; mov v, 6; push v; pop $0; print $0", b"6"),
        ("scani $0; scani $1; scanf $2; print $0; print $1; print $2", b"000"),
        ("div $0, 0.0, 0.0; minus $1, $0; seq $2, $0, $1; print $2", b"0"),
    ],
)
def test_what_the_reference_gets_wrong_follows_its_manual(lines, output, tier):
    result = run(code(lines), tier)
    assert (result.output, result.status) == (output, 0)


def test_a_seed_fixes_rand():
    text = code("rand $0; println $0; rand $0; println $0")
    first, second = map(int, run(text, seed=7).output.split())
    assert first != second
    assert run(text, Tier.STEPPED, seed=7).output == b"%d\n%d\n" % (first, second)
    assert run(text, seed=8).output != run(text, seed=7).output


@every_tier
def test_a_listing_exits_with_the_low_bits_of_its_operand(tier):
    listing = listing_of(code("mov $0, -1; add $0, $0, 259; print 1; print 2"), exits={5: "$0"})
    assert run(listing, tier)[:2] == (b"1", 2)


@every_tier
def test_a_trap_in_a_support_routine_belongs_to_the_call(tier):
    text = code(
        "inner: jump end; outer: param #0; call inner, 1; main: param -4; call outer, 1; end: nop"
    )
    trap, span = Trap(Fault.INDEX_OUT_OF_RANGE, {"index": "#0", "size": "3"}), Span(9, 2, 9, 5)
    result = run(listing_of(text, traps={2: trap}, spans={6: span}), tier)
    assert (result.status, result.fault._replace(calls=())) == (
        70,
        trap.fault.at(span, index=-4, size=3),
    )


@every_tier
def test_a_listing_prints_every_nan_alike(tier):
    listing = listing_of(code("div $0, 0.0, 0.0; print $0; minus $0, $0; print $0"))
    assert run(listing, tier).output == b"nannan"


@every_tier
@pytest.mark.parametrize("size", [-1, 0, 2**31 - 1])
def test_a_failed_mema_in_a_listing_is_out_of_memory(size, tier):
    assert run(listing_of(code(f"mema $0, {size}")), tier).fault.code == "R013"


@every_tier
@pytest.mark.parametrize("lines", ["mema $0, 1; mov $1, *$0; add $1, $1, 1", "pop $0"])
def test_a_listing_that_breaks_a_rule_is_a_bug_of_the_compiler(lines, tier):
    with pytest.raises(CompilerBug, match="of the TAC"):
        run(listing_of(code(lines)), tier)


def test_a_malformed_listing_is_a_bug_of_the_compiler():
    with pytest.raises(CompilerBug, match="line 2"):
        run_listing(listing_of(code("frob")), io.BytesIO(), io.BytesIO(), Limits())
