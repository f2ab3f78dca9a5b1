import pytest

from tests.frontends.reading import errors_of, in_main


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("int a, b, c; a = b + c;", "`int a; int b;`"),
        ("int a = 10; x = a;", "`int a; a = 10;`"),
        ("int a = 1, b = twice(a); x = b;", "`int a; a = 1;`"),
        ("for (int i = 0; i < 3; i = i + 1) x = i;", "`int i;` before the loop"),
        ("x++;", "`x = x + 1`"),
        ("for (; x; x--) { }", "`x = x - 1`"),
        ("x += 1;", "`x = x + 1`"),
        ("x = x % 2;", "`x - x / 2 * 2`"),
        ("while (x) { x = x - 1; }", "`for (; x; )`"),
        ("while (x)\n    writeln(x);", "`for (; x; )`"),
        ("while (x);", "`for (; condition; )"),
        ("do { x = 1; } while (x);", "`for ("),
        ("switch (x) { case 1: break; }", "`else if`"),
        ("if (x) { } elif (r) { }", "`else if`"),
        ("for (;;) break;", "condition of the `for`"),
        ('printf("%d\\n", x);', "writeln(x)"),
        ("printf(x);", "`write("),
        ('scanf("%d", &x);', "`read(x);`"),
        ("list int k; k = l;", "`int list`"),
        ("list<float> k; k = m;", "`float list`"),
        ("double d; d = 1.5;", "`float`"),
        ("int v[3] = {1, 2, 3};", "`int list v;`"),
        ("x = l[0];", "`?l`"),
        ("l = [1, 2];", "`1 : 2 : NIL`"),
        ("l = [];", "`NIL`"),
        ("l = l >> twice;", "`twice >> l`"),
        ("l = l << twice;", "`twice << l`"),
        ("x = !l;", "`?l`"),
        ("x = 1 + !l;", "`?l`"),
        ("l = ?l;", "`!l`"),
        ("?l = 1;", "`l = 1 : !l`"),
        ("m = l;", "`to_float >> l`"),
        ("read();", "`read(...);`"),
        ("r = read();", "`read(r);`"),
        ("writeln();", '`writeln("");`'),
        ('write("x = ", x);', "in turn"),
        ('x = "ten";', "`write(...)`"),
        ('twice("ten");', "`write(...)`"),
        ("writeln(“hello world”);", "straight"),
        ('writeln("hello”);', "straight"),
        ("return;", "`return 0;`"),
        ("x = x & 1;", "`&&`"),
        ("x = x > 1 ? 1 : 2;", "`if`"),
        ("x = (int) r;", "converts"),
        ("l = nil;", "`NIL`"),
        ("l = NULL;", "`NIL`"),
        ("Writeln(x);", "`writeln`"),
        ("int total; x = totla;", "`total`"),
    ],
)
def test_a_habit_gets_one_error_that_says_what_to_write(body, advice):
    [error] = errors_of(in_main(body))
    assert error.span.line == 4
    assert advice in error.hint


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("#include <stdio.h>\nint main() { }", "E116"),
        ("#define N 10\nint main() { return N; }", "E116"),
        ("void f(int x) { if (x) return; }\nint main() { f(1); }", "E114"),
        ("int main(void) { }", "E114"),
        ("int f(int);\nint main() { return f(1); }\nint f(int x) { return x; }", "E115"),
        ("int g = 1;\nint main() { return g; }", "E111"),
    ],
)
def test_a_habit_at_the_top_level_gets_one_error(text, code):
    assert [(error.code, error.span.line) for error in errors_of(text)] == [(code, 1)]


def test_several_habits_in_one_statement_are_each_named():
    text = in_main("for (int i = 0; i % 2; i++) while (x % 2) { x -= 1; }")
    codes = ["E112", "E122", "E120", "E123", "E122", "E121"]
    assert [error.code for error in errors_of(text)] == codes


def test_the_words_of_c_are_legal_names():
    text = "int while(int void) { return void; } int main() { int break; while(break); }"
    assert errors_of(text) == []
