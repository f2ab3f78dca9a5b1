"""However a walk is spelt, it gets the same treatment, and gives what the TAC machine gives."""

from pathlib import Path

import pytest

from cipl.passes.pipeline import Target, plan
from tests.running import behaviour, compilation_of

_, *GROUPS = (Path(__file__).parent / "spellings.txt").read_text().split("\n\n")
SPELLINGS = {heading[3:]: lines for heading, *lines in map(str.splitlines, GROUPS)}
ON_FLOATS = ("a map", "a filter", "a copy", "a maximum", "a minimum", "a search", "at a time")
NUMBERS = " ".join(str(i * i % 23 + 1 + 40 * (i == 20)) for i in range(150)) + " 13 50 100"


def program(spelling):
    use = "for (r = f(l, k); r; %r) writeln(?r);" if "list f(" in spelling else "writeln(f(l, k));"
    return f"""int G; int mod(int a, int b) {{ return a - a / b * b; }}
{spelling}
int main() {{ int list l; int list r; int k; int i;
    for (i = 0; i < 150; i = i + 1) {{ read(k); l = k : l; }}
    for (i = 0; i < 3; i = i + 1) {{ read(k); {use} }}
}}"""


def on_floats(text, treatment):
    """The best value so far must be a float too."""
    ints = ["int list", "int x;"]
    ints += ["int f(", "int k)", "int m;", "int mx(int a, int b)"] * treatment.endswith("imum")
    for each in ints:
        text = text.replace(each, each.replace("int", "float"))
    return text


def said_of(text):
    compilation = compilation_of(text)
    compilation.optimised(Target.NATIVE)
    messages = [each.message for each in compilation.remarks if each.span.line == 2]
    return [clause for message in messages for clause in message.split("; ")]


@pytest.mark.parametrize("treatment", SPELLINGS)
def test_every_spelling_gets_the_same_treatment(treatment):
    assert [each for each in SPELLINGS[treatment] if treatment not in said_of(program(each))] == []


@pytest.mark.parametrize("treatment", [each for each in SPELLINGS if each.endswith(ON_FLOATS)])
@pytest.mark.slow
def test_a_list_of_floats_gets_it_too(treatment):
    programs = [on_floats(program(each), treatment) for each in SPELLINGS[treatment]]
    # A maximum that takes NaN for a new best is a search for NaN as well.
    allowed = {treatment, f"{treatment} and a search"}
    assert [text for text in programs if allowed.isdisjoint(said_of(text))] == []


@pytest.mark.slow
@pytest.mark.parametrize("treatment", SPELLINGS)
def test_every_spelling_gives_what_the_tac_machine_gives(treatment):
    passes = tuple(step.name for step in plan(2, Target.NATIVE))
    for text in map(program, SPELLINGS[treatment]):
        expected = behaviour(text, "interpret", NUMBERS.encode(), level=0)
        assert expected.output
        assert behaviour(text, "jit", NUMBERS.encode(), level=0, passes=passes) == expected, text
