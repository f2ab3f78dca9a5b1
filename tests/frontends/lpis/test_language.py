import pytest

from tests.frontends.lpis.stack_machine import execute
from tests.frontends.reading import codes_of, read
from tests.frontends.samples import runs
from tests.running import behaviour

INSTRUCTIONS = {
    "x = -2147483648; x = - -x; IF (NOT NOT (x < 1) OR (x > 2) AND (x != 3)) { }": "",
    "x = 2147483648;": "E006",
    "x = 1.5;": "E005",
    "x = (x < 1);": "E025",
    "x = x < 1;": "E025",
    "v[x < 1] = 0;": "E025",
    "WRITE (x < 1);": "E031",
    "IF (x) { }": "E029",
    "DO { } WHILE (1);": "E029",
    "IF (NOT x < 1) { }": "E026",
    "IF (x AND x) { }": "E026",
    "IF ((x < 1) == (x < 2)) { }": "E026",
    "x = (x < 1) + 1;": "E026",
    "IF (x < 1 AND x > 0) { }": "E017",
    "x = v;": "E030",
    "READ m[0];": "E030",
    "x[0] = 1;": "E030",
    "v[0][0] = 1;": "E030",
    "y = 1; y = 2;": "E020",
    "x = +1;": "E010",
    "x = 1 $;": "E001",
    "write x;": "E014",
    'WRITE "x = ", x;': "E128",
    'WRITE ("x");': "E129",
    "WRITE 'x';": "E016",
    "x += 1;": "E121",
    "IF ((x < 1) && (x > 0)) { }": "E130",
    "x = x % 0;": "W006",
}


@pytest.mark.parametrize("instruction", INSTRUCTIONS)
def test_an_instruction_gets_just_its_diagnostic(instruction):
    text = f"VAR x, v[2], m[2][2];\nBEGIN\n  {instruction}\n  x = v[0] + m[0][0];\nEND"
    assert codes_of(text, "a.lpis") == INSTRUCTIONS[instruction]


@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ("x, x", "E021"),
        ("x, v[0]", "E034"),
        ("x, v[1][1][1]", "E034"),
        ("x, v[2147483648]", "E006"),
        ("x = 1", "E111"),
        ("y, , z", "E010"),
        ("x, y", "W001"),
    ],
)
def test_a_declaration_gets_just_its_diagnostic(variables, code):
    assert codes_of(f"VAR {variables}; BEGIN READ x; END", "a.lpis") == code


RUNS = runs("lpis", generated=25)
RUNS["long text"] = f'VAR x; BEGIN WRITE "{"é" * 99}\U0001f600{"ab" * 120}"; END', ""


@pytest.mark.parametrize("name", RUNS)
def test_the_stack_code_does_what_the_engine_does(name):
    text, input = RUNS[name]
    output, status, _ = behaviour(text, "interpret", input.encode(), name="a.lpis", level=0)
    assert execute(read(text, "a.lpis").output("vm"), input) == (output.decode(), status != 0)


def test_a_matrix_is_stored_by_rows_after_the_variables_before_it():
    code = read("VAR x, v[3], m[2][5]; BEGIN READ m[1][x]; END", "a.lpis").output("vm")
    assert "; ".join(code.splitlines()) == (
        "pushi 0; pushn 3; pushn 10; start; pushgp; pushi 4; padd; pushi 1; check 0, 1; pushi 5; "
        "mul; pushg 0; check 0, 4; add; read; atoi; storen; stop"
    )
