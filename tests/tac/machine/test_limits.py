"""Deep, long, endless and greedy programs, and many runs in one process."""

import gc
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from cipl.systems import system
from tests.tac.running import Tier, code, listing_of, program_of, run

SUM = """sum: brnz on, #0; return 0; on: sub $0, #0, 1; param $0; call sum, 1; pop $0
add $0, $0, #0; return $0; main: {}; scani $0; param $0; call sum, 1; pop $0; print $0"""
ENDLESS_LIST = code("L: mema $1, 2; mov $1[1], $0; mov $0, $1; jump L")
ENDLESS_CALLS = """f: brz done, #0; sub $0, #0, 1; param $0; call f, 1; param $0; call f, 1
done: return; main: param 99; call f, 1"""

as_file_and_listing = pytest.mark.parametrize("form", [str, listing_of])


def peak_bytes(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("start", "depth"), [("nop", 1_000_000), ("mov $0, $s", 50_000)])
def test_recursion_does_not_use_pythons_stack(start, depth):
    total = depth * (depth + 1) // 2 % 2**32
    assert run(code(SUM.format(start)), stdin=b"%d" % depth).output == b"%d" % total


def test_recursion_works_near_pythons_own_limit():
    def from_depth(depth):
        return from_depth(depth - 1) if depth else run(code(SUM.format("nop")), stdin=b"999")

    assert from_depth(sys.getrecursionlimit() - 200).output == b"499500"


@pytest.mark.parametrize("tier", [Tier.STEPPED, Tier.TRANSLATED])
@pytest.mark.parametrize(
    ("what", "expected"),
    [
        (code("f: call f"), "R012"),
        (code("L: push 1.5; add #0, #0, 1.0; mema $0, 60; push $0; jump L"), "R013"),
        (ENDLESS_LIST, "R013"),
        (listing_of(ENDLESS_LIST), "R013"),
        (code("mema $0, 1000000000"), "R013"),
        (".table\nint big[90000000]\n.code\nnop\n", "R013"),
    ],
    ids=["recursion", "stack", "list", "listing", "block", "table"],
)
@pytest.mark.slow
def test_endless_growth_is_a_fault(what, expected, tier):
    result = run(what, tier, memory=4 << 20)
    assert (result.status, result.fault.code) == (70, expected)


@pytest.mark.parametrize("tier", [Tier.STEPPED, Tier.TRANSLATED])
@pytest.mark.parametrize(
    "lines", ["L: jump L", ENDLESS_CALLS, "jump $pc"], ids=["loop", "calls", "computed"]
)
def test_the_time_limit_stops_loops_and_recursion(lines, tier):
    assert run(code(lines), tier, seconds=0.05).fault.code == "R014"


HOARD = "mema $2, 40; L: mema $1, 100000; {}; add $0, $0, 1; slt $3, $0, 40; brnz L, $3"


@as_file_and_listing
@pytest.mark.parametrize(("keep", "status"), [("mov $2[$0], $1", 70), ("nop", 0)])
def test_large_blocks_count_on_a_system_without_proc(form, keep, status, monkeypatch):
    def missing(path, *_, **__):
        raise FileNotFoundError(path)

    monkeypatch.setattr(system, "open", missing, raising=False)
    assert run(form(code(HOARD.format(keep))), memory=10 << 20).status == status


@pytest.mark.parametrize("tier", Tier)
def test_a_program_may_use_its_very_last_step(tier):
    text = code("mov $0, 20; L: sub $0, $0, 1; brnz L, $0; print $0")
    assert run(text, tier, steps=42, count=True) == (b"0", 0, None, [], 42)
    assert run(text, tier, steps=41).output == b""


@as_file_and_listing
@pytest.mark.slow
def test_memory_that_nothing_points_to_is_reclaimed(form):
    text = code("mov $0, 300; L: mema $1, 100000; sub $0, $0, 1; brnz L, $0; print $0")
    result, peak = peak_bytes(lambda: run(form(text)))
    assert result.output == b"0"
    assert peak < 30 << 20  # A tenth of what it allocates.


@pytest.mark.slow
def test_cycles_are_reclaimed_too():
    text = code("mov $0, 500; L: mema $1, 100000; mov *$1, $1; sub $0, $0, 1; brnz L, $0")
    result, peak = peak_bytes(lambda: run(text))
    assert (result.status, peak < 80 << 20) == (0, True)


