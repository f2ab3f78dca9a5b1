"""The native list layout: sharing, reclaiming, and what a list costs."""

import random
import re

import pytest

from cipl.base.limits import Limits
from cipl.engines.capturing import run_natively
from cipl.ir.operations import Op
from cipl.native.codegen.translation import translate
from cipl.native.llvm import object_code
from cipl.native.loading.jit import Binary, CorruptHeap
from cipl.passes.pipeline import Target
from tests.running import LEVELS, ROOT, Behaviour, behaviour, compilation_of

MEBIBYTE = 1 << 20

PRELUDE = """
int next(int x) { return x + 1; }
int rare(int x) { return x / 1000 * 1000 == x; }
int list range(int n) { int list l; for (; n > 0; n = n - 1) l = n : l; return l; }
"""


def within(memory, body, level=2):
    main = f"int main() {{ int i; int list l; int list other; {body} }}"
    return behaviour(PRELUDE + main, memory=memory, level=level)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "turn",
    ["other = range(500);", "other = i : l;", "other = i : 1 : !l;", "other = next >> range(50);"],
)
@pytest.mark.slow
def test_lists_and_forks_that_are_dropped_take_no_memory(turn, level):
    body = f"l = range(9000); for (i = 0; i < 100000; i = i + 1) {{ {turn} }} write(other != NIL);"
    assert within(MEBIBYTE, body, level) == Behaviour(b"1", 0)


@pytest.mark.slow
def test_a_hundred_million_elements_take_under_five_bytes_each_and_map_in_place():
    body = "l = next >> range(100000000); writeln(?l);"
    assert within(420_000_000, body) == Behaviour(b"2\n", 0)


def test_a_list_in_a_global_is_packed_too():
    text = """int list all;
    int add(int x) { int list before; before = all; all = x : all; return before != NIL; }
    int main() { int i; for (i = 0; i < 1000000; i = i + 1) add(i); writeln(?all); }"""
    assert behaviour(text, memory=5_000_000, level=0) == Behaviour(b"999999\n", 0)


def test_a_sparse_filter_gives_back_the_rest_of_its_source():
    body = "l = rare << range(1000000); other = range(1000000); writeln(?l + ?other);"
    assert within(5_000_000, body) == Behaviour(b"1001\n", 0)


def test_forks_from_a_full_chunk_stay_small():
    text = PRELUDE + (
        "int deep(int n, int list l) { int list mine; if (n == 0) return 0;"
        " mine = n : l; n = deep(n - 1, l); if (?mine == 1) return 7; return n; }"
        "int main() { int n; for (n = 8100; n < 8150; n = n + 1) write(deep(5000, range(n))); }"
    )
    assert behaviour(text, memory=4 * MEBIBYTE) == Behaviour(b"7" * 50, 0)


@pytest.mark.parametrize("cpu", ["native", "x86-64"])
def test_vector_division_is_exact(cpu):
    generator = random.Random(3)
    edges = [1, 2, 3, 7, 49, 65535, 65537, 2**24 + 1, 2**30, 2**31 - 2, 2**31 - 1]
    divisors = [*edges, *(-d for d in edges[1:]), -(2**31)]
    divisors += [generator.randint(2, 2 ** generator.randint(2, 31) - 1) for _ in range(100)]
    text = """int divisor;
    int divide(int x) { return x / divisor; }
    int main() { int n; int x; int list l;
        for (;;) {
            read(divisor); l = NIL;
            for (read_count(); count > 0; count = count - 1) { read(x); l = x : l; }
            for (l = divide >> l; l; %l) writeln(?l);
        } }"""
    text = "int count; int read_count() { read(count); }" + text
    words, expected = [], []
    for divisor in divisors:
        most = (2**31 - 1) // abs(divisor)
        multiples = [divisor * k for k in (most, -most, 1, generator.randint(-most, most))]
        near = [x + off for x in [*multiples, 2**31, -(2**31)] for off in (-1, 0, 1)]
        dividends = [x for x in near if -(2**31) <= x < 2**31]
        words += [divisor, len(dividends), *reversed(dividends)]
        expected += [abs(x) // abs(divisor) * (1 if x * divisor > 0 else -1) for x in dividends]
    output = behaviour(text, input=" ".join(map(str, words)).encode(), cpu=cpu).output
    assert [*map(int, output.split())] == expected


@pytest.mark.parametrize(("early", "late", "column"), [(5, 9000, 33), (9000, 5, 50), (3, 2, 50)])
def test_a_vector_loop_reports_the_first_fault_in_list_order(early, late, column):
    text = f"""int a; int b;
int two_ways(int x) {{ return 10 / (x - a) + (100 / (x - b)); }}{PRELUDE}
int main() {{ a = {early}; b = {late}; two_ways >> range(10000); }}"""
    assert "@note_fault" in compilation_of(text).llvm().text
    assert behaviour(text).fault == f"2:{column}: division by zero"


@pytest.mark.parametrize(("name", "instruction"), [("map_int", "vpaddd"), ("filter", "vpermd")])
def test_map_and_filter_loop_over_vectors_without_a_call(name, instruction):
    text = (ROOT / "bench" / "programs" / f"{name}.c").read_text()
    assembly = compilation_of(text, cpu="x86-64-v3", verify=False).assembly()
    kernel = re.search(r"^kernel.*?^\.Lfunc_end", assembly, re.M | re.S)[0]
    assert re.search(rf"{instruction}.*ymm", kernel)
    assert "call" not in kernel


@pytest.mark.parametrize(("dropped", "finding"), [(Op.RELEASE, "never freed"), (Op.RETAIN, "used")])
def test_the_checking_mode_catches_a_missing_count(dropped, finding):
    text = PRELUDE + "int main() { int list l; l = range(99); writeln(?(next >> l)); writeln(?l); }"
    compilation = compilation_of(text, level=0)
    module = compilation.optimised(Target.NATIVE)
    for block in module.functions["main"].blocks:
        block.instructions = [each for each in block.instructions if each.op is not dropped]
    translation = translate(module, compilation.cpu, checked=True)
    binary = Binary(object_code(translation, compilation.cpu, 0), translation.sites)
    with pytest.raises(CorruptHeap, match=finding):
        run_natively(binary, b"", Limits())
