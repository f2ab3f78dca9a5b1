import pytest

from cipl.views.symbols import show_symbols
from cipl.views.tree import show_tree
from tests.frontends.mutations import PROGRAMS, trials
from tests.frontends.reading import errors_of, in_main, read


def test_an_unclosed_brace_does_not_hide_a_name_that_is_declared_nowhere():
    errors = errors_of("int main() {\n    int list l;\n    if (l == nil) l = l;\n    x = 1;\n")
    assert [(error.span.line, error.code) for error in errors] == [
        (1, "E012"),
        (3, "E020"),
        (4, "E020"),
    ]


@pytest.mark.slow
def test_nine_in_ten_mutants_get_one_error_near_the_change():
    good = sum(trial.is_good for trial in trials(PROGRAMS, count=400, seed=1))
    assert good >= 360


@pytest.mark.parametrize(
    ("body", "column", "message"),
    [
        ("x = 1\n\n\nx = 2;", 10, "missing `;` after `1`"),
        ("if (x > 1\n    x = 2;", 14, "missing `)` after `1`"),
        ("x = (1 + 2));", 16, "unexpected `)`"),
        ("x = 1 2;", 11, "expected an operator or `;`, but found `2`"),
        ("x = 1 + ;", 13, "expected an expression, but found `;`"),
        ("x = * / 3 4 ) ( ;", 9, "expected an expression, but found `*`"),
        ("else x = 1;", 5, "unexpected `else`"),
        ("if (x) {\n    x = 1;\nreturn x;", 12, "this `{` is never closed"),
        ("if (x)\n    x = 1;\n    x = 2;\n}", 11, "missing `{` after `)`"),
        ("for (x = 0) { }", 15, "missing two `;` after `0`"),
        ("retrun x;", 5, "`retrun` is not a keyword"),
        ('Writeln("a");', 5, "`Writeln` is not a keyword"),
        ("x = 1 \u2013 2;", 11, "`\u2013` (U+2013) has no meaning in C-IPL"),
        ("x = \u200b1;", 9, "the invisible character (U+200B) has no meaning in C-IPL"),
        ('write("abc);\nx = 1;', 11, "this string is not closed on its line"),
        ('write("abc\ndef");', 11, "this string is not closed on its line"),
        ("int ação; ação = 1;", 9, "a name cannot contain `ç`"),
    ],
)
def test_a_mistake_is_reported_once_where_it_belongs(body, column, message):
    [error] = errors_of(in_main(body))
    assert (*error.span[:2], error.message) == (4, column, message)


@pytest.mark.parametrize(
    "text",
    [
        in_main("int ;\ny = 1;"),
        in_main("int y z;\ny = z;"),
        in_main("+ int y;\ny = 1;"),
        in_main("flaot list y;\ny = m;"),
        in_main("number y;\ny = l;"),
        in_main("list y;\ny = m;"),
        in_main("x = missing + 1;\nl = missing : twice >> missing;\nwriteln(?missing);"),
        "int (int a) { return a; }\nint main() { return f(1); }",
        "int f(a, b) { return a + b; }\nint main() { return f(1, 2); }",
        "int f(int a int b) { return a + b; }\nint main() { return f(1); }",
        "int f(int a ( ) { return a; }\nint main() { return f(1); }",
        "main() { return 0; }",
        "&",
        "int () { return 0; }",
        "int main() { /* return 0; }",
    ],
)
def test_nothing_follows_from_a_repair(text):
    assert len(read(text).diagnostics) == 1


def test_a_declaration_that_lacks_only_its_semicolon_keeps_its_type():
    assert [error.code for error in errors_of(in_main("int list y\ny = 1;"))] == ["E011", "E025"]


def test_a_name_lost_in_one_function_is_still_missed_in_the_next():
    text = "int f() { for (int i = 0; i < 3; ) return i; }\nint main() { return i; }"
    assert [error.code for error in errors_of(text)] == ["E112", "E020"]


def test_an_undeclared_name_is_reported_once_in_each_function():
    text = "int f() { y = 1;\nreturn y; }\nint main() { y = f();\nreturn y; }"
    assert [error.span.line for error in errors_of(text)] == [1, 3]


def test_errors_on_every_line_are_all_found():
    lines = ["x = 1", "x = = 2;", "x = l;", "write(x;", "x = @;", "x = (1 + ;", "y = 1;"]
    assert [error.span.line for error in errors_of(in_main("\n".join(lines)))] == [*range(4, 11)]


def test_views_show_what_was_understood():
    analysis = read(in_main("x = 1 + ;\nint later;\nr = later;"))
    assert "later" in show_symbols(analysis)
    assert "int_to_float" in show_tree(analysis)
    with pytest.raises(ValueError, match="no code"):
        analysis.lower()
