"""`cipl --debug` on programs of the four languages."""

import io
import re

import pytest

from cipl.cli import command, tac_command
from tests.test_cases import PROGRAMS, beside

SUM = """int list seen;
float half(int n) {
    return n / 2.0;
}
int sum(int list l) {
    int total;
    for (; l != NIL; l = !l) {
        total = total + ?l;
        seen = total : seen;
    }
    return total;
}
int main() {
    int list l; float list halves;
    l = 1 : 2 : 3 : NIL;
    halves = half >> l;
    writeln(sum(l));
    return 0;
}
"""
FACTORIAL = """int factorial(int n) {
    if (n == 0) return 1 / n;
    return n * factorial(n - 1);
}
int main() {
    int n; n = 3;
    writeln(factorial(n));
}
"""


def lines(answers):
    """Where each stop was."""
    return [int(found[1]) for row in answers if (found := re.match(r"\w+ at p\.\w+:(\d+)", row))]


def test_a_session_speaks_of_the_source(debug):
    commands = "break sum; continue; where; next 2; locals; up; locals; down; finish; globals"
    assert debug(SUM, commands) == [
        "main at p.c:15: l = 1 : 2 : 3 : NIL;",
        "breakpoint at sum at p.c:7: for (; l != NIL; l = !l) {",
        "sum at p.c:7: for (; l != NIL; l = !l) {",
        "sum(l = [1, 2, 3]) at p.c:7: for (; l != NIL; l = !l) {",
        "called from main() at p.c:17: writeln(sum(l));",
        "sum at p.c:9: seen = total : seen;",
        "l = [1, 2, 3]",
        "total = 1",
        "main() at p.c:17: writeln(sum(l));",
        "l = [1, 2, 3]",
        "halves = [0.5, 1.0, 1.5]",
        "sum(l = [1, 2, 3]) at p.c:9: seen = total : seen;",
        "sum returned 6",
        "main at p.c:17: writeln(sum(l));",
        "seen = [6, 3, 1]",
    ]


def test_step_goes_into_calls_and_maps_and_next_goes_over_them(debug):
    assert lines(debug(SUM, "s; " * 8)) == [15, 16, 3, 3, 3, 17, 7, 8, 9]
    assert lines(debug(SUM, "n; " * 9)) == [15, 16, 17, 18]


def test_next_and_finish_keep_to_their_own_call_of_a_recursion(debug):
    text = FACTORIAL.replace("1 / n", "1")
    answers = debug(text, "b 3 if n == 2; c; finish; p n; next")
    assert answers[3:6] == ["factorial returned 2", answers[2], "n = 3"]
    assert lines(answers)[-1] == 8


def test_a_breakpoint_stops_each_pass_over_its_line_once(debug):
    assert debug(SUM, "b 7; " + "c; p l; " * 4)[3::2] == [
        *["l = [1, 2, 3]"] * 2,  # The second stop is before the step of the loop.
        "l = [2, 3]",
        "l = [3]",
    ]
    one_line = "int main() { int i;\nfor (i = 0; i < 9; i = i + 1) write(i);\n}"
    assert debug(one_line, "b 2 if i == 5; c; p i")[-1] == "i = 5"


def test_a_breakpoint_on_a_function_stops_only_on_the_way_in(debug):
    text = "int f(int n) {\nfor (; n; n = n - 1) write(n);\n}\nint main() { f(3); f(2); }"
    assert debug(text, "b f; c; p n; c; p n; c")[3::2] == ["n = 3", "n = 2"]


def test_a_condition_chooses_the_stop_and_delete_removes_it(debug):
    answers = debug(SUM, "b p.c:8 if ?l > 1 && total != 0; c; p total; b; delete 8; b; c")
    assert answers[3:] == [
        "total = 1",
        "breakpoint at sum at p.c:8: total = total + ?l;  if ?l > 1 && total != 0",
        "no breakpoints",
    ]


def test_a_condition_without_a_value_stops_and_says_why(debug):
    answers = debug(SUM, "b 11 if ?l == 0; c")
    assert answers[2] == "the condition of this breakpoint has no value: the list is empty"


