"""What the passes must keep, and what they must save, seen from whole programs."""

import pytest

from cipl.base.limits import Limits
from cipl.engines.capturing import interpret
from cipl.passes.pipeline import PASSES
from tests.running import ENGINES, behaviour, compilation_of


def executed(text, level, input=b""):
    listing = compilation_of(text, level=level).tac()
    return interpret(listing, input, Limits(), count=True)


@pytest.mark.parametrize(
    "function",
    [
        "int f(int n) { return f(n + 1); }",
        "int f(int n) { return n + f(n - 1); }",
        "int f(int n) { if (n == 1) return 0; return f(n - 2); }",
        "int f(int n) { if (n > 2147483646) return 0; return f(n + 2); }",
        "int f(int n) { if (n > 5) return f(n - 1); return f(n + 1); }",
        "int f(int n) { return f(n) + f(n); }",
    ],
)
@pytest.mark.slow
def test_endless_recursion_overflows_the_stack_even_if_its_result_is_unused(function):
    result = behaviour(f"{function} int main() {{ write(1); f(0); write(2); }}")
    assert (result.output, result.status) == (b"1", 70)
    assert "stack overflow" in result.fault


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "program",
    [
        "int main() { int list l; for (;;) l = 1 : l; }",
        "int list l; int main() { for (;;) l = 1 : 2 : l; }",
    ],
)
def test_endless_allocation_runs_out_of_memory_even_if_nothing_reads_it(program, engine):
    assert "out of memory" in behaviour(program, engine, memory=1 << 20).fault


def test_a_loop_that_does_nothing_still_never_ends():
    text = "int spin(int x) { for (; x; x = x) {} } int main() { spin(1); write(1); }"
    output, outcome = interpret(compilation_of(text).tac(), b"", Limits(steps=1000))
    assert (output, outcome.fault.code) == (b"", "R015")


TANGLE = """int g; int list kept;
int paths(int x, int y) { if (x < 1 || y < 1) return 1; return paths(x - 1, y) + paths(x, y - 1); }
int horner(int list l) { if (l == NIL) return 1; return 3 * horner(!l) - ?l; }
int list up(int a, int b) { if (a > b) return NIL; return a : -a : up(a + 1, b); }
int has(int x, int list l) { for (; l; %l) if (?l == x) return 1; return 0; }
int shift(int x) { return x + g; }
int odd(int x) { return x - x / 2 * 2; }
int show(int x) { write(x); g = g + 1; return 12 / x; }
int main() {
    int i; int n; float z;
    read(n); z = -0.0;
    writeln(z + 0.0); writeln(!(z / z < 1)); writeln(paths(n, n + 1));
    for (i = 0; i < n; i = i + 1) { g = g + n; if (has(i, up(2, n * n)) && i) kept = g : kept; }
    for (i = 0; i < n - 4; i = i + 1) write(1 / (n - 4));
    writeln(horner(odd << shift >> up(1, n))); writeln(?kept);
    g = 1; show >> shift >> up(1, n);
}"""


@pytest.mark.parametrize("name", PASSES)
@pytest.mark.slow
def test_each_pass_keeps_behaviour_alone_and_repeated(name):
    expected = behaviour(TANGLE, "interpret", b"4", level=0)
    assert expected.output.startswith(b"0\n1\n126\n") and "division by zero" in expected.fault
    assert behaviour(TANGLE, "interpret", b"4", passes=(name,)) == expected
    assert behaviour(TANGLE, "interpret", b"4", passes=(name, *PASSES, name)) == expected


@pytest.mark.parametrize("n", [b"0", b"1", b"2"])
@pytest.mark.parametrize(
    ("functions", "statements"),
    [
        ("", "for (i = 0; i < n; i = i + 1) write(n * n);"),
        ("", "for (i = 0; i < n; i = i + 1) if (i > 5) write(n * n);"),
        ("", "for (i = 0; i < n; i = i + 1) g = g + i; write(g);"),
        ("", "read(g); for (i = 0; i < n; i = i + 1) write(g * i);"),
        ("", "g = n * 3; write(g); if (n > 5) write(n * 3);"),
        ("int f(int n) { if (n) return n * f(n - 1); return 1; }", "write(f(n)); write(f(n / 2));"),
        ("int f(int n) { if (n) return f(n - 1); return 1; }", "write(f(n)); write(f(n / 2));"),
    ],
)
def test_short_trips_do_not_pay_for_what_speeds_long_ones(functions, statements, n):
    text = f"int g; {functions} int main() {{ int n; int i; read(n); {statements} }}"
    plain, optimised = executed(text, 0, n), executed(text, 2, n)
    assert optimised.output == plain.output
    assert optimised.outcome.steps <= plain.outcome.steps


def test_a_pure_call_in_a_loop_condition_runs_once():
    text = """int length(int list l) { int n; for (; l; %l) n = n + 1; return n; }
        int main() {
            int i; int list l;
            for (; i < 300; i = i + 1) l = i : l;
            for (i = 0; i < length(l); i = i + 1) {}
            write(i);
        }"""
    output, outcome = executed(text, 2)
    assert output == b"300"
    assert outcome.steps < 300 * 20


@pytest.mark.parametrize(
    "body",
    [
        "b = a; if (i > 99) a = 0;",
        "b = never + a; if (!i) a = i * n;",
        "if (!n) b = a + b; else a = b;",
    ],
)
def test_a_copy_between_the_variables_of_a_loop_stays_one_move(body):
    text = f"""int never; int main() {{
        int a; int b; int i; int n; read(a); read(b); read(n);
        for (; i < n; i = i + 1) {{ {body} }}
        write(a); write(b);
    }}"""
    plain, optimised = executed(text, 0, b"1 2 50"), executed(text, 2, b"1 2 50")
    assert optimised.output == plain.output
    assert optimised.outcome.steps < plain.outcome.steps
