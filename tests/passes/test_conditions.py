"""Programs at the edge of what each rewrite of a recursion or a loop may do.

Each must behave at `-O2`, with tiny thresholds too, as it does without SSA form.
"""

import pytest

from cipl.ir.operations import Op
from cipl.passes.pipeline import Target, plan
from tests.fuzz.tiny import tiny_thresholds
from tests.running import behaviour, compilation_of

NATIVE_PASSES = tuple(row.name for row in plan(2, Target.NATIVE))
_END = "int r; if (l == NIL) return k;"

RECURSIONS = {
    "a result used twice": f"{_END} r = f(!l, k); return r + r * ?l;",
    "a result that is dropped": f"{_END} r = f(!l, k) + 1; return ?l;",
    "a global read after the call": f"{_END} G = G + 1; return f(!l, k) + G;",
    "a division after the call": f"{_END} write(?l); r = f(!l, k); return r + 9 / (?l - 3);",
    "a check after the call": f"{_END} write(k); r = f(!l, k + 1); return r + ?!l;",
    "a subtracted result, scaled": f"{_END} return 3 * (?l - 5 * f(!l, k)) - 2;",
    "a maximum on one path and a sum on another": (
        f"{_END} if (?l < 4) return f(!l, k) + 9; r = f(!l, k); if (?l > r) return ?l; return r;"
    ),
    "a maximum on one path and a minimum on another": (
        f"{_END} if (?l == 3) {{ r = f(!l, k); if (?l < r) return ?l; return r; }}"
        "r = f(!l, k); if (?l > r) return ?l; return r;"
    ),
    "a maximum of the least int": (
        "int r; if (l == NIL) return -2147483647 - 1; r = f(!l, k); k = -2147483647 - 1;"
        "if (r >= k) return r; return k;"
    ),
    "a choice that returns a third value": f"{_END} r = f(!l, k); if (?l > r) return 1; return r;",
    "a choice between floats": f"{_END} r = f(!l, k); if (?l + 0.5 > r) return ?l; return r;",
    "a test of a global that the call sets": (
        f"{_END} G = ?l; r = f(!l, k); if (G == ?l) return r + 1; return r;"
    ),
    "an ignored call": f"{_END} write(?l); r = f(!l, k); if (?l == 3) return 0; return r;",
    "a truth that may be any int": f"{_END} return ?l == 99 || f(!l, k);",
    "arguments that change places": f"{_END} r = f(!l, ?l); return r / 2 + k;",
    "a counter that wraps and moves back": f"{_END} r = f(!l, k + 1073741823); return r / 2 + k;",
    "two elements at a time": ("if (l == NIL || !l == NIL) return k; return f(!!l, k) / 2 + ?l;"),
    "a loop after the call": f"{_END} for (r = f(!l, k) + ?l; r > 9; r = r / 2); return r;",
    "a base case that faults": "if (k < 1) return 9 / k; return f(l, k - 1) / 2 + f(l, k - 2);",
    "a test that counts before the base case": (
        "G = G + 1; if (k < 2) return G; return f(l, k - 1) / 2 + f(l, k - 2) / 3;"
    ),
    "shared calls that read a global": "if (k < 2) return G + k; return f(l, k - 1) + f(l, k - 2);",
    "shared calls that fault": "if (k < 2) return ?!l; return f(!l, k - 1) + f(!l, k - 2);",
}

LOOPS = {
    "a counter that wraps to its first value": (
        "int i; int s; int n; for (; n < 70000; n = n + 1) { if (i == 0) s = s + n + 1;"
        "i = i + 65536; } return s;"
    ),
    "a counter that wraps below its limit": (
        "int i; int s; int n; for (; n < 70000; n = n + 1) { if (i > 0) s = s + 1;"
        "i = i + 65535; } return s;"
    ),
    "a flag whose last iteration takes the same branch": (
        "int done; int s; for (; l; %l) { if (?l > 0) k = 0; if (done) return s + k;"
        "s = s + ?l; if (k == 0) done = 1; } return -1;"
    ),
    "an invariant division in a loop that never runs": (
        "int s; for (; l; %l) s = s * (9 / (k - 7)) + ?l; return s;"
    ),
    "an invariant division under a test": (
        "int s; for (; l; %l) if (?l > 999) s = s + 9 / (k - 7); return s;"
    ),
    "a test that only the second iteration passes": (
        "int i; int s; for (; l; %l) { if (i == 1) s = s + ?l; i = i + 1; } return s;"
    ),
    "a condition that is neither 0 nor 1": (
        "int s; for (; l; %l) if (k) s = s + k; else s = s - 1; return s;"
    ),
}


def _program(body, first_length=6):
    return f"""int G; int f(int list l, int k) {{ {body} }}
    int main() {{ int list l; int k; int n; read(k);
        for (n = {first_length}; n < 200; n = n + 104) {{
            for (G = 0; G < n; G = G + 1) l = G - G / 9 * 9 : l;
            writeln(f(l, k)); writeln(G); }} }}"""


def _assert_optimised_alike(text, given):
    expected = behaviour(text, "interpret", given, level=0)
    assert expected.output or expected.fault
    assert behaviour(text, "interpret", given) == expected
    assert behaviour(text, "jit", given, level=0, passes=NATIVE_PASSES) == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", RECURSIONS | LOOPS)
def test_the_rewrite_keeps_within_its_conditions(name):
    with tiny_thresholds():
        _assert_optimised_alike(
            _program(RECURSIONS[name]) if name in RECURSIONS else _program(LOOPS[name], 0), b"7"
        )


@pytest.mark.parametrize("name", [name for name in LOOPS if "wraps" in name])
def test_a_counter_that_really_wraps_goes_back_to_the_old_body(name):
    _assert_optimised_alike(f"int main() {{ {LOOPS[name].replace('return s', 'write(s)')} }}", b"")


def test_a_short_list_is_not_saved_to_unwind_a_recursion():
    text = _program(f"{_END} return ?l + f(!l, k) / 2;")
    short = compilation_of(text).optimised(Target.NATIVE).functions["f.short"]
    assert {each.callee for each in short.instructions()} == {"", "f.short"}
    assert not any(each.op is Op.CONS for each in short.instructions())
