"""Long runs of insertions, removals and joins: the right elements, in little memory."""

import random

import pytest

from cipl.ir.operations import Op
from cipl.passes.pipeline import Target
from tests.running import Behaviour, behaviour, compilation_of

FUNCTIONS = """
int list insert(int list l, int i, int x) {
    if (i == 0) return x : l;
    return ?l : insert(!l, i - 1, x);
}
int list remove(int list l, int i) { if (i == 0) return !l; return ?l : remove(!l, i - 1); }
int list set(int list l, int i, int x) {
    if (i == 0) return x : !l;
    return ?l : set(!l, i - 1, x);
}
int list join(int list a, int list b) { if (a == NIL) return b; return ?a : join(!a, b); }
int list range(int n) { if (n == 0) return NIL; return n : range(n - 1); }
int hash(int list l) { int h; for (; l; %l) h = h * 31 + ?l; return h; }
"""
EDITOR = """
int main() { int kind; int i; int list l; int list old;
    for (;;) {
        read(kind);
        if (kind == 0) { writeln(hash(l)); return 0; }
        read(i);
        if (kind == 1) l = insert(l, i, i);
        if (kind == 2) l = remove(l, i);
        if (kind == 3) l = set(l, i, -i);
        if (kind == 4) l = join(l, range(i));
        if (kind == 5) l = join(range(i), l);
        if (kind == 6) { writeln(hash(old)); old = l; }
    }
}"""


def hash_of(elements):
    total = 0
    for each in elements:
        total = (total * 31 + each) % 2**32
    return total - 2**32 * (total >= 2**31)


def test_long_lists_are_edited_as_python_edits_them():
    generator = random.Random(5)
    elements, old, words, expected = [], [], [], []
    for _ in range(4000):
        kind = generator.choices(range(1, 7), [40, 20, 20, 2, 1, 2])[0] if elements else 4
        last = len(elements) - (kind in (2, 3))
        i = generator.choice(
            [0, last, last, generator.randint(0, last), generator.randint(0, last)]
        )
        if kind in (4, 5):
            i = generator.choice([1, 2, 17, 56, 57, 300, 4088, 4089][: 6 + 2 * (last < 20000)])
        words += [kind, i]
        if kind == 6:
            expected.append(hash_of(old))
            old = [*elements]
        else:
            start = {4: len(elements), 5: 0}.get(kind, i)
            new = {1: [i], 2: [], 3: [-i]}.get(kind, range(i, 0, -1))
            elements[start : start + (kind in (2, 3))] = new
    expected.append(hash_of(elements))
    output = "".join(f"{each}\n" for each in expected).encode()
    given = " ".join(map(str, [*words, 0])).encode()
    assert behaviour(FUNCTIONS + EDITOR, input=given) == Behaviour(output, 0)


@pytest.mark.parametrize(
    "body",
    [
        "if (l == NIL) return x : NIL; else return ?l : f(!l, x);",
        "if (l != NIL) return ?l : f(!l, x); return x : l;",
        "int list r; if (!(l != NIL)) return x : NIL; r = f(!l, x); return ?l : r;",
        "int h; if (l == NIL) return NIL; h = ?l; %l; if (h == x) return l; return h : f(l, x);",
        "int list r; if (l == NIL || ?l > x) r = x : l; else r = ?l : f(!l, x); return r;",
        "if (l && ?l < x) return ?l : f(%l, x); return x : l;",
        "if (l == NIL) return l; if (!l == NIL) return NIL; return ?l : f(!l, x);",
        "if (l == NIL) return l; if (x > 0) l = ?l : f(!l, x - 1); else l = 7 : !l; return l;",
        "if (l == NIL) return l; if (?l < x) return ?l : f(!l, x); if (?l == x) return l;"
        "return x : l;",
        "if (l == NIL) return l; if (?l < 0) return ?l : f(!l, x);"
        "if (x > 0) return ?l : f(!l, x - 1); return !l;",
    ],
)
def test_every_spelling_of_an_edit_is_done_in_place(body):
    compilation = compilation_of(
        f"int list f(int list l, int x) {{ {body} }}\n"
        "int main() { int x; int list l; for (;;) { read(x); l = f(x : l, x); write(?l); } }"
    )
    compilation.optimised(Target.NATIVE)
    assert any(each.message.startswith("done in place") for each in compilation.remarks)


LENGTH = 30000


