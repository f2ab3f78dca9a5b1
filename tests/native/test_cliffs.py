"""Optimising must never cost much: neither memory, nor run time, nor LLVM's time.

Nothing here is timed. `python -m tests.fuzz.outliers` measures.
"""

import re

import pytest

from cipl.base.limits import Limits
from cipl.engines.capturing import interpret, run_natively
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.loops import find_loops
from cipl.passes.pipeline import Target, plan
from tests.running import behaviour, compilation_of

PRELUDE = """
int list range(int n) { int list l; for (; n > 0; n = n - 1) l = n : l; return l; }
int sum(int list l) { int s; for (; l != NIL; l = !l) s = s + ?l; return s; }
int big(int list l) { int m; for (; l != NIL; l = !l) if (?l > m) m = ?l; return m; }
int has(int x, int list l) { for (; l; %l) if (?l == x) return 1; return 0; }
"""
LENGTH = 2000
MEMORY = 24_000
"""Enough for one list of that length, and not for two."""


def fault_in_little_memory(text, level):
    """With LLVM's optimiser off, which changes no allocation."""
    passes = tuple(step.name for step in plan(level, Target.NATIVE))
    given = str(LENGTH).encode()
    return behaviour(PRELUDE + text, input=given, memory=MEMORY, level=0, passes=passes).fault


@pytest.mark.parametrize(
    "body",
    [
        "s = sum(range(size)); s = s + walk(n - 1, size); return s + big(range(size));",
        "for (; s < 9; s = s + 5) if (has(s, range(size))) s = s + walk(n - 1, size); return 1;",
    ],
    ids=["reused", "hoisted"],
)
def test_no_frame_keeps_a_list_that_the_program_is_done_with(body):
    text = f"""int walk(int n, int size) {{ int s; if (n == 0) return 0; {body} }}
    int main() {{ int size; read(size); writeln(walk(9, size)); }}"""
    assert not fault_in_little_memory(text, level=2)


@pytest.mark.parametrize("level", [0, 2])
def test_a_caller_does_not_hold_the_argument_that_its_callee_is_done_with(level):
    text = """int walk(int n, int list l) {
        int s; int size; if (n == 0) return 0;
        s = sum(l); size = big(l);
        return s / (walk(n - 1, range(size)) + 1);
    }
    int main() { int size; read(size); writeln(walk(9, range(size))); }"""
    assert not fault_in_little_memory(text, level)


def test_lists_that_are_each_built_twice_are_not_all_kept():
    uses = [f"writeln({use}(range(size - {k})));" for use in ("sum", "big") for k in range(8)]
    assert not fault_in_little_memory(f"int main() {{ int size; read(size); {''.join(uses)} }}", 2)


def test_a_store_that_nothing_reads_still_frees_the_old_list():
    text = """int list g; int total() { return sum(g); }
    int main() { int size; read(size); g = range(size); writeln(total());
        g = 1 : NIL; writeln(sum(range(size - 1))); g = NIL; writeln(total()); }"""
    assert not fault_in_little_memory(text, level=1)


def test_a_list_is_still_built_once_for_a_loop_that_needs_no_other_memory():
    text = "int main() { int n; int s; read(n); for (; s < n; s = s + 1) write(has(s, range(n))); }"
    main = (
        compilation_of(
            PRELUDE + text, passes=("propagate_copies", "rotate_loops", "hoist_invariants")
        )
        .ssa()
        .functions["main"]
    )
    [loop] = find_loops(Dominators(main))
    assert [i.callee for block in loop.blocks for i in block.instructions if i.callee] == ["has"]


PAIRS = "for (p = l; p; %p) for (q = l; q; %q) if (?p + 7 < ?q) s = s + 1;"
BULK = "l = n + 1 : l;" * 2100


def definitions(text):
    """The header and the body of each function that the program's own LLVM text defines."""
    own = "\n".join(line.text for line in compilation_of(text, verify=False).llvm().lines)
    return re.findall(r"^(define [^\n]*)(.*?)^}", own, re.M | re.S)


@pytest.mark.slow
@pytest.mark.parametrize("hot", [PAIRS, "s = pairs(l);"], ids=["loop", "call"])
def test_a_hot_loop_is_optimised_however_large_main_is(hot):
    text = f"""int pairs(int list l) {{ int s; int list p; int list q; {PAIRS} return s; }}
    int main() {{ int n; int s; int list l; int list p; int list q;
        read(n); {BULK} {hot} return s; }}"""
    functions = [each for each in definitions(text) if "@function." in each[0]]
    [(header, body)] = [each for each in functions if "icmp slt" in each[1]]
    assert header.endswith(("#0 {", "#1 {"))
    assert "noinline" not in body


def test_a_loop_that_is_compiled_apart_is_not_listed_as_a_call():
    loop = "for (i = 0; i < n; i = i + 1) write(i);"
    text = f"int main() {{ int n; int i; read(n); {loop * 51}\nfor (;;) write(1 / n); }}"
    compilation = compilation_of(text, level=0, verify=False)
    assert "@function.main.loop" in compilation.llvm().text
    fault = run_natively(compilation.binary(), b"0", Limits()).outcome.fault
    assert fault.calls == interpret(compilation.tac(), b"0", Limits()).outcome.fault.calls


def test_a_very_long_block_is_cut_and_still_feeds_its_phis():
    body = "n = n * 3 + i;" * 110
    text = f"int main() {{ int n; int i; for (; i < 3; i = i + 1) {{ {body} }} write(n); }}"
    assert ".cut." in compilation_of(text, level=0).llvm().text
    assert behaviour(text, level=0) == behaviour(text, "interpret", level=0)


def test_a_literal_list_is_data_and_not_code():
    def assembly(length):
        literal = "".join(f"{k * 37 % 1000 - 500} : " for k in range(length))
        text = PRELUDE + f"int main() {{ writeln(sum({literal}NIL)); }}"
        lines = compilation_of(text, verify=False).assembly().splitlines()
        return [line for line in lines if not line.lstrip().startswith(".")]

    assert len(assembly(700)) < len(assembly(20)) + 10


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement",
    ["l = n + # : l;", "for (i = 0; i < n; i = i + 1) l = i + # : l;"],
    ids=["once", "in_loops"],
)
def test_the_copies_of_the_runtime_stay_within_the_budget(statement):
    body = "".join(statement.replace("#", str(k)) for k in range(300))
    text = f"int main() {{ int n; int i; int list l; read(n); {body} for (; l; %l) write(?l); }}"
    conses = [
        line for _, code in definitions(text) for line in code.splitlines() if "@cons" in line
    ]
    assert len(conses) == 300
    assert sum(not line.endswith("noinline") for line in conses) <= 240


@pytest.mark.slow
def test_only_the_most_frequent_of_many_loops_are_vectorised():
    loop = "for (i = 0; i < n; i = i + 1) s = s * s / 7;"
    nested = f"for (; n; n = n - 1) {loop.replace('7', '9')}"
    text = f"int main() {{ int n; int i; int s; read(n); s = n; {loop * 70} {nested} return s; }}"
    loops = [(header, body) for header, body in definitions(text) if "sdiv" in body]
    vectorised = [body for header, body in loops if header.endswith("#1 {")]
    assert len(loops) == 71
    assert 20 < len(vectorised) <= 50
    assert any(re.search(r"sdiv .*, 9$", body, re.M) for body in vectorised)
