"""Vector code: its cost, its faults, its threads, and the CPUs that it is for. Nothing is timed."""

import os
import re

import pytest

from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.engines.capturing import run_natively
from cipl.native.codegen.translation import translate
from cipl.native.cpu import Cpu, NativeError, require_runnable
from cipl.native.llvm import assembly, object_code
from cipl.native.loading.jit import Binary
from cipl.passes.pipeline import Target
from cipl.systems.platforms import Platform, Processor, System
from tests.running import Behaviour, behaviour, compilation_of

PRELUDE = """int g;
int list range(int n) { int list l; for (; n > 0; n = n - 1) l = n : l; return l; }
int sum(int list l) { int s; for (; l != NIL; l = !l) s = s + ?l; return s; }
"""
COSTLY = """float step(float r, float x) { return (r + x / r) / 2; }
float four(float r, float x) { return step(step(step(step(r, x), x), x), x); }
float root(float x) { return four(four(four(four(x, x), x), x), x); }
"""


def with_main(functions, body):
    return f"{PRELUDE}{functions}\nint main() {{ int n; read(n); {body} }}"


def test_a_costly_map_runs_only_on_what_a_filter_keeps():
    text = with_main(
        f"{COSTLY} int rare(int x) {{ return x < 4; }}", "write(?(root >> rare << range(n)));"
    )
    functions = compilation_of(text).optimised(Target.NATIVE).functions.values()
    chains = [i.callees for each in functions for i in each.instructions() if i.stages]
    assert chains == [["rare"], ["root"]]


def test_a_costly_branch_is_jumped_over_when_no_lane_takes_it():
    function = "float some(int x) { if (x > 3) return 0; return root(x); }"
    text = with_main(COSTLY + function, "write(?(some >> range(n)));")
    lanes = re.search(
        r"define .* @lanes\.\d+\.some\(.*?\n}", compilation_of(text).llvm().text, re.S
    )
    assert re.search(r"br i1 .*(fdiv|@lanes)", lanes[0], re.S)
    assert behaviour(text, input=b"100").output == b"1"


@pytest.mark.parametrize(
    "few",
    [
        "few = near << all;",
        "few = near << twice >> all;",
        "for (few = twice >> all; ?few < 4180;) %few;",
    ],
)
def test_a_few_results_hold_little_memory(few):
    functions = f"""int list all;
    int near(int x) {{ return x >= g && x < g + 20; }}
    int twice(int x) {{ return x * 2; }}
    int walk(int n) {{ int list few; if (n == 0) return 0; g = n;
        {few} return walk(n - 1) / 2 + sum(few); }}"""
    text = with_main(functions, "all = range(2100); walk(n);")
    assert behaviour(text, input=b"1000", memory=1 << 20, level=0) == Behaviour(b"", 0)


def test_a_tower_of_calls_is_not_inlined_into_its_kernels():
    tower = "int f0(int x) { return x + 1000 / (x * x + g); }"
    tower += "".join(f"int f{n + 1}(int x) {{ return f{n}(f{n}(x)); }}" for n in range(8))
    text = with_main(tower, "g = n; write(sum(f8 >> 1 : 2 : 3 : NIL));")
    compilation = compilation_of(text, level=1)
    assert len(re.findall(r"divpd|fdiv", compilation.assembly())) < 200
    assert behaviour(text, input=b"3", level=0) == behaviour(text, "interpret", b"3")


def test_vector_code_has_one_budget_and_frequent_kernels_get_it_first():
    count = 60
    functions = "".join(f"int f{n}(int x) {{ return x / (g + {n}); }}\n" for n in range(count))
    body = "".join(f"write(?(f{n} >> range(n)));\n" for n in range(count - 1))
    body += f"for (g = 0; g < n; g = g + 1) write(?(f{count - 1} >> range(n)));"
    compilation = compilation_of(with_main(functions, body), level=0)
    module = compilation.optimised(Target.NATIVE)
    kernels = [i.callees for i in module.functions["main"].instructions() if i.stages]
    assert 20 < len(kernels) < 50
    assert [f"f{count - 1}"] in kernels


TRAPS = """int f(int x) { int i; int s;
    for (i = 0; i < 300; i = i + 1) s = s * 3 + x;
    if (x == 20000) return s /
        g;
    for (; x > 20000; i = i + 1) s = s + i;
    return s;
}"""


def test_a_loop_around_one_that_has_a_formula_gets_no_kernel():
    body = "int i; int j; for (; i < n; i = i + 1) for (j = 0; j <= i; j = j + 1) g = g + i * j;"
    assert "@kernel" not in compilation_of(with_main("", f"{body} write(g);")).llvm().text