def test_a_block_survives_behind_an_inner_pointer_or_a_number():
    text = code(
        """.table; int kept; .code; mema $0, 2; mov $0[1], 7; mov kept, $0
        mema $0, 2; mov $0[1], 8; add $3, $0, 2
        mov $0, 50; L: mema $1, 100000; sub $0, $0, 1; brnz L, $0
        mov $0, kept[1]; print $0; mov $0, $3[-1]; print $0"""
    )
    assert run(text).output == b"78"


@pytest.mark.slow
def test_addresses_are_used_again_once_they_run_out(monkeypatch):
    monkeypatch.setattr("cipl.tac.machine.heap.HEAP_END", 0xAAAAAAAA + 1000)
    text = code(
        """mema $2, 10; mov *$2, 5; mov $0, 9; L: mema $1, 300; mov $1[299], 1; sub $0, $0, 1
        brnz L, $0; mov $0, *$2; print $0; mema $1, 999; print $1"""
    )
    assert run(text).output == b"50x000000"


@as_file_and_listing
def test_a_long_list_is_dropped_on_a_small_stack(form):
    text = code(
        """mov $2, 200000; L: mema $1, 2; mov $1[1], $0; mov $0, $1; sub $2, $2, 1; brnz L, $2
        mov $0, 0; mov $1, 0; print $2"""
    )
    usual = threading.stack_size(256 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(run, form(text)).result().output == b"0"
    finally:
        threading.stack_size(usual)


def nested_loops(depth):
    heads = [f"L{at}: add $0, $0, 1" for at in range(depth)]
    tails = [
        f"add ${at + 1}, ${at + 1}, 1; seq $999, ${at + 1}, 1; brnz L{at}, $999"
        for at in range(depth)
    ]
    return [*heads, *reversed(tails)]


def nested_ifs(depth):
    heads = [f"slt $1, {at}, 150; brz E{at}, $1; add $0, $0, 1" for at in range(depth)]
    tails = [f"jump F{at}; E{at}: mul $0, $0, 3; F{at}: add $0, $0, {at}" for at in range(depth)]
    return [*heads, *reversed(tails)]


def else_if_chain(arms):
    arm = "seq $1, {0}, 777; brz N{0}, $1; mov $0, {0}; jump end; N{0}: nop"
    return [*map(arm.format, range(arms)), "end: nop"]


def shifting_types(count):
    moves = [f"mov ${at}, ${at + 1}" for at in range(count)]
    return [
        f"mov $1023, {count + 1}; L: nop",
        *moves,
        f"mov ${count}, 1.5; sub $1023, $1023, 1; brnz L, $1023",
    ]


@pytest.mark.parametrize(
    ("shape", "size"),
    [(nested_loops, 200), (nested_ifs, 200), (else_if_chain, 1000), (shifting_types, 200)],
)
def test_shapes_past_pythons_own_limits_translate(shape, size):
    program = program_of(code(";".join([*shape(size), "print $0"])))
    expected = run(program, Tier.STEPPED, count=True)
    assert expected.output not in (b"", b"0")
    assert run(program, count=True) == expected


@pytest.mark.slow
def test_many_runs_leave_nothing_behind():
    programs = [program_of(code(SUM.format(start))) for start in ("nop", "div $0, 1, 0")]

    def blocks_after(runs):
        for number in range(runs):
            run(programs[number % 2], stdin=b"300")
        gc.collect()
        sys._clear_type_cache()  # It keeps the names of attributes, up to a bound.
        return sys.getallocatedblocks()

    before = blocks_after(50)
    assert blocks_after(300) - before < 100
    assert gc.isenabled()


def test_runs_in_threads_do_not_disturb_one_another():
    program = program_of(code(SUM.format("nop")))
    patient = code("mov $0, 1000000; L: sub $0, $0, 1; brnz L, $0; print $0")
    with ThreadPoolExecutor(6) as pool:
        modest = pool.submit(run, patient, memory=1 << 20)
        greedy = pool.submit(run, listing_of(ENDLESS_LIST), memory=40 << 20)
        sums = list(pool.map(lambda n: run(program, stdin=b"%d" % n).output, range(0, 9000, 500)))
    assert sums == [b"%d" % (n * (n + 1) // 2) for n in range(0, 9000, 500)]
    assert (greedy.result().fault.code, modest.result().output) == ("R013", b"0")
    assert gc.isenabled()
