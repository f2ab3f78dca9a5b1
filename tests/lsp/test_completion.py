import pytest

from cipl.base.source import Source
from cipl.languages import analyse
from tests.lsp.programs import PROGRAM, TAC, each_language, example_of

KEYWORD = 14


def offered(editor, text, name="test.c"):
    """The names with their details, and the keywords."""
    items = editor.ask("completion", *editor.open_at_caret(text, name))
    names = {item.label: item.detail for item in items if item.kind != KEYWORD}
    return names, {item.label for item in items if item.kind == KEYWORD}


def test_the_names_in_scope_are_offered_with_their_types(editor):
    names, keywords = offered(editor, PROGRAM.replace("writeln(total);", "t‸"))
    assert names == {"total": "float", "l": "int list", "main": "(): int", "half": "(int): float"}
    assert {"writeln", "NIL"} <= keywords


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("int f(int a) { ‸ int b; } int g() {}", "f a"),
        ("int f() { { int a; } ‸ }", "f"),
        ("int f(int a) { int b; }\n‸", "f"),
        ("int f(int a) { int b;\n if (a) {\n  int c;\n  ‸", "f a b c"),
        ("int f(int a) {\n  ‸\nint main() { int b; }", "f a"),
        ("int f(int a) {\nint main() { int b; ‸ }", "f main b"),
        ("int f(int a) { int b‸", "f a"),
        ('int f() { write("a"‸); /* b */ }', "f"),
        ("int f() { /* b */‸ }", "f"),
    ],
)
def test_a_name_is_offered_only_where_it_can_be_used(editor, text, names):
    assert set(offered(editor, text)[0]) == set(names.split())


def test_a_function_further_down_is_offered_where_it_can_be_called(editor):
    text = "def main() { int x; x = ‸ }\ndef later() { return; }"
    assert "later" in offered(editor, text, "test.ccc")[0]


def test_a_half_typed_statement_at_the_end_is_still_in_its_function(editor):
    assert "count" in offered(editor, "def main() { int count; count = 1; c‸", "test.ccc")[0]


@pytest.mark.parametrize(
    "text", ["int x; // a‸", "int x; // a ‸\n", "int x; /* a\n‸\nb */", 'int f() { write("a‸"); }']
)
def test_nothing_is_offered_in_a_comment_or_a_string(editor, text):
    assert offered(editor, text) == ({}, set())


@each_language
def test_each_name_is_offered_while_its_last_use_is_typed(editor, language):
    text, name = example_of(language)
    lines = text.split("\n")
    assert offered(editor, "‸", name)[1]
    for symbol in analyse(Source(name, text), language).symbols:
        for line, column, *_ in sorted(symbol.uses)[-1:]:
            typed = [*lines[: line - 1], lines[line - 1][:column] + "‸", *lines[line:]]
            assert symbol.name in offered(editor, "\n".join(typed), name)[0]


def test_tac_offers_instructions_first_and_then_names(editor):
    names, keywords = offered(editor, TAC + "done: br‸", "test.tac")
    assert (names, {"brz", "println"} <= keywords, "int" in keywords) == ({}, True, False)
    names, keywords = offered(editor, TAC + "    jump ‸", "test.tac")
    assert (set(names), keywords) == ({"total", "text", "twice", "main", "again"}, set())
    assert offered(editor, ".table\n‸\n.code", "test.tac")[1] >= {"int", ".code"}
