"""Optimising must never cost much: neither memory, nor run time, nor LLVM's time.

Nothing here is timed. `python -m tests.fuzz.outliers` measures.
"""

import pytest

from cipl.capturing import run_natively
from cipl.ir.dominators import Dominators
from cipl.ir.loops import find_loops
from cipl.limits import Limits
from cipl.passes.pipeline import Target, plan
from tests.running import compilation_of

PRELUDE = """
int list range(int n) { int list l; for (; n > 0; n = n - 1) l = n : l; return l; }
int sum(int list l) { int s; for (; l != NIL; l = !l) s = s + ?l; return s; }
int big(int list l) { int m; for (; l != NIL; l = !l) if (?l > m) m = ?l; return m; }
int has(int x, int list l) { for (; l; %l) if (?l == x) return 1; return 0; }
"""
LENGTH = 2000
LIST_BYTES = 16384
"""The chunks of a list of that length, in all."""


def peak_memory(text, level):
    """With LLVM's optimiser off, which changes no allocation."""
    passes = tuple(step.name for step in plan(level, Target.NATIVE))
    binary = compilation_of(PRELUDE + text, level=0, passes=passes).binary()
    _, outcome = run_natively(binary, str(LENGTH).encode(), Limits())
    assert not outcome.fault
    return outcome.peak_memory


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
    int main() {{ int size; read(size); writeln(walk(30, size)); }}"""
    assert peak_memory(text, level=2) <= LIST_BYTES


@pytest.mark.parametrize("level", [0, 2])
def test_a_caller_does_not_hold_the_argument_that_its_callee_is_done_with(level):
    text = """int walk(int n, int list l) {
        int s; int size; if (n == 0) return 0;
        s = sum(l); size = big(l);
        return s / (walk(n - 1, range(size)) + 1);
    }
    int main() { int size; read(size); writeln(walk(30, range(size))); }"""
    assert peak_memory(text, level) <= LIST_BYTES


def test_lists_that_are_each_built_twice_are_not_all_kept():
    uses = [f"writeln({use}(range(size - {k})));" for use in ("sum", "big") for k in range(8)]
    assert peak_memory(f"int main() {{ int size; read(size); {''.join(uses)} }}", 2) <= LIST_BYTES


def test_a_store_that_nothing_reads_still_frees_the_old_list():
    text = """int list g; int total() { return sum(g); }
    int main() { int size; read(size); g = range(size); writeln(total());
        g = 1 : NIL; writeln(sum(range(size - 1))); g = NIL; writeln(total()); }"""
    assert peak_memory(text, level=1) < 1.1 * LIST_BYTES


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