def test_division_in_a_loop_is_exact_where_floats_give_way_to_doubles():
    function = """int f(int x) { int d; int h; int e;
        for (d = 1; d < 40; d = d + 1) {
            e = g + x; h = h / 2 + e / d - -e / (d * x) + e / (e / d + 1) + x / (e * d);
        }
        return h; }"""
    text = with_main(function, "for (; n;) { g = n; writeln(sum(f >> range(130))); read(n); }")
    starts = f"{2**23 - 131} {2**23 - 60} {2**24 - 60} {2**25 + 1} 7 0".encode()
    assert "fdiv <" in compilation_of(text).llvm().text
    assert behaviour(text, input=starts) == behaviour(text, "interpret", starts, level=0)


def run_with_edits(text, given, edits, threads=1):
    """`edits` replace text of the runtime. `MARK` prints a `t`."""
    compilation = compilation_of(text)
    translation = compilation.llvm()
    runtime = translation.runtime
    for old, new in edits.items():
        assert old in runtime
        runtime = runtime.replace(old, new)
    code = object_code(translation._replace(runtime=runtime), compilation.cpu, 0)
    limits = Limits(seconds=60, threads=threads)
    output, outcome = run_natively(Binary(code, translation.sites), given, limits)
    return output.replace(b"-7", b"t"), outcome.fault


TICK = "atomicrmw add ptr @clock, i64 1000 monotonic"
MARK = "call void @write_int(i32 -7)\n  "


def threaded(text, given, threads, nanoseconds=5000):
    """The behaviour, and before its output a `t` for each batch that was shared among threads.
    Each row seems to take so many nanoseconds, however busy the machine is."""
    sharing = "%finished = call i1 @run_in_parallel("
    timing = f"%wide = zext i32 %each to i64\n  %time = mul i64 %wide, {nanoseconds}"
    edits = {sharing: MARK + sharing, "%time = sub i64 %ended, %began": timing}
    return run_with_edits(text, given, edits, threads)


needs_cores = pytest.mark.skipif(
    len(getattr(os, "sched_getaffinity", lambda _: range(os.cpu_count() or 1))(0)) < 2,
    reason="threads need two cores",
)
LOOPING = """int f(int x) {
    int i; int s; for (i = 0; i < 2000; i = i + 1) s = s / 3 + i * x; return s < 0; }"""
RECURSIVE = """int tree(int x, int d) { if (d < 1) return x;
    return tree(x, d - 1) / 2 + tree(x + 1, d - 1) / 3; }
int f(int x) { return tree(x, 9) < 99; }"""


@needs_cores
@pytest.mark.parametrize("function", [LOOPING, RECURSIVE], ids=["looping", "recursive"])
def test_a_costly_map_is_shared_among_threads_if_it_is_long_and_they_are_allowed(function):
    text = with_main(function, "write(sum(f >> range(n)));")
    alone, _ = threaded(text, b"9000", threads=1)
    assert alone.isdigit()
    assert re.fullmatch(b"t+" + alone, threaded(text, b"9000", threads=2)[0])


@needs_cores
def test_a_short_map_starts_no_thread():
    """It has rows enough for several, and only their time is too short."""
    text = with_main(LOOPING, "write(sum(f >> range(n)));")
    assert threaded(text, b"9000", threads=2, nanoseconds=20)[0].isdigit()


@pytest.mark.parametrize("threads", [1, pytest.param(2, marks=needs_cores)])
def test_a_fault_is_reported_though_all_later_elements_never_end(threads):
    output, fault = threaded(with_main(TRAPS, "write(sum(f >> range(n)));"), b"90000", threads)
    assert (fault.span.line, fault.message) == (6, "division by zero")
    assert set(output) == ({ord("t")} if threads > 1 else set())


@needs_cores
def test_a_later_fault_on_a_worker_does_not_hide_an_endless_element():
    function = """int f(int x) { int i; int s; for (i = 0; i < 300; i = i + 1) s = s * 3 + x;
        for (; x == 20000; i = i + 1) {} return s / (x < 22500); }"""
    text = with_main(function, "write(sum(f >> range(n)));")
    _, outcome = run_natively(compilation_of(text).binary(), b"90000", Limits(seconds=0.3))
    assert outcome.fault.code == Fault.TIME_LIMIT.code


@needs_cores
def test_a_recursion_too_deep_for_a_worker_still_gives_its_result():
    function = """int deep(int d) { if (d == 0) return 1;
        return deep(d - 1) / 2 + deep(d / 3000000); }
    int f(int x) { return deep(4000 + 2000000 * (x == 700)); }"""
    output, fault = threaded(with_main(function, "write(sum(f >> range(n)));"), b"900", 2)
    assert re.fullmatch(b"t+900", output)
    assert not fault


