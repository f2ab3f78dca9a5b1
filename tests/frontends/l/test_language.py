import random

import pytest

from cipl.views.tree import show_tree
from tests.frontends.arithmetic import quotient
from tests.frontends.reading import codes_of, read
from tests.running import ENGINES, LEVELS, behaviour

DECLARATIONS = "const K = 200; const BIG = 256; const LOW = -1; int i; byte b; boolean t; string s;"
USES = "write(K, BIG, LOW, i, b, t, s);"
COMMANDS = {
    "b = b * K - 255 / (0hFF + not b); i = b; i = -32768; t = s != 'a'; t = t == t;": "",
    "b = i;": "E200",
    "b = 256;": "E200",
    "b = BIG - 1;": "E200",
    "b = LOW;": "E200",
    "b = +b;": "E200",
    "b = 1 + (-0);": "E200",
    "b = not i;": "E200",
    "b = t;": "E025",
    "t = 1;": "E025",
    "s = i;": "E025",
    "i = 32768;": "E006",
    "i = 1 - 32768;": "E006",
    "i = -(32768);": "E006",
    "i = -32769;": "E006",
    "i = 0hF;": "E005",
    "i = 0h100;": "E005",
    "i = 1.5;": "E005",
    "K = 1;": "E033",
    "readln(K);": "E033",
    "readln(t);": "E031",
    "t = s < 'a';": "E026",
    "t = t < t;": "E026",
    "t = t == 1;": "E026",
    "t = i and t;": "E026",
    "t = not s;": "E026",
    "t = -t;": "E026",
    "s = s + 1;": "E026",
    "s = s - s;": "E026",
    "if (i) then ;": "E029",
    "while (not i) ;": "E029",
    "I = 1;": "E020",
    "i = 2 * -3;": "E201",
    "int n; n = 1;": "E202",
    "i = i % 2;": "E122",
    "i++;": "E120",
    "i := 1;": "E130",
    "t = t && t;": "E130",
    "if (i = 1) then ;": "E017",
    "t = 1 < i and i < 3;": "E017",
    "if (t) i = 1;": "E011",
    "if (t) then { while (t) { i = 1; } }": "E016",
    "// it's a comment": "E016",
    "if (t) then begin end; else ;": "E010",
    "Writeln(i);": "E014",
    "s = 'open;": "E003",
    "s = \u2018a\u2019;": "E004",
    "i = i / 0;": "W006",
    "while (true) ;": "W004",
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_gets_just_its_diagnostic(command):
    assert codes_of(f"{DECLARATIONS}\nmain\n  {command}\n  {USES}\nend", "a.l") == COMMANDS[command]


@pytest.mark.parametrize(
    ("declarations", "code"),
    [
        ("int a, a;", "E021"),
        ("int a = b, b;", "E020"),
        ("int __;", "E009"),
        ("byte b = -1;", "E200"),
        ("const A = -'a';", "E026"),
        ("const A = 32768;", "E006"),
        ("const A = 1;", "W001"),
    ],
)
def test_a_declaration_gets_just_its_diagnostic(declarations, code):
    assert codes_of(f"{declarations} main end", "a.l") == code


def test_the_tree_shows_where_a_byte_is_cut():
    assert "int_to_byte" in show_tree(read("byte b; main b = b + 1; end", "a.l"))


def short(number):
    return (number + 2**15) % 2**16 - 2**15


def expression(chance, leaves, depth, signs):
    """A text, and its value when each step is wrapped on its own."""
    if depth == 0:
        return chance.choice(leaves)
    left, a = expression(chance, leaves, depth - 1, signs)
    right, b = expression(chance, leaves, chance.randrange(depth), signs)
    operator = chance.choice("+-*/" if b else "+-*")
    value = {"+": a + b, "-": a - b, "*": a * b, "/": quotient(a, b or 1)}[operator]
    text, value = f"({left} {operator} {right})", short(value)
    return (f"(-{text})", short(-value)) if signs and chance.random() < 0.2 else (text, value)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_arithmetic_wraps_as_if_after_every_step(engine, level):
    chance = random.Random(level)
    small = [("b", 251), ("255", 255), ("0h80", 128), ("3", 3)]
    wide = [*small, ("low", -32768), ("one", -1), ("32767", 32767), ("(-1)", -1)]
    ints = [expression(chance, wide, 3, signs=True) for _ in range(40)]
    bytes = [expression(chance, small, 3, signs=False) for _ in range(20)]
    text = (
        "int low, one; byte b, c; main readln(low); readln(one); readln(b);"
        + "".join(f"writeln({text});" for text, _ in ints)
        + "".join(f"c = {text}; writeln(c);" for text, _ in bytes)
        + "end"
    )
    output = behaviour(text, engine, b"-32768\n-1\n251\n", name="a.l", level=level).output
    assert [*map(int, output.split())] == [n for _, n in ints] + [n % 256 for _, n in bytes]
