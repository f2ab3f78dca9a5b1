"""Each warning of a slip, beside the code nearest to it that must stay quiet."""

import pytest

from tests.frontends.reading import read

FRAMES = {
    "c": "int g; int list h;\n"
    "int pure(int a) { return a + g; }\n"
    "int loud(int a) { write(a); return a; }\n"
    "int bump(int a) { g = g + 1; return a; }\n"
    "int relay(int a) { return bump(a); }\n"
    "int main() {\nint i; int n; float r; int list l;\n@\n}",
    "l": "const on = true; int i, n;\nmain\n@\nend",
    "lpis": "VAR i, n, v[3];\nBEGIN\n@\nEND",
    "ccc": "def f(int a) { }\ndef fill(int w) { w[0] = 1; }\n"
    "def main() {\nint i; int n; int v[3]; string s;\n@\n}",
}


def warnings_of(language, body, codes):
    diagnostics = read(FRAMES[language].replace("@", body), f"a.{language}").diagnostics
    assert not [each for each in diagnostics if each.code[0] == "E"]
    return [each for each in diagnostics if each.code in codes.split()]


SLIPS = "W009 W010 W011 W104 W105 W106 W107 W300"
CASES = {
    "W009": [
        ("c", "if (n);\nn = 1;"),
        ("c", "if (n) n = 2; else;"),
        ("c", "for (i = 0; i < 3; i = i + 1);\n  write(i);"),
        ("c", "for (i = 0; i < 3; i = i + 1); write(i);"),
        ("c", "for (; i < 3; );\n{ i = i + 1; }"),
        ("c", "if (n)\n  for (; i < 3; i = i + 1);\n    write(i);"),
        ("l", "if (n > 0) then;"),
        ("l", "while (i < 3);\n  i = i + 1;"),
        ("ccc", "if (n); { print n; }"),
    ],
    "W010": [
        ("c", "if (n)\n\tn = 0;\n\ti = 0;"),
        ("c", "if (n) n = 0;\n       i = 0;"),
        ("c", "if (n) n = 0; i = 0;"),
        ("c", "if (n) n = 0;\nelse\n  n = 1;\n  i = 0;"),
        ("c", "for (; i; i = i - 1)\n  if (n)\n    n = 0;\n  write(n);"),
        ("c", "if (n)\n  if (i) n = 0;\nelse n = 1;"),
        ("l", "while (i < 3)\n  i = i + 1;\n  writeln(i);"),
        ("l", "if (n > 0) then\n  if (i > 0) then n = 0;\nelse\n  n = 1;"),
        ("ccc", "if (n)\n  print 1;\n  print 2;"),
    ],
    "W011": [
        ("c", "for (i = 0; i < n; ) write(i);"),
        ("c", "for (; l != NIL; ) write(?l);"),
        ("c", "for (; g < 3; ) loud(g);"),
        ("c", "for (; pure(i) < 3; n = n + 1) { }"),
        ("c", "for (; i < 3; ) { int i; i = i + 1; }"),
        ("l", "while (i < 3) begin readln(n); end"),
        ("lpis", "DO { n = n + 1; } WHILE (i < 3);"),
        ("lpis", "WHILE (v[i] == 0) { n = n + 1; }"),
        ("ccc", "for (i = 0; i < 3; n = n + 1) for (n = 0; n < 1; n = 1) break;"),
    ],
    "W104": [("c", "for (i = 0; i < 3; ++i) write(i);")],
    "W105": [
        *(("c", f"{each};") for each in ("n", "?l", "-n", "loud(1) + 1", "pure << l", "n && i")),
        ("c", "for (; l != NIL; !l) write(?l);"),
        ("c", "for (i == 0; i < 3; i = i + 1) write(i);"),
    ],
    "W106": [("c", "n = 0 < r <= 3.5;"), ("c", "n = i == n == 3;")],
    "W107": [("c", "if (n || !l) n = 1;"), ("c", "for (; !!l; %l) n = 1;"), ("c", "n = h && !l;")],
    "W300": [
        ("ccc", "if (i) n = f(1);\nprint n;"),
        ("ccc", "for (i = 0; i < 3; i = i + 1) { v[n] = 1; n = f(1); }"),
        ("ccc", "for (i = 0; 1; i = i + 1) { s = f(1); break; }\nprint s;"),
        ("ccc", "v[1] = f(1); print v[1];"),
    ],
    "": [
        ("c", "if (n); else n = 1;"),
        ("c", "if (n) { }"),
        ("c", "for (; i < 3; i = i + 1);\nwrite(i);"),
        ("c", "for (; i < 3; i = i + 1)\n  ;\n{ write(i); }"),
        ("c", "if (n)\nn = 0;\ni = 0;"),
        ("c", "if (n) return 1; return 0;"),
        ("c", "\tif (n)\n\t\tn = 0;\n        i = 0;"),
        ("c", "if (n)\n  if (i) n = 0;\n  else n = 1;"),
        ("c", "if (n) if (i) n = 0;\nelse n = 1;"),
        ("c", "if (n) n = 1;\nelse if (i) n = 2;\nelse n = 3;\nwrite(n);"),
        ("c", "for (;;) write(1);"),
        ("c", "for (; i < 3; ) read(i);"),
        ("c", "for (; %l; ) write(1);"),
        ("c", "for (; i < 3; ) if (n) return 1;"),
        ("c", "for (; g < 3; ) relay >> l;"),
        ("c", "for (; pure(i) < 3; ) g = g + 1;"),
        ("c", "for (; loud(i); ) { }"),
        ("c", "pure(1); %l; loud >> l; pure >> relay << l; n && loud(1); (n = 1);"),
        ("c", "n = (0 < n) < 3; n = i < n == n < i;"),
        ("c", "n = !n || l && !l; n = l != NIL && !l; n = !l == NIL;"),
        ("l", "while (on) writeln(1);"),
        ("l", "while (i < 3) begin\n  i = i + 1;\n  end;"),
        ("lpis", "WHILE (1 == 1) { WRITE 1; }"),
        ("lpis", "WHILE (v[0] == 0) { READ v[i]; }"),
        ("ccc", "for (i = 0; i < 3; n = n + 1) if (n) break;"),
        ("ccc", "for (i = 0; v[0] == 0; i = 0) n = fill(v);"),
        ("ccc", "n = 4; n = f(n); n = 1; print n;"),
        ("ccc", "if (i) { n = f(1); return; }\nprint n;"),
        ("ccc", "v[1] = f(1); print v[0]; v[i] = 2; print v[1];"),
    ],
}


