import json

import pytest

from tests.frontends.ccc.gic_machine import execute
from tests.frontends.reading import read
from tests.frontends.samples import runs
from tests.running import behaviour

RUNS = runs("ccc", generated=25)


def output_of(text, kind):
    return read(text, "a.ccc").output(kind)


@pytest.mark.parametrize("name", RUNS)
def test_the_gic_does_what_the_engine_does(name):
    text, input = RUNS[name]
    analysis = read(text, "a.ccc")
    types = [type for each in analysis.symbols if each.name == "main" for type in each.parameters]
    zeros = [{"int": 0, "float": 0.0, "string": ""}.get(str(type)) for type in types]
    output, status, _ = behaviour(text, "interpret", input.encode(), name="a.ccc", level=0)
    assert execute(analysis.output("gic"), input, zeros) == (output.decode(), status != 0)


def test_made_up_names_avoid_those_of_the_program():
    text = """def LABEL0() { print 5; }
    def main() { int t1; int t1_2; t1_2 = 9; t1 = 1; { int t1; t1 = 2 + 2; }
        print t1 + t1_2; t1 = LABEL0(); }"""
    assert execute(output_of(text, "gic"), "") == ("10\n5\n", False)


def shape(node):
    if node is None or node["left"] is node["right"] is None:
        return node and node["value"]
    return shape(node["left"]), node["value"], shape(node["right"])


def test_expressions_are_whole_and_in_source_order():
    text = """{ int a; int v[9]; string s;
        a = a - 1 - (a + 2.5) / -3;
        if (a * 2 < v[a % 2] + -a) a = -1;
        for (a = 0; a; a = a + 1)
            print s + "!"; }"""
    entries = json.loads(output_of(text, "expressions"))
    assert [(entry["lineno"], shape(entry["tree"])) for entry in entries] == [
        (2, (("a", "-", 1), "-", (("a", "+", 2.5), "/", -3))),
        (3, ("a", "*", 2)),
        (3, ("v", "+", (None, "-", "a"))),
        (3, ("a", "%", 2)),
        (4, ("a", "+", 1)),
        (5, ("s", "+", '"!"')),
    ]
    assert len({entry["ID"] for entry in entries}) == 6


def test_scopes_nest_as_functions_and_blocks_do():
    def entry(name, datatype, line, *sizes):
        return {"identifier_label": name, "datatype": datatype, "dimesions": [*sizes], "line": line}

    def scope(table, *inner):
        return {"table": table, "inner_scopes": [*inner]}

    text = "def f(int v) {\nfloat m[2][3];\nif (v[0]) { string s; } else { }\n}\ndef main() { ; }"
    assert json.loads(output_of(text, "scopes")) == scope(
        [entry("f", "function", 1), entry("main", "function", 5)],
        scope(
            [entry("v", "int", 1), entry("m", "float", 2, 2, 3)],
            scope([entry("s", "string", 3)]),
            scope([]),
        ),
        scope([]),
    )
