import pytest

from cipl.passes.pipeline import Target
from tests.running import compilation_of

FUNCTIONS = """int g;
int twice(int x) { return x * 2; }
int odd(int x) { return x - x / 2 * 2; }
int show(int x) { writeln(x); return x; }
int tell(int x) { write(x); return x; }
int invert(int x) { return 100 / x; }
int count(int x) { g = g + 1; return x; }
int keep(int x) { g = g / 2 + x; return x; }
int shift(int x) { return x + g; }
int halve(int x) { for (; x > 9; x = x / 2) {} return x; }
"""


def remarks(statements, target=Target.NATIVE, level=2):
    """What is said about the leftmost map or filter."""
    main = "int main() { int n; int list l; int list m; read(n); read(g); l = n : n : NIL;\n"
    text = f"{FUNCTIONS}{main}{statements}\nif (l) write(?l); return g; }}"
    compilation = compilation_of(text, level=level)
    compilation.optimised(target)
    line = FUNCTIONS.count("\n") + 2
    places = [r for r in compilation.remarks if r.span.line == line and "fused" in r.message]
    return (places or [r for r in compilation.remarks if r.span.line == line])[0].message.split(
        "; "
    )


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("l = twice >> odd << l;", "fused with `odd`"),
        ("l = twice >> odd << l;", "vectorised"),
        ("l = invert >> twice >> l;", "fused with `twice`"),
        ("l = show >> halve >> l;", "not fused: `halve` may not end and `show` prints"),
        ("l = show >> tell >> l;", "not fused: `tell` prints and `show` prints"),
        ("l = invert >> invert >> l;", "not fused: `invert` may fault and `invert` may fault"),
        ("l = shift >> count >> l;", "not fused: `count` changes `g`, which `shift` uses"),
        ("l = count >> shift >> l;", "not fused: `count` changes `g`, which `shift` uses"),
        ("m = shift >> l; write(n); l = odd << m;", "fused with `odd`"),
        ("m = shift >> l; if (n) l = odd << m;", "fused with `odd`"),
        (
            "m = shift >> l; g = 1; l = odd << m;",
            "not fused: the code between changes `g`, which `shift` uses",
        ),
        (
            "m = invert >> l; write(n); l = odd << m;",
            "not fused: `invert` may fault and the code between prints",
        ),
        (
            "m = invert >> l; if (n) l = odd << m;",
            "not fused: `invert` must run even when the next one does not",
        ),
        (
            "m = twice >> l; for (; n; n = n - 1) { g = n; l = shift >> m; }",
            "not fused: the second stands in a loop that the first is outside",
        ),
        (
            "m = twice >> l; l = odd << m; write(?m);",
            "not fused: the result of `twice` is used again",
        ),
        (
            "l = show >> twice >> l;",
            "not fused: `show` prints, and the other is faster vectorised alone",
        ),
        ("l = twice >> l;", "not fused: no other map or filter is chained to it"),
        ("l = show >> l;", "not vectorised: `show` prints"),
        ("l = twice >> l;", "done in place, where no other list shares the elements"),
        (
            "l = halve >> l;",
            "vectorised as a map, in rounds, and shared among threads if it takes long",
        ),
        (
            "l = invert >> odd << l;",
            "not fused: `invert` costs too much to run on the elements that `odd` drops",
        ),
        ("l = count >> l;", "vectorised as a copy"),
        ("l = keep >> l;", "not vectorised: `keep` changes a global"),
        ("m = twice >> NIL;", "removed: it never runs, or its result is not needed"),
    ],
)
def test_each_map_and_filter_is_accounted_for(statements, expected):
    assert expected in remarks(statements)


def test_tac_fuses_what_native_code_would_rather_vectorise():
    assert remarks("l = show >> twice >> l;", Target.TAC) == [
        "fused with `twice`",
        "not vectorised: TAC has no vector instructions",
    ]


def test_lower_levels_say_that_they_do_not_fuse():
    assert remarks("l = twice >> odd << l;", level=1)[0] == "not fused: only -O2 fuses"


def test_inlining_hoisting_and_loops_are_reported_once_for_each_place():
    text = """int length(int list l) { if (l == NIL) return 0; return 1 + length(!l); }
int twice(int x) { return x * 2; }
int main() { int n; int i; int list l; read(n); l = twice >> n : n : NIL;
for (i = 0; i < length(l); i = i + 1) write(twice(i) + (n * n + 1)); }"""
    compilation = compilation_of(text)
    compilation.optimised(Target.NATIVE)
    assert [(r.span.line, r.span.column, r.message) for r in compilation.remarks] == [
        (1, 5, "the recursion of `length` became a loop"),
        (1, 30, "skips a chunk of elements at a time"),
        (
            3,
            53,
            "not fused: no other map or filter is chained to it; vectorised; "
            "done in place, where no other list shares the elements",
        ),
        (4, 13, "not vectorised: the loop prints"),
        (
            4,
            17,
            "inlined `length`; hoisted: the call of `length` is computed once, before the loop",
        ),
        (4, 45, "inlined `twice`"),
        (4, 63, "hoisted: this is computed once, before the loop"),
    ]


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        (
            "for (; len(l) > 0; %l) g = g + ?l;",
            "not vectorised: a loop inside it has a kernel instead",
        ),
        ("for (; n; n = n - 1) if (odd(n)) l = n : l;", "not vectorised: the loop runs only once,"),
        ("for (; n > 0; n = n - 1) g = g + n * n;", "not vectorised: the loop only counts and"),
        ("for (; l; %l) m = (g = g + ?l) : m; l = m;", "vectorised as a"),
        (
            "for (; l; %l) if (?l > n) { n = ?l; g = g + 1; }",
            "runs in vectors only between the changes of `n`",
        ),
        (
            "for (n = 0; l; %l) if (?l > 3) { if (!n) g = g + 1; n = 1; } else n = 0;",
            "runs in vectors only between the changes of `n`",
        ),
    ],
)
def test_each_loop_is_accounted_for(loop, expected):
    text = f"""{FUNCTIONS} int len(int list l) {{ int n; for (; l; %l) n = n + 1; return n; }}
    int main() {{ int n; int list l; int list m; read(n); for (; g < n; g = g + 1) l = g : l;
    {loop}
    if (l) write(?l); return g; }}"""
    compilation = compilation_of(text)
    compilation.optimised(Target.NATIVE)
    said = [each.message for each in compilation.remarks if each.span.line == text.count("\n")]
    assert expected in "; ".join(said)