@pytest.mark.parametrize(
    ("code", "language", "body"), [(code, *case) for code in CASES for case in CASES[code]]
)
def test_a_slip_gets_just_its_own_warning(code, language, body):
    found = warnings_of(language, body, SLIPS)
    assert " ".join(each.code for each in found) == code
    assert all(each.hint for each in found)


@pytest.mark.parametrize(
    ("body", "hint"),
    [
        ("9 : l;", "`l = 9 : l`"),
        ("pure >> !l;", "`l = pure >> !l`"),
        ("r == 7;", "`r = 7`"),
        ("i + 1;", "`i = i + 1`"),
        ("n = 0 < i <= 3;", "`0 < i && i <= 3`"),
        ("if (!h) n = 1;", "`h == NIL`"),
    ],
)
def test_a_hint_is_in_the_words_of_the_program(body, hint):
    [warning] = warnings_of("c", body, SLIPS)
    assert hint in warning.hint


@pytest.mark.parametrize(
    "body",
    [
        "r = 1.;",
        "r = .5;",
        "r = 1e3;",
        "r = 2.5E-3;",
        "write('c');",
        "{ }",
        ";",
        "n = +1;",
        "n = i = 1;",
        "if ((n = 1)) i = 1;",
    ],
)
def test_pedantic_marks_each_extension(body):
    assert len(warnings_of("c", body, "W110")) == 1


def test_pedantic_leaves_the_syntax_of_the_course():
    body = 'r = -10.25 + 1; write("c"); for (i = 0; ; i = i + 1) { %l; }'
    assert warnings_of("c", body, "W110") == []


@pytest.mark.parametrize(
    ("language", "body"),
    [
        ("c", "n = n / -(-0); for (; -1; ) n = 2;\nn = 3;"),
        ("ccc", "n = n % -(-0); for (n = 0; -1; n = 1) n = 2;\nn = 3;"),
        ("l", "n = n / (-(-0)); while (on) n = 2;\nn = 3;"),
    ],
)
def test_a_constant_is_the_same_in_every_language(language, body):
    assert [each.code for each in warnings_of(language, body, "W004 W006")] == ["W006", "W004"]