def test_a_watch_names_the_line_that_changed_it_and_ends_with_its_call(debug):
    answers = debug(SUM, "b 7; c; delete; watch total; c; c; c; c; watch")
    assert [row for row in answers[3:] if " at p.c" not in row] == [
        "watching total = 0",
        "line 8 changed total from 0 to 1",
        "line 8 changed total from 1 to 3",
        "line 8 changed total from 3 to 6",
        "no longer watching total: its call has returned",
        "no watches",
    ]


def test_a_watch_of_a_global_sees_every_function(debug):
    answers = debug(SUM, "watch seen; watch ?seen; c; unwatch; c")
    assert answers[3:5] == [
        "line 9 changed seen from [] to [1]",
        "line 9 changed ?seen from <the list is empty> to 1",
    ]
    assert len(answers) == 6


def test_a_fault_stops_with_every_call_intact(debug):
    answers = debug(FACTORIAL, "c; p n; up 2; p n; up 9; p n; up; where", status=70)
    assert answers[1:3] == [
        "fault: division by zero",
        "factorial at p.c:2: if (n == 0) return 1 / n;",
    ]
    assert answers[3:9:2] == ["n = 0", "n = 2", "n = 3"]
    assert answers[8] == "this is the outermost call"
    assert answers[13] == "called from main() at p.c:7: writeln(factorial(n));  <- selected"
    assert answers[14].startswith("p.c:2:26: runtime error")


def test_a_name_means_what_it_means_at_that_statement(debug):
    text = "int x;\nint main() {\nx = 1;\n{ int x;\nx = 2;\nwrite(x); }\nwrite(x);\nint y; }"
    assert debug(text, "b 6; c; p x; n; p x; p y; locals")[3:] == [
        "x = 2",
        "main at p.c:7: write(x);",
        "x = 1",
        "there is no variable `y` here",
        "no local variables",
    ]


def test_a_copy_of_a_global_keeps_its_value(debug):
    text = "int g;\nint main() { int x;\ng = 1; x = g;\ng = 2;\nreturn 0; }"
    assert debug(text, "b 5; c; p x")[-1] == "x = 1"


def test_more_variables_than_temporaries_keep_their_values(debug):
    body = "".join(f"int v{n}; v{n} = {n};" for n in range(1100))
    answers = debug(f"int main() {{ {body}\nreturn 0; }}", "b 2; c; p v0 + v500 + v1099")
    assert answers[-1] == "v0 + v500 + v1099 = 1599"


@pytest.mark.parametrize(
    ("expression", "answer"),
    [
        ("?!l + l[2] * -2", "-4"),
        ("!l", "[2, 3]"),
        ("!!!l == NIL", "1"),
        ("-7 / 2 = -3 and not (7 % -2 <> 1)", "1"),
        ("2147483647 + 1", "-2147483648"),
        ("?halves / 5 == 0.1", "1"),
        ("1.0 / 0", "inf"),
        ("0 && 1 / 0", "0"),
        ("1 / 0", "division by zero"),
        ("?!!!l", "the list is empty"),
        ("l[3]", "index 3 is out of range for size 3"),
        ("l[-1]", "index -1 is out of range for size 3"),
        ("l[0.5]", "an index must be an int"),
        ("l + 1", "`+` does not take these values"),
        ("?1", "`?` takes a list"),
        ("sum(l)", "`sum` is a function, and the debugger cannot call one"),
        ("total", "there is no variable `total` here"),
        ("(l", "expected `)`, but found the end of the line"),
        ("l l", "expected the end of the line, but found `l`"),
        ("é", "expected a value, but found `é`"),
        ("", "expected a value, but found the end of the line"),
        ("(" * 5000, "this expression is too long"),
    ],
    ids=range(22),
)
def test_an_expression_has_a_value_or_a_reason(expression, answer, debug):
    assert debug(SUM, f"b 17; c; p {expression}")[-1].removeprefix(f"{expression} = ") == answer


