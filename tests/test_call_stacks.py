"""A fault lists the calls in progress, whatever the optimiser has made of them."""

import json
import os

import pytest

import cipl
from cipl.cli.command import main
from tests.running import ENGINES, EVERYWHERE

everywhere = pytest.mark.parametrize(("engine", "level"), EVERYWHERE)

REPORT = """int second(int list l) { return ?!l; }
int gap(int list l) { return second(l) - ?l; }
int report(int list l) { writeln(gap(l)); return 0; }
int main() {
    report(3 : 8 : NIL);
    report(5 : NIL);
}"""


def fault_of(text, engine="interpret", level=0, name="p.c", input="", **limits):
    program = cipl.compile_source(text, name=name, level=level)
    return program.run(input, engine=engine, **limits).fault


def rows(fault):
    return [
        f"{call.function}:{call.line}"
        + f" x{call.times}" * (call.times > 1)
        + " loop" * call.looped
        for call in fault.calls
    ]


@everywhere
def test_the_calls_come_innermost_first(engine, level):
    assert rows(fault_of(REPORT, engine, level)) == ["second:1", "gap:2", "report:3", "main:6"]


@everywhere
@pytest.mark.parametrize(("input", "line"), [("0 1", 4), ("1 0", 5)])
def test_two_inlined_copies_of_a_check_are_told_apart(engine, level, input, line):
    text = """int inverse(int n) { return 100 / n; }
    int first(int n) { int list l; if (n) l = n : l; return ?l; }
    int main() { int a; int b; read(a); read(b);
        writeln(first(a));
        writeln(first(b));
    }"""
    assert rows(fault_of(text, engine, level, input=input)) == ["first:2", f"main:{line}"]


@everywhere
@pytest.mark.parametrize("operator", [">>", "<<"])
def test_a_map_or_filter_calls_its_function(engine, level, operator):
    text = f"""int divide(int a, int b) {{ return a / b; }}
    int inverse(int n) {{ return divide(100, n); }}
    int less(int n) {{ return n - 1; }}
    int list all(int list l) {{ return inverse {operator}
        less >> l; }}
    float main() {{ int list l; int i;
        for (i = 0; i < 99; i = i + 1) l = i : l;
        writeln(?all(l)); }}"""
    assert rows(fault_of(text, engine, level)) == ["divide:1", "inverse:2", "all:4", "main:8"]


@everywhere
def test_a_fused_map_is_listed_under_the_call_that_wrote_it(engine, level):
    text = """int inverse(int n) { return 100 / (n - 50); }
    int less(int n) { return n - 1; }
    int list first(int list l) { return inverse >> l; }
    int list second(int list l) { return less >> l; }
    int main() { int list l; int i; for (; i < 99; i = i + 1) l = i : l;
        l = first(l);
        writeln(?second(l)); }"""
    assert rows(fault_of(text, engine, level)) == ["inverse:1", "first:3", "main:6"]


@everywhere
def test_a_map_that_runs_in_batches_is_listed_once(engine, level):
    text = """int tree(int e, int d) { if (d < 1) return 9 / (e - 700);
        return tree(e, d - 1) / (tree(e + 5000, d - 2) + 1); }
    int shallow(int e) { return tree(e, 1); }
    int list all(int list l) { return shallow >> l; }
    int main() { int list l; int i; for (; i < 3000; i = i + 1) l = i : l;
        writeln(?all(l)); }"""
    expected = ["tree:1", "tree:2", "shallow:3", "all:4", "main:6"]
    assert rows(fault_of(text, engine, level)) == expected


@everywhere
@pytest.mark.parametrize("depth", [1, 2, 7, 5000])
def test_a_recursion_is_folded_with_its_exact_count(engine, level, depth):
    text = """int down(int n) {
        if (n == 0) return 1 / n;
        return down(n - 1) / 2;
    }
    int main() { int n; read(n); return down(n); }"""
    recursion = f"down:3 x{depth}".removesuffix(" x1")
    assert rows(fault_of(text, engine, level, input=str(depth))) == ["down:2", recursion, "main:5"]


@everywhere
def test_a_recursion_through_two_functions_is_folded(engine, level):
    text = """def odd(int n) { int r; n = n - 1; r = 1 % n;
        r = even(n); print n; }
    def even(int n) { int r; n = n - 1;
        r = odd(n); print n; }
    def main() { int r; int n; n = 2000; r = even(n); }"""
    fault = fault_of(text, engine, level, name="p.ccc")
    assert rows(fault) == ["odd:1", "even:4 x1000", "odd:2 x999", "main:5"]


@everywhere
def test_a_recursion_that_became_a_loop_says_so(engine, level):
    text = """int nth(int list l, int n) {
        if (n == 0) return ?l;
        return nth(!l, n - 1);
    }
    int main() { int n; read(n); return nth(1 : 2 : 3 : NIL, n); }"""
    fault = fault_of(text, engine, level, input="3")
    inner = ["nth:2 loop"] if level == 2 else ["nth:2", "nth:3 x3"]
    assert rows(fault) == [*inner, "main:5"]
    assert ("became a loop" in str(fault)) == (level == 2)


@everywhere
def test_a_stack_overflow_names_its_recursion(engine, level):
    text = "int f(int n) { return f(n + 1) / 2; }\nint main() { return f(0); }"
    fault = fault_of(text, engine, level, max_memory=4 << 20)
    assert [call[:2] for call in fault.calls] == [("f", 1), ("main", 2)]
    assert fault.calls[0].times > 1000


@everywhere
def test_a_fault_in_a_support_routine_belongs_to_its_caller(engine, level):
    text = "def ask() { string s;\nread s; print s; }\ndef main() { int r;\nr = ask(); }"
    assert rows(fault_of(text, engine, level, name="p.ccc")) == ["ask:2", "main:4"]


def test_the_text_has_a_row_for_each_call_after_the_lines_that_every_fault_has():
    assert str(fault_of(REPORT)).splitlines() == [
        "p.c:1:33: runtime error: the list is empty [R003]",
        "  1 | int second(int list l) { return ?!l; }",
        "    |                                 ^^^",
        "    = in second at p.c:1",
        "    = in gap at p.c:2",
        "    = in report at p.c:3",
        "    = in main at p.c:6",
    ]
    assert "= in" not in str(fault_of("int main() { return ?!(1 : NIL); }"))


def chain(length):
    calls = [f"int f{n + 1}(int n) {{ return f{n}(n) + 1; }}" for n in range(length)]
    return "\n".join(["int f0(int n) { return 1 / n; }", *calls, f"int main() {{ f{length}(0); }}"])


def test_the_text_leaves_out_the_middle_of_a_long_stack():
    fault = fault_of(chain(50))
    shown = str(fault).splitlines()[3:]
    assert (len(fault.calls), len(shown)) == (52, 20)
    assert (shown[10].strip(), shown[-1].strip()) == ("= in 33 more calls", "= in main at p.c:52")


@pytest.mark.parametrize("engine", ENGINES)
def test_json_has_the_calls(engine, tmp_path, capfd, monkeypatch):
    (path := tmp_path / "p.c").write_text(REPORT)
    for _ in "compiled", "from the cache":
        with open(os.devnull) as empty:
            monkeypatch.setattr("sys.stdin", empty)
            assert main([f"--{engine}", "--format", "json", str(path)]) == 70
        [fault] = json.loads(capfd.readouterr().err)
        assert fault["calls"][2:] == [
            {"function": "report", "line": 3, "times": 1, "looped": False},
            {"function": "main", "line": 6, "times": 1, "looped": False},
        ]
