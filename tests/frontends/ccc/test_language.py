import pytest

from tests.frontends.reading import codes_of, errors_of, read
from tests.running import behaviour

FRAME = """def main() {{
  int i; float x; string s; int v[2]; float m[2][2];
  {}
  s = f(i + x + m[0][0], v);
}}
def f(float n, int w) {{ w[0] = n; }}
"""
STATEMENTS = {
    "i = 1.5; x = i; v = null; v = new int[i]; i = s < s; i = f(i < 1, null); i = -2147483648;": "",
    "{ string i; read i; }": "",
    "int i;": "E021",
    "{ int k; read k; } k = 1;": "E020",
    "i = g();": "E020",
    "i = x();": "E022",
    "i = f;": "E023",
    "i = f(1);": "E024",
    "i = f(s, v);": "E025",
    "i = f(1, m);": "E025",
    "i = f(v, v);": "E025",
    "i = f(1, i);": "E025",
    "v = f(1, v);": "E025",
    "s = 1;": "E025",
    "i = v;": "E025",
    "int k; k = v;": "E025",
    "i = null;": "E025",
    "v = new float[1];": "E025",
    "v = new int[1][1];": "E025",
    "v[0] = new int[1];": "E025",
    "v = new int[1.5];": "E025",
    "i = v[4 / 2];": "E025",
    "i = x % 2;": "E026",
    "i = 4 / 2 % 2;": "E026",
    "s = s + i;": "E026",
    "s = +s;": "E026",
    "i = s == 1;": "E026",
    "i = v == v;": "E026",
    "i = v < null;": "E026",
    "i = i == null;": "E026",
    "if (s) ;": "E029",
    "if (v) ;": "E029",
    "x = m[0];": "E030",
    "int y; y = new int[2]; y[0] = 1; y[0][0] = 1;": "E030",
    "i = i + 1; i = i * 2; i[0] = 1;": "E030",
    "print v;": "E031",
    "print null;": "E031",
    "break;": "E032",
    "i = 2147483648;": "E006",
    "i = - -1;": "E010",
    "k; k = 1;": "E010",
    "i = (i < 1);": "E017",
    "if ((i < 1) && (i > 0)) ;": "E017 E130",
    "if (i < 1 && i > 0) ;": "E130",
    "int a, b; a = b;": "E110",
    "int a = 1; print a;": "E111",
    "for (int k = 0; k < 1; k = k + 1) print k;": "E112",
    "for (i = 0; i < 1; i++) ;": "E120",
    "while (i < 1) { break; }": "E123",
    "f(1, v);": "E300",
    "print f(1, v);": "E300",
    "if (i) return i + 1;": "E301",
    "return; print 1;": "W004",
    "x = x / 0;": "W006",
    "int k;": "W001",
}


@pytest.mark.parametrize("statement", STATEMENTS)
def test_a_statement_gets_just_its_diagnostic(statement):
    assert codes_of(FRAME.format(statement), "a.ccc") == STATEMENTS[statement]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("def main() {} def main() {}", "E021"),
        ("def main(int a) { int a; }", "E021"),
        ("def main(int v[]) { v[0] = 1; }", "E303"),
        ("def main() {\n  print 1 +;\n  break;\n}", "E010 E032"),
        ("def main() {} def other() {}", "W002"),
        ("int a;\ndef main() { a = 1; }", "E302"),
        ("int a;\nread a;\nprint a;", "E302"),
    ],
)
def test_a_program_gets_just_its_diagnostic(text, codes):
    assert codes_of(text, "a.ccc") == codes


@pytest.mark.parametrize("text", ["", "def helper() { print 1; }"])
def test_a_file_without_an_entry_compiles_but_cannot_run(text):
    analysis = read(text, "a.ccc")
    assert (analysis.diagnostics, analysis.lower().entry) == ([], None)
    assert [error.code for error in analysis.run_errors] == ["E028"]


def test_a_lone_statement_needs_no_braces():
    assert behaviour("print 1 / 4;", "interpret", name="a.ccc").output == b"0.25\n"


def test_a_use_further_down_makes_a_name_an_array():
    text = "{ float y; print y == null; if (0) y[0][0] = 1; }"
    assert not errors_of(text, "a.ccc")
    assert [str(symbol.type) for symbol in read(text, "a.ccc").symbols] == ["float[][]"]
