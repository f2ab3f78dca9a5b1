from pathlib import Path

import pytest

from cipl.views.warning_flags import select
from tests.frontends.reading import errors_of, in_main, read

BENCHMARKS = sorted((Path(__file__).parents[3] / "bench" / "programs").glob("*.c"))


def shape(expression):
    """The tree of an expression, in prefix form."""

    def text(node):
        inside = " ".join(map(text, node.children))
        return f"({node.text or node.kind} {inside})" if inside else node.text

    analysis = read(in_main(f"{expression};"))
    return text(analysis.tree.children[-1].children[-1].children[-1].children[0])


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 - 2 - 3 * 4 / 5", "(- (- 1 2) (/ (* 3 4) 5))"),
        ("x || x && x == x < x", "(|| x (&& x (== x (< x x))))"),
        ("1 + 2 : twice >> twice << l != NIL", "(!= (: (+ 1 2) (>> twice (<< twice l))) NIL)"),
        ("-?!l * 2", "(* (- (? (! l))) 2)"),
        ("x = r = x", "(= x (float_to_int (= r (int_to_float x))))"),
        ("x < r", "(< (int_to_float x) r)"),
        ("twice(r)", "(twice (float_to_int r))"),
        ("1 : 2.5 : NIL", "(: (int_to_float 1) (: 2.5 NIL))"),
        ("l = 1 : (2.5 : NIL)", "(= l (: 1 (: (float_to_int 2.5) NIL)))"),
        ("r : l", "(: (float_to_int r) l)"),
    ],
)
def test_operators_group_and_convert_as_the_language_says(expression, expected):
    assert shape(expression) == expected


@pytest.mark.parametrize(
    "body",
    [
        "x = -2147483648;",
        "r = 1. + .5 + 1e3 + 2.5E-3 + 3.4028235e38;",
        "if (l && !m || NIL) { } else ;",
        "m = twice << NIL; l = twice >> NIL; m = twice << m; l = twice >> m;",
        "{ int twice; twice = 1; } x = twice(x);",
        "write('\"'); write('\\''); write(\"é // /* \\\"\");",
        "x\xa0=\xa01;",
    ],
)
def test_these_are_legal(body):
    assert errors_of(in_main(body)) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (in_main("x = 2147483648;"), "E006"),
        (in_main("x = -(2147483648);"), "E006"),
        (in_main("x = 1 -2147483648;"), "E006"),
        (in_main(f"x = {'9' * 5000};"), "E006"),
        (in_main("r = 3.5e38;"), "E006"),
        (in_main("x = \u0663;"), "E005"),
        (in_main("m = twice >> m;"), "E025"),
        (in_main("x = NIL;"), "E025"),
        (in_main("x = x == NIL;"), "E026"),
        (in_main("x = -l;"), "E026"),
        (in_main("x = %x;"), "E026"),
        (in_main("l = (twice) >> l;"), "E101"),
        (in_main("twice = 1;"), "E023"),
        (in_main("{ int y; } y = 1;"), "E020"),
        ("int f(int a) { int a; } int main() { }", "E021"),
        ("int f; int f() { } int main() { }", "E021"),
        ("int main;", "E027"),
        ("", "E027"),
    ],
)
def test_these_are_not(text, code):
    [error] = errors_of(text)
    assert error.code == code
    assert error.span.line > 0


def warnings_of(function):
    diagnostics = select(read(f"{function}\nint main() {{ f(NIL); }}").diagnostics, ["all"])
    return [diagnostic.code for diagnostic in diagnostics]


@pytest.mark.parametrize(
    ("body", "codes"),
    [
        ("if (l) return 1; else return 0;", []),
        ("if (l) return 1; else if (l == NIL) return 0;", ["W005"]),
        ("for (;;) if (l) return 1;", []),
        ("for (; 1; ) if (l) return 1;", []),
        ("for (; l; ) return 1;", ["W005"]),
        ("return 1; f(l); f(l);", ["W004"]),
        ("{ return 1; } ;", []),
        ("if (l) { return 1; f(l); } return 0; f(l);", ["W004", "W004"]),
        ("int a; return 0;", ["W001"]),
        ("int a; a = a + 1; return a;", ["W003"]),
        ("int a; int b; for (a = 0; a < 3; a = a + b) read(b); return a;", []),
        ("int a; for (; a = 1; ) f(l); return a;", ["W101"]),
        ("int a; if ((a = 1)) f(l); return a;", []),
        ("return 1 / -0 + 1.5 / 0.0;", ["W006", "W006"]),
        ("%l; return 0;", ["W102"]),
        ("if (l) { %l; return 0; } return ?l;", ["W102"]),
        ("if (l) %l; return ?l;", []),
        ("for (; l; %l) write(1); return 0;", []),
        ("for (; l; ) if (?l) %l; else return 1; return 0;", []),
        ("int list own; own = l; %own; return 0;", []),
        ("return - -?l;", []),
    ],
)
def test_warnings_follow_the_flow_of_control(body, codes):
    assert warnings_of(f"int f(int list l) {{ {body} }}") == codes


def test_a_function_that_only_calls_itself_is_unused():
    assert warnings_of("int g() { return g(); } int f(int list l) { return 0; }") == ["W002"]


@pytest.mark.parametrize("path", BENCHMARKS, ids=lambda path: path.stem)
def test_the_benchmarks_raise_no_warning(path):
    assert select(read(path.read_text("utf-8")).diagnostics) == []


def test_an_editor_finds_the_type_at_a_position():
    analysis = read("float half(int x) {\n  return x / 2.0;\n}\nint main() { half(1); }")
    assert [analysis.node_at(2, column).type for column in (10, 12)] == ["int", "float"]