@pytest.mark.parametrize(
    "use", ["n = ?(fib >> l);", "for (; l; %l) s = s + fib(?l) / 100.0; n = s;"]
)
def test_a_kernel_takes_none_of_the_programs_memory(use):
    function = "int fib(int n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); }"
    body = f"int list l; float s; for (; n; n = n - 1) l = 5 : l; {use} write(n);"
    text = with_main(function, body)
    assert "@open_table" in compilation_of(text).llvm().text
    assert behaviour(text, input=b"101", memory=1 << 20) == Behaviour(b"5", 0)


SEARCH = """int prime(int x) { int j;
    for (j = 2; j * j <= x; j = j + 1) if (x / j * j == x) return 0; return 1; }
int first(int list l) { for (; l != NIL; l = !l) if (prime(?l)) return ?l; return 0; }"""


def test_a_search_runs_ahead_only_in_proportion_to_its_work():
    """The clock is a count of its readings. Rounds read it once in 256 iterations, so they would
    do that thousands of times if they went on with all the large primes."""
    body = """int list l; int i; for (i = 0; i < 4200; i = i + 1)
        l = 4 + (i < 2100) * 1000000003 : l;
        for (; n; n = n - 1) g = g + first(2 * n + 2 : l) / 1000000000; write(g);"""
    overdue = "%is_overdue = icmp"
    edits = {f"{name} = call i64 @nanoseconds()": f"{name} = {TICK}" for name in ("%now", "%ended")}
    edits |= {overdue: MARK + overdue, "@credit =": "@clock = internal global i64 1\n@credit ="}
    output, _ = run_with_edits(with_main(SEARCH, body), b"5", edits)
    assert re.fullmatch(b"t{1,100}5", output)


def test_a_search_that_always_ends_at_once_soon_leaves_its_kernel_out():
    function = "int has(int list l, int x) { for (; l; %l) if (?l == x) return 1; return 0; }"
    body = "int list l; l = range(50); for (; n; n = n - 1) g = g + has(l, n > 0); write(g);"
    scoring = "%has_stopped = icmp"
    output, _ = run_with_edits(with_main(function, body), b"20000", {scoring: MARK + scoring})
    assert re.fullmatch(b"t{1000,3000}20000", output)


@pytest.mark.slow
def test_an_endless_recursion_in_every_lane_overflows_the_stack():
    function = "int f(int x) { if (x == 0) return 0; return 1 + f(x * 3); }"
    text = with_main(function, "write(sum(f >> range(n)));")
    assert "stack overflow" in behaviour(text, input=b"5000").fault


EVERY_KIND = with_main(
    """int digits(int x) { if (x == 0) return 0; return x - x / 10 * 10 + digits(x / 10); }
    int odd(int x) { return x / 2 * 2 != x; }
    float halving(float x) { for (; x > 3; x = x / 2) {} return x; }
    int walk(int list l, float list f) {
        int list r; int h; int at; int i; float m; float s;
        for (; l && ?l != g; %l) {
            if (?l > 9) r = 1000 / ?l : r;
            if (?f > m) { m = ?f; at = i; }
            s = s + ?f; h = h * 31 + ?l; i = i + 1; %f;
        }
        writeln(s); return sum(r) + h + at;
    }""",
    "for (g = 0; g < 2; g = g + 1) writeln(walk(digits >> odd << range(n), halving >> range(n)));",
)


@pytest.mark.parametrize("cpu", ["native", "x86-64-v3", "x86-64"])
@pytest.mark.slow
def test_each_kind_of_kernel_is_right_on_each_cpu(cpu):
    try:
        require_runnable(cpu)
    except NativeError as error:
        pytest.skip(str(error))
    expected = behaviour(EVERY_KIND, "interpret", b"3001", level=0)
    assert behaviour(EVERY_KIND, input=b"3001", cpu=cpu) == expected


@pytest.mark.slow
def test_each_kind_of_kernel_is_vector_code_on_arm():
    cpu = Cpu("apple-m1", "apple-m1", (), Platform(System.LINUX, Processor.ARM64))
    module = compilation_of(EVERY_KIND).optimised(Target.NATIVE)
    text = assembly(translate(module, cpu), cpu, 2)
    kernels = re.findall(r"^(?:kernel|block)\..*?^\.Lfunc_end", text, re.M | re.S)
    assert len(kernels) >= 6
    assert all(".4s" in each for each in kernels)