def test_a_long_list_is_cut_off_with_a_count(debug):
    text = "int main() { int list l; int i;\nfor (; i < 999; i = i + 1) l = 7 : l;\nreturn 0; }"
    assert debug(text, "b 3; c; p l")[-1] == f"l = [{'7, ' * 200}... 799 more]"


def test_l_has_strings_booleans_bytes_and_constants(debug):
    text = """const LIMIT = 10;
    string name = 'Ana'; boolean done; byte b = 0hFF;
    main
        name = name + ' é';
        done = true;
        writeln(name);
    end"""
    answers = debug(text, "b 6 if done and name = 'Ana é'; c; locals", "p.l")
    assert answers[3:] == ["LIMIT = 10", 'name = "Ana é"', "done = true", "b = 255"]


def test_lpis_has_matrices(debug):
    text = "VAR m[2][2],\ni;\nBEGIN\nm[1][0] = 5;\ni = 1;\nWRITE i;\nEND\n"
    assert debug(text, "watch m; c; p m[1]", "p.lpis")[2::2] == [
        "line 4 changed m from [[0, 0], [0, 0]] to [[0, 0], [5, 0]]",
        "m[1] = [5, 0]",
    ]


def test_ccc_has_arrays_of_strings_and_a_break_to_stop_at(debug):
    text = """def fill(string names) { int i;
        for (i = 0; i < 2; i = i + 1) {
            if (i == 1)
                break;
            names[i] = "x";
        }
    }
    def main() { string names[2]; int r;
        r = fill(names);
    }"""
    assert debug(text, "b 4; c; where; finish", "p.ccc")[3:] == [
        'fill(names = ["x", ""]) at p.ccc:4: break;',
        "called from main() at p.ccc:9: r = fill(names);",
        "main at p.ccc:9: r = fill(names);",
    ]


@pytest.mark.parametrize(
    "wrong", ["b 99", "b nobody", "b 8 if", "b 8 if what", "t", "down", "unwatch x", "up x", "l 0"]
)
def test_a_wrong_command_is_answered_and_the_session_goes_on(wrong, debug):
    answers = debug(SUM, f"{wrong}; p seen; b")
    assert answers[2:] == ["seen = []", "no breakpoints"]


@pytest.mark.slow
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_looking_at_every_statement_changes_no_output(path, tmp_path, capfdbinary, monkeypatch):
    (commands := tmp_path / "commands").write_text("step\nlocals\nglobals\nwhere\nlist\n" * 150)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(beside(path, ".in"))))
    status = command.main(["--debug", "--commands", str(commands), str(path)])
    out, err = capfdbinary.readouterr()
    assert (out, status) == (beside(path, ".out"), int(beside(path, ".status") or 0))
    assert b"internal error" not in err


def test_cipl_tac_points_a_source_program_to_debug(tmp_path, capfd):
    (path := tmp_path / "p.c").write_text(SUM)
    assert tac_command.main(["-i", str(path)]) == 2
    assert f"`cipl --debug {path}`" in capfd.readouterr().err


def test_a_declaration_that_may_be_skipped_is_not_the_first_statement(debug):
    text = "{ int r;\nr = 1;\nif (r == 0) int late;\nprint late; }"
    assert lines(debug(text, "s; s", "p.ccc")) == [2, 3, 4]


def test_a_declaration_in_a_loop_is_a_statement_because_it_clears_its_variable(debug):
    text = "int main() { int i;\nfor (; i < 2; i = i + 1) {\nint z;\nz = 7; } }"
    assert "line 3 changed z from 7 to 0" in debug(text, "b 4; c; delete; watch z; c; c")


def test_an_int_beside_a_float_becomes_a_float(debug):
    text = "int main() { float f; f = 16777217; writeln(f); }"
    assert debug(text, "n; p f == 16777217; p 16777217 - f")[2:] == [
        "f == 16777217 = 1",
        "16777217 - f = 0.0",
    ]


def test_the_words_of_lpis_are_operators(debug):
    answers = debug("VAR i; BEGIN WRITE i; END", "p (i < 1) AND NOT (i > 0) OR 0", "p.lpis")
    assert answers[1].endswith(" = 1")
