"""What a teacher is told about a program that goes outside the course's language."""

import pytest

from cipl.base.limits import Limits
from cipl.frontends.languages.c_ipl.subset import departures
from cipl.grade.programs.cases import Sample, solve
from cipl.grade.programs.reviewing import solve_and_review

PRELUDE = """int g; int list gs;
int bump() { g = g + 1; return g; }
int peek(int n) { return g + n; }
int say(int n) { writeln(n); return n; }
int pair(int list a, int list b) { return 0; }
int drop(int list a) { %a; return a == NIL; }
int nothing(int n) { if (n) return 1; }
int down(int n) { if (n) return down(n - 1); return 0; }
"""
START = "int n; float x; int list l; int list m; g = 0; l = 1 : 2 : 3 : NIL;"


def warnings(body, input=b""):
    text = f"{PRELUDE}int main() {{ {START}\n{body}\nreturn 0; }}\n"
    case, said = solve_and_review(Sample("a.c", "", text, input))
    assert not case.error
    return said


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("writeln(n);", "`n` is read before it is assigned"),
        ("m = 1 : m;", "`m` is read before"),
        ("writeln(gs == NIL);", "`gs` is read before"),
        ("if (g) n = 1; g = n;", "`n` is read before"),
        ("for (; g < 2; g = g + 1) { int k; if (g) writeln(k); k = 0; }", "`k` is read before"),
        ("writeln(nothing(0));", "`nothing` ended without a `return`"),
        ("l = nothing >> 0 : l;", "`nothing` ended without a `return`"),
        ("writeln(2147483647 + 1);", "does not fit in an int"),
        ("n = 65536; writeln(n * n / n);", "does not fit in an int"),
        ("n = -2147483647 - 1; writeln(-n);", "does not fit in an int"),
        ("n = 3000000000.0;", "does not fit in an int"),
        ("l = peek >> 3000000000.0 : NIL;", "does not fit in an int"),
        ("x = 0; writeln(1 / x);", "not a finite float"),
        ("x = 0; writeln(x / x);", "not a finite float"),
        ("writeln(1 / g);", "division by zero"),
        ("m = NIL; writeln(?m);", "is empty"),
        ("read(n);", "the input ended"),
        ("writeln(g + bump());", "order of evaluation"),
        ("writeln(bump() * 2 - peek(1));", "order of evaluation"),
        ("writeln((g || 0) + bump());", "order of evaluation"),
        ("writeln(say(1) + say(2));", "change the input or the output"),
        ("m = ?l : %l;", "order of evaluation"),
        ("pair(%l, l);", "order of evaluation"),
        ("pair(l, %l);", "order of evaluation"),
        ("writeln(?%l + ?l);", "order of evaluation"),
        ("writeln((%l != NIL) + ?l);", "order of evaluation"),
        ("gs = l; m = ?gs : %gs;", "order of evaluation"),
        ("l = say >> l;", "the calls of `say`"),
        ("m = l; %l; writeln(?m);", "another name"),
        ("drop(l); writeln(l == NIL);", "another name"),
        ("m = 0 : l; %l; m = peek >> m;", "another name"),
        ("m = !l; %!l; writeln(?m);", "another name"),
        ("l = 2.5 : NIL;", "cipl's own rule"),
        ("writeln(?(1 : 2.5 : NIL));", "cipl's own rule"),
        ("writeln(+1);", "warning"),
        ("writeln(.5);", "warning"),
        ("writeln(n = 1);", "warning"),
    ],
)
def test_a_departure_is_reported_where_it_happens(body, complaint):
    said = warnings(body)
    assert said.startswith("a.c:10:")
    assert complaint in said


@pytest.mark.parametrize(
    "body",
    [
        "n = 0; x = 0.0; m = NIL; writeln(n + x); writeln(m == NIL);",
        "read(n); read(x); writeln(n + x);",
        "nothing(0);",
        "l = 2.5 : l; writeln(?(1.5 : 2.5 : NIL));",
        "writeln(-2147483647 - 1);",
        "g = bump(); writeln(peek(1) + peek(2) + g);",
        "writeln(say(say(1)) + 1);",
        "writeln(bump() && bump() || g);",
        "n = 1; writeln(n + bump());",
        "%l; pair(l, l); n = (l != NIL) + ?l;",
        "if (%l) pair(l, l);",
        "for (; l != NIL; %l) writeln(?l + ?l);",
        "m = %l; writeln(?m + ?l);",
        "m = !l; %l; writeln(?m);",
        "m = l; %l; m = l; writeln(?m);",
        "m = peek >> l; %l; writeln(?m);",
        "drop(1 : l); writeln(?l);",
        "down(5000);",
    ],
)
def test_a_fair_program_gets_no_warning(body):
    assert warnings(body, b"1 2.5") == ""


def test_a_long_run_is_checked_only_at_its_start():
    sample = Sample("a.c", "", "int main() { int i; for (i = 0; i < 99; i = i + 1) write(i); }")
    [warning] = departures(sample.compilation().analysis, b"", max_steps=50)
    assert "only its start" in warning.message


def test_an_endless_program_is_no_test():
    assert not solve(Sample("a.c", "", "int main() { for (;;) 0; }"), Limits(steps=99)).is_usable
