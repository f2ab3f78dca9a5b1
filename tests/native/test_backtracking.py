"""`push` and `pop`: the verifier's rules, and programs that aim at each condition."""

import pytest

from cipl.ir.analyses.verifier import InvalidIR, verify
from cipl.ir.operations import Op
from cipl.passes.pipeline import Target, plan
from tests.fuzz.tiny import tiny_thresholds
from tests.ir.parser import parse_module
from tests.running import behaviour, compilation_of

PUSH, POP, END = "%a: int_list = push 1, %l", "pop %a, %l", "return nil:int_list"


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        ([PUSH, END], "without its `pop`"),
        ([PUSH, "retain %a", POP, POP, END], "undoes no"),
        ([PUSH, "pop %a, %a", END], "undoes no"),
        ([PUSH, "release %l", POP, END], "only borrowed"),
        ([PUSH, "release %a", POP, END], "only borrowed"),
        ([PUSH, POP, "return %a"], "used again"),
        (["%b: int_list = cons 1, %l", "%a: int_list = push 1, %b", END], "known to hold"),
        ([PUSH, "%b: int_list = push 2, %a", POP, "pop %b, %a", END], "a longer list"),
        (["jump again", "again:", PUSH, "jump again"], "other lists pushed"),
    ],
)
def test_the_verifier_refuses_a_stack_that_is_misused(lines, problem):
    body = "\n".join(lines)
    text = f"ssa function @f(%l: int_list) -> int_list {{\nentry:\n{body}\n}}\n"
    with pytest.raises(InvalidIR, match=problem):
        verify(parse_module(text))


PROGRAM = """int total; int list best; int list start;
int hash(int list l) {{ int h; for (; l; %l) h = h * 31 + ?l + 1; return h; }}
int next(int x) {{ return x + 1; }}
int list set(int list l, int i, int x) {{
    if (l == NIL) return x : NIL;
    if (i == 0) return x : !l;
    return ?l : set(!l, i - 1, x);
}}
int search(int n, int list path, int list other) {{
    int i; int list a; int list b; int list kept;
    if (n == 0) {{ total = total * 7 + hash(path) + hash(other); return 0; }}
    {body}
    total = total * 3 + hash(path) + hash(kept) + hash(best);
    return 0;
}}
int main() {{
    int length; int i;
    for (length = 0; length < 60; length = length + 1 + length / 30 * 2) {{
        start = NIL;
        for (i = 0; i < length; i = i + 1) start = i : start;
        search(3, start, start);
        writeln(total + hash(start) + hash(best));
    }}
}}"""
BOTH = "search(n - 1, a, other); search(n - 1, 9 : path, other);"
DOUBTS = {
    "two lists are open on one path": "a = 1 : path; b = 2 : path;"
    "search(n - 1, b, a); search(n - 1, a, b);",
    "a tail of a pushed list is pushed on": "a = 1 : 2 : path;"
    "search(n - 1, 3 : !a, other); search(n - 1, 4 : !!a, other); search(n - 1, a, other);",
    "the path is also an owned argument": "a = 1 : path; search(n - 1, a, 5 : a);"
    "search(n - 1, 2 : path, a); kept = 7 : other;",
    "the global that lends the path changes": f"a = 1 : path; start = 8 : path; {BOTH}",
    "a global keeps a choice for a while": f"a = 1 : path; best = a; {BOTH} best = 3 : other;",
    "only a tail of a choice is kept": f"a = 1 : 2 : path; best = !a; {BOTH}",
    "a loop carries the last choice": "for (i = 0; i < 3; i = i + 1) {"
    "a = i : path; search(n - 1, a, kept); if (i != 1) kept = a; }",
    "a loop leaves early": "for (i = 0; i < 3; i = i + 1) {"
    "a = i : path; search(n - 1, a, other); if (total < 0) return hash(a); }",
    "a choice is spliced": f"a = 1 : path; kept = set(a, 0, 6); b = set(a, n, 6); {BOTH}best = b;",
    "a choice is mapped": f"a = 1 : path; kept = next >> a; {BOTH}",
    "a kernel builds on a choice": "a = 1 : path; kept = a;"
    f"for (b = other; b; %b) kept = ?b : kept; {BOTH}",
}


@pytest.mark.parametrize("is_tiny", [False, True])
@pytest.mark.parametrize("doubt", DOUBTS)
@pytest.mark.slow
def test_a_search_gives_what_the_tac_machine_gives(doubt, is_tiny):
    text = PROGRAM.format(body=DOUBTS[doubt])
    passes = tuple(each.name for each in plan(2, Target.NATIVE))
    search = compilation_of(text).optimised(Target.NATIVE).functions["search"]
    assert any(each.op is Op.PUSH for each in search.instructions())
    with tiny_thresholds(is_tiny):
        assert behaviour(text, level=0, passes=passes) == behaviour(text, "interpret")
