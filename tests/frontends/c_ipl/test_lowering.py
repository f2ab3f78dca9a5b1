import pytest

from cipl.ir.analyses.verifier import verify
from cipl.ir.operations import Op
from tests.frontends.reading import in_main, read


def instructions_of(body):
    module = read(in_main(body)).lower()
    verify(module)
    return [each for each in module.functions["main"].instructions() if each.span.line == 4]


@pytest.mark.parametrize(
    ("body", "operations"),
    [
        ("x = x + x * -2;", "mul add"),
        ("x + (x = 5);", "copy copy add"),
        ("(x = 5) + x;", "copy add"),
        ("(x = 1) + (x = 2);", "copy copy copy add"),
        ("x + (r = 5.0);", "int_to_float copy add"),
        ("x : 1 : (x = 2) : l;", "copy copy cons cons cons"),
        ("l = twice >> twice << l;", "transform transform"),
        ("if (!x && l != NIL) ;", "is_empty"),
        ("%l;", "check_list tail"),
    ],
)
def test_a_variable_is_copied_only_where_a_later_operand_assigns_it(body, operations):
    assert [each.op.value for each in instructions_of(body)] == operations.split()


def test_what_can_fault_starts_at_its_operator():
    faulting = (Op.DIV, Op.CHECK_LIST, Op.READ)
    instructions = instructions_of("x = (x / (?(!l))); %l; read(x);")
    assert [each.span.column for each in instructions if each.op in faulting] == [
        17,
        15,
        12,
        24,
        28,
    ]


@pytest.mark.parametrize("header", ["int main(float list l)", "float main()"])
def test_any_main_gets_an_entry_that_returns_a_status(header):
    module = read(header + " { }").lower()
    verify(module)
    assert module.functions[module.entry].entry.instructions[0].callee == "main"
