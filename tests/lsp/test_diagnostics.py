"""Errors and warnings, their places, and their quick fixes."""

import pytest
from lsprotocol.types import DiagnosticSeverity, DiagnosticTag

from tests.lsp.editor import Editor, corners
from tests.lsp.programs import PROGRAM, TAC, each_language, example_of


def test_diagnostics_follow_the_typing(editor):
    assert editor.open(PROGRAM) == []
    burst = [PROGRAM[:end] for end in range(60, 70)]
    error = editor.type(*burst, PROGRAM.replace("return total", "return totl"))[-1]
    assert (error.code, error.severity) == ("E020", DiagnosticSeverity.Error)
    assert corners(error.range) == (6, 11, 6, 15)
    assert error.message == "`totl` is not declared\nhint: did you mean `total`?"
    assert editor.type(PROGRAM) == []


def test_closing_a_file_clears_its_diagnostics(editor):
    assert editor.open("int main() { return x; }")
    editor.notify("textDocument/didClose", {"textDocument": {"uri": editor.uri}})
    assert editor.diagnostics() == []


def test_a_second_place_is_related_information(editor):
    (error,) = editor.open("int x;\nint x;\nint main() { return x; }")
    (related,) = error.relatedInformation
    assert (related.location.uri, related.message) == (editor.uri, "first declared here")
    assert corners(related.location.range) == (0, 4, 0, 5)


def test_an_unused_variable_is_a_faded_warning(editor):
    (warning,) = editor.open("int main() { int x; return 0; }")
    assert (warning.severity, warning.tags) == (
        DiagnosticSeverity.Warning,
        [DiagnosticTag.Unnecessary],
    )


def test_a_bug_in_a_front_end_is_shown_in_the_editor(editor, monkeypatch):
    monkeypatch.setattr("cipl.lsp.source_index.analyse", lambda source, language: 1 // 0)
    (error,) = editor.open("int x;")
    assert error.message.startswith("internal error: ZeroDivisionError")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32", None])
def test_columns_count_the_units_that_were_agreed(encoding):
    def units(text):
        name = {"utf-8": "utf-8", "utf-32": "utf-32-le"}.get(encoding, "utf-16-le")
        return len(text.encode(name)) // len("a".encode(name))

    editor = Editor().start({"general": {"positionEncodings": [encoding]}} if encoding else {})
    assert editor.capabilities.positionEncoding == (encoding or "utf-16")
    declaration, use = "\ufeff/* é漢😀 */ int ", 'int main() { writeln("😀😀ç"); return '
    (error,) = editor.open(f"{declaration}x;\n{use}x + y; }}")
    start, at = units(declaration), units(use)
    assert corners(error.range) == (1, at + 4, 1, at + 5)
    assert corners(editor.ask("definition", 1, at).range) == (0, start, 0, start + 1)
    assert corners(editor.ask("hover", 0, start).range) == (0, start, 0, start + 1)
    assert editor.ask("hover", 0, start - 1) is None
    assert editor.ask("semanticTokens/full").data[:3] == [0, units("\ufeff"), units("/* é漢😀 */")]


@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n"])
def test_lines_end_where_the_editor_ends_them(editor, line_end):
    text = "// \f \u2028 \x85\nint x;\nint main() {\n    return x + y;\n}\n"
    editor.open("")
    (error,) = editor.type(text.replace("\n", line_end))
    assert corners(error.range) == (3, 15, 3, 16)
    assert corners(editor.ask("definition", 3, 11).range) == (1, 4, 1, 5)


@pytest.mark.parametrize("name", ["odd.c", "odd.tac", "a%20b/%C3%A9.cipl"])
@pytest.mark.parametrize(
    "text", ["", "\0\x1b\ud800", "int main() { return " + "(" * 600], ids=["empty", "raw", "deep"]
)
def test_odd_files_get_errors_and_answers(editor, name, text):
    diagnostics = editor.open(text, name)
    assert diagnostics
    assert all(each.message.replace("\n", "").isprintable() for each in diagnostics)
    assert editor.ask("completion", 9, 9) is not None
    assert len(editor.ask("semanticTokens/full").data) % 5 == 0


@each_language
def test_each_language_is_known_by_its_extension_or_its_text(editor, language):
    text, name = example_of(language)
    assert editor.open(text, name) == editor.open(text, "program.txt") == []
    assert corners(editor.open("\n\n  ` " + text, name)[0].range)[:2] == (2, 2)


@pytest.mark.parametrize(
    ("name", "right", "wrong", "title"),
    [
        ("test.c", "total = half", "total = hlaf", "Replace `hlaf` with `half`"),
        ("test.c", "l = 1 : l;", "l = 1 : l", "Insert `;`"),
        ("test.c", "int list l;", "list int l;", "Replace `list int` with `int list`"),
        ("test.tac", "call twice", "call twise", "Replace `twise` with `twice`"),
        ("test.tac", "pop total", "POP total", "Replace `POP` with `pop`"),
    ],
)
def test_a_quick_fix_restores_the_program(editor, name, right, wrong, title):
    text = TAC if name.endswith(".tac") else PROGRAM
    (error,) = editor.open(text.replace(right, wrong), name)
    line = error.range.start.line
    (fix,) = editor.fixes(line)
    assert (fix.title, fix.kind, fix.diagnostics) == (title, "quickfix", [error])
    assert editor.edited(fix.edit) == text
    assert editor.fixes(line - 1) == editor.fixes(line, only=["refactor"]) == []


@each_language
def test_a_missing_semicolon_is_put_back_in_each_language(editor, language):
    text, name = example_of(language)
    text = text.replace("\n", "\r\n")
    (error,) = editor.open("".join(text.rsplit(";", 1)), name)
    (fix,) = editor.fixes(error.range.start.line)
    assert editor.edited(fix.edit) == text


def test_a_mistake_with_two_possible_repairs_has_no_quick_fix(editor):
    (error,) = editor.open(PROGRAM.replace("l = 1 : l;", "l = 1 : l);"))
    assert editor.fixes(error.range.start.line) == []
