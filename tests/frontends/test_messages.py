"""Messages that must not mislead, and repairs that an editor can make."""

import pytest

from cipl.views.warning_flags import select
from tests.frontends.reading import codes_of, errors_of, in_main, read


@pytest.mark.parametrize(
    ("name", "text", "codes"),
    [
        ("a.c", "int main() {\n}\n{\n  writeln(1);\n}\n", "E019"),
        ("a.c", "int main() {\n}\nint x;\nx = 1;\nwriteln(x);\n", "E019"),
        ("a.c", "int main() {\n}\nwriteln(1);\nint f() { return y; }", "E019 E020"),
        ("a.c", "int main() {\n  }\n  writeln(1);\n}\n", "E013"),
        ("a.lpis", "VAR n;\nBEGIN\nEND\nWRITE n;\n", "E019"),
        ("a.ccc", "{\n  print 1;\n}\nprint 2;\n", "E019"),
        ("a.l", "Var integer n;\nreadln(n);\nwriteln(n);\n", "E203"),
        ("a.l", "int n; // count\nmain {\n  n := 1.5;\n}\n", "E203"),
        ("a.l", "final M = 3;\nchar c;\nmain\n  c := M;\nend\n", "E203"),
        ("a.l", "%{\n#include <stdio.h>\n%}\n%%\n. ;\n", "E203"),
        ("a.l", "int n;\nMain\n  readln(n);\nend\n", "E014"),
        ("a.l", "int n;\nmain\n  n := 1;\nend\n", "E130"),
        ("a.l", "int n; /* open\nmain\nend\n", "E002"),
        ("a.c", in_main('string s = "a", t = "b";\ns = "c"; writeln(t);'), "E114"),
        ("a.c", in_main('int s = "a";'), "E129"),
        ("a.c", in_main("x = missing + l;"), "E020 E026"),
        ("a.c", in_main("l = missing : 3;"), "E020 E026"),
        ("a.c", in_main("x = missing == l;"), "E020"),
        ("a.c", in_main("x = l + 1 + m;"), "E026"),
        ("a.ccc", '{ print missing * "a"; }', "E020 E026"),
        ("a.l", "main writeln(missing + 'a', missing == true); end", "E020"),
    ],
)
def test_each_mistake_gets_one_error(name, text, codes):
    assert codes_of(text, name) == codes


@pytest.mark.parametrize(
    ("body", "hint"),
    [
        ("lista = l;", "declare it before"),
        ("IL = l;", "declare it before"),
        ("x = flot;", "declare it before"),
        ("l = Nil;", "`NIL`"),
        ("retrun -1;", "`return`"),
        ("wirte(1);", "`write`"),
        ("x = m == 0;", "`m == NIL`"),
        ("x = r != NIL;", "`r != 0`"),
        ("x = twice >> m;", "`?(twice >> m)`"),
        ("m = r;", "`r : NIL`"),
        ("m = m : r;", "`r : m`"),
        ("?m = 5;", "`m = 5 : !m`"),
        ("for (read(x); x; ) x = 0;", "`read(x);` as a statement of its own"),
        ("r = x++;", "`x = x + 1;` as a statement of its own"),
        ("read(x, r);", "`read(x); read(r);`"),
        ('writeln("r is ", r + 1);', '`write("r is "); writeln(r + 1);`'),
    ],
)
def test_a_hint_uses_the_names_of_the_program(body, hint):
    [error] = errors_of(in_main(body))
    assert hint in error.hint


def repaired(text, name):
    """With the first exact repair made."""
    analysis = read(text, name)
    lines = list(analysis.source.lines)
    fix = next(each.fix for each in select(analysis.diagnostics) if each.fix)
    for (line, column, end_line, end_column), new in sorted(fix, reverse=True):
        joined = lines[line - 1][: column - 1] + new + lines[end_line - 1][end_column - 1 :]
        lines[line - 1 : end_line] = [joined]
    return "\n".join(lines)


FRAMES = {
    "a.c": in_main,
    "a.l": "int n;\nmain\n{}\nend".format,
    "a.ccc": "{{\nint v[2];\n{}\n}}".format,
}


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        ("a.c", "x = 1", "x = 1;"),
        ("a.c", "x = (1 + 2;", "x = (1 + 2);"),
        ("a.c", "x = twise(1);", "x = twice(1);"),
        ("a.c", "Return 0;", "return 0;"),
        ("a.c", "l = NULL;", "l = NIL;"),
        ("a.c", "x++;", "x = x + 1;"),
        ("a.c", "x *= 2;", "x = x * 2;"),
        ("a.c", "while (x) x = 0;", "for (; x; ) x = 0;"),
        ("a.c", "x = x and r;", "x = x && r;"),
        ("a.c", "int a,b;", "int a; int b;"),
        ("a.c", "int a = x + 1;", "int a; a = x + 1;"),
        ("a.c", "list<int> a;", "int list a;"),
        ("a.c", "double d;", "float d;"),
        ("a.c", "write(\u201ca\u201d);", 'write("a");'),
        ("a.c", "x = 1 \u2013 2;", "x = 1 - 2;"),
        ("a.c", "x = 010;", "x = 10;"),
        ("a.c", "9 : l;", "l = 9 : l;"),
        ("a.c", "if (x);\nx = 1;", "if (x)\nx = 1;"),
        ("a.l", "n = 1; // one", "n = 1; /* one */"),
        ("a.l", "if ((n > 0)&&true) then n = 1;", "if ((n > 0) and true) then n = 1;"),
        ("a.l", "if (n > 0) n = 1;", "if (n > 0) then n = 1;"),
        ("a.ccc", "if (v[0] = 1) print 1;", "if (v[0] == 1) print 1;"),
    ],
)
def test_an_exact_repair_gives_what_was_meant(name, wrong, right):
    frame = FRAMES[name]
    assert repaired(frame(wrong), name) == frame(right)
    assert errors_of(frame(right), name) == []


def test_an_element_is_named_whole_in_a_hint():
    [error] = errors_of(FRAMES["a.ccc"]("if (v[1]) v[0]++;"), "a.ccc")
    assert error.hint == "write `v[0] = v[0] + 1`"


@pytest.mark.parametrize("body", ["if (not x == 1) x = 2;", "if (x & 1) x = 2;", "write('\\d');"])
def test_no_repair_is_offered_that_would_mean_something_else(body):
    codes = "E130", "W008"
    [found] = [each for each in read(in_main(body), "a.c").diagnostics if each.code in codes]
    assert not found.fix
