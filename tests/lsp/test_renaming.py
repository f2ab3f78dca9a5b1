import re

import pytest

from cipl.base.source import Source
from cipl.languages import analyse
from tests.lsp.editor import Refused, corners
from tests.lsp.programs import PROGRAM, TAC, each_language, example_of

REQUEST_FAILED = -32803


def renamed(editor, text, new, name="test.c"):
    return editor.edited(editor.ask("rename", *editor.open_at_caret(text, name), newName=new))


def test_only_the_chosen_variable_is_renamed(editor):
    text = PROGRAM.replace("return total;", 'write("total"); return ‸total; // total')
    expected = text.replace("‸total", "sum").replace("int total", "int sum")
    assert renamed(editor, text, "sum") == expected
    assert corners(editor.ask("prepareRename", 0, 6)) == (0, 4, 0, 9)


def test_a_name_of_another_scope_may_be_taken(editor):
    text = "int f(int a) { return a; } int main() { int ‸b; return f(b); }"
    assert renamed(editor, text, "a") == text.replace("‸", "").replace("b", "a")


def test_a_statement_with_an_error_is_renamed_too(editor):
    text = "int main() {\n  int ‸b;\n  b = ) ) b b ( @;\n  return b\n}"
    assert renamed(editor, text, "count") == text.replace("‸", "").replace("b", "count")


@each_language
def test_every_variable_of_a_program_can_be_renamed(editor, language):
    text, name = example_of(language)
    symbols = analyse(Source(name, text), language).symbols
    for symbol in [each for each in symbols if each.name != "main"][:4]:
        editor.open(text, name)
        edit = editor.ask("rename", symbol.span.line - 1, symbol.span.column - 1, newName="fresh")
        after = editor.edited(edit)
        assert after.count("fresh") == len({symbol.span, *symbol.uses})
        assert after.replace("fresh", symbol.name) == text
        assert editor.open(after, name) == []


def test_tac_labels_and_variables_are_renamed(editor):
    for old in "twice", "again", "total":
        text = TAC.replace(old, f"‸{old}", 1)
        assert renamed(editor, text, "other", "test.tac") == TAC.replace(old, "other")


@pytest.mark.parametrize(
    ("name", "text", "new", "reason"),
    [
        ("a.c", "int ‸a; int main() { return a; }", "list", "`list` is a keyword"),
        ("a.c", "int ‸a; int main() { return a; }", "2 b", "a name has only letters"),
        ("a.c", "int ‸a; int main() { return a; }", "", "a name has only letters"),
        ("a.c", "int ‸a; int b; int main() { return a + b; }", "b", "already declared"),
        ("a.c", "int ‸a; int main() { int b; return a + b; }", "b", "confused with another `b`"),
        ("a.c", "int a; int main() { int ‸b; return a + b; }", "a", "confused with another `a`"),
        ("a.c", "int ‸main() { return 0; }", "start", "`main`"),
        ("a.c", "int main() { ‸return 0; }", "a", "no declared name here"),
        ("a.l", "int ‸a; main a = 1; end", "_", "cannot be only underscores"),
        ("a.ccc", "def ‸main() { print 1; }", "start", "nothing to run"),
        ("a.ccc", "def ‸f() {} def principal() { int x; x = f(); }", "main", "change what runs"),
        ("a.ccc", "def ‸unused() {} def principal() {}", "main", "would start at `main`"),
        ("a.ccc", "def ‸main() {} def principal() {}", "first", "would start at `principal`"),
        ("a.tac", TAC.replace("main", "‸main"), "start", "starts at the label `main`"),
        ("a.tac", ".code\nnop\n‸a: nop", "main", "starts at the label `main`"),
        ("a.tac", ".code\n‸a: nop\nb: nop", "b", "defined twice"),
        ("a.tac", ".code\n‸a: nop", "pop", "`pop` is a keyword"),
    ],
)
def test_a_rename_that_would_change_the_program_is_refused(editor, name, text, new, reason):
    with pytest.raises(Refused, match=re.escape(reason)) as refusal:
        renamed(editor, text, new, name)
    assert refusal.value.args[0] == REQUEST_FAILED