@pytest.mark.parametrize(
    ("start", "edit", "times"),
    [
        ("NIL", "join(l, i : NIL)", LENGTH),
        ("NIL", "join(l, range(3))", LENGTH // 3),
        ("NIL", "join(l, range(100))", LENGTH // 100),
        ("NIL", "join(range(57), l)", LENGTH // 57),
        ("NIL", "insert(l, i / 2, i)", LENGTH),
        ("NIL", "insert(l, i > 0, i)", LENGTH),
        ("NIL", "insert(l, i - i / 97 * 97 + i / 3 * (i > 200), i)", LENGTH),
        (f"range({LENGTH})", f"insert(l, {LENGTH} - 20 * i, i)", LENGTH // 20),
        (f"range({LENGTH})", "join(!l, ?l : NIL)", 2 * LENGTH),
    ],
)
@pytest.mark.slow
def test_edits_leave_a_list_packed(start, edit, times):
    text = f"""{FUNCTIONS} int main() {{ int i; int list l;
        l = {start}; for (i = 0; i < {times}; i = i + 1) l = {edit}; write(l != NIL); }}"""
    main = compilation_of(text).optimised(Target.NATIVE).functions["main"]
    assert any(each.op is Op.SPLICE for each in main.instructions())
    assert behaviour(text, memory=10 * LENGTH) == Behaviour(b"1", 0)


@pytest.mark.parametrize("place", [1, 2, 3, 9])
def test_removals_near_the_front_go_on_in_the_next_chunk(place):
    """Some front comes to have a chunk of its own, and must then move into the one after it."""
    text = f"""{FUNCTIONS} int main() {{ int i; int h; int list l; int list old;
        l = range(600);
        for (i = 0; i < 580; i = i + 1) {{
            if (i == 300) old = l;
            l = remove(l, {place}); h = h * 31 + hash(l);
        }}
        writeln(h); writeln(hash(old)); }}"""
    versions = [[*range(600, 600 - place, -1), *range(600 - place - n, 0, -1)] for n in range(581)]
    expected = f"{hash_of(map(hash_of, versions[1:]))}\n{hash_of(versions[300])}\n"
    assert behaviour(text) == Behaviour(expected.encode(), 0)


def test_a_deep_recursion_holds_its_short_lists_in_small_blocks():
    text = """int deep(int n) { int list l; if (n == 0) return 0;
        for (l = n : NIL; ?l < 0; ) l = 1 : l;
        n = deep(n - 1); for (; l; %l) n = n / 2 + ?l; return n; }
    int main() { write(deep(100000) > 0); }"""
    assert behaviour(text, memory=100000 * 150, level=1) == Behaviour(b"1", 0)


@pytest.mark.slow
def test_a_list_that_stays_in_use_is_copied_at_every_length_and_place():
    text = f"""{FUNCTIONS} int main() {{ int n; int i; int h; int list l;
        for (n = 1; n < 70; n = n + 1) {{
            l = n : l;
            for (i = 0; i < n && i < 11; i = i + 1)
                h = h * 3 + hash(insert(l, i, 0)) + hash(remove(l, i)) + hash(set(l, i, 0));
            writeln(h + hash(join(l, NIL)) + hash(join(l, l)));
        }} }}"""
    main = compilation_of(text).optimised(Target.NATIVE).functions["main"]
    assert any(each.op is Op.SPLICE_COPY for each in main.instructions())
    assert behaviour(text) == behaviour(text, "interpret", level=0)


def test_the_front_of_a_long_list_does_not_keep_its_large_chunk():
    """The first chunk of 5,000 elements has all that are taken. That of 3,985 has only one."""
    text = """
    int list take(int list l, int n) { if (n == 0) return NIL; return ?l : take(!l, n - 1); }
    int list upto(int n) { int list l; for (; n; n = n - 1) l = n : l; return l; }
    int deep(int n) { int list l; if (n == 0) return 0;
        l = take(upto(3985 + 1015 * (n > 500)), 2 + (n > 900));
        for (n = deep(n - 1); l; %l) n = n + ?l;
        return n; }
    int main() { write(deep(1000)); }"""
    assert behaviour(text, memory=1000 * 300) == Behaviour(b"3300", 0)


def test_no_list_is_kept_for_a_splice_while_an_inlined_loop_builds_the_rest():
    text = """int list upto(int n) { int list l; for (; n; n = n - 1) l = n : l; return l; }
    int list renew(int list l, int i, int n) {
        if (i == 0) return upto(n);
        return ?l : renew(!l, i - 1, n);
    }
    int main() { int n; int s; int list l; read(n);
        for (l = renew(upto(n), n / 100, n); l; %l) s = s + ?l;
        write(s); }"""
    assert behaviour(text, input=b"50000", memory=6 * 50000) == Behaviour(b"1250150250", 0)
