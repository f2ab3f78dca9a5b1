import subprocess

import pytest
from lsprotocol import types

from cipl.languages import LANGUAGES, analyse
from cipl.source import Source, decode
from tests.lsp.editor import editing
from tests.running import COMMAND, ROOT

PROGRAM = """\
int total;
float half(int x) { return x / 2.0; }
int main() {
    int list l;
    l = 1 : l;
    { float total; total = half(?l); writeln(total); }
    return total;
}
"""


@pytest.fixture(scope="module")
def editor():
    with editing() as editor:
        yield editor


def corners(range):
    return range.start.line, range.start.character, range.end.line, range.end.character


def test_diagnostics_follow_the_typing(editor):
    assert editor.open(PROGRAM) == []
    for end in range(60, 70):
        editor.type(PROGRAM[:end])
    editor.type(PROGRAM.replace("return total", "return totl"))
    error = editor.diagnostics()[-1]
    assert (error.code, error.severity) == ("E020", types.DiagnosticSeverity.Error)
    assert corners(error.range) == (6, 11, 6, 15)
    assert error.message == "`totl` is not declared\nhint: did you mean `total`?"
    editor.type(PROGRAM)
    assert editor.diagnostics() == []


def test_closing_a_file_clears_its_diagnostics(editor):
    assert editor.open("int main() { return x; }")
    assert editor.close() == []


def test_a_second_place_is_related_information(editor):
    (error,) = editor.open("int x;\nint x;\nint main() { return x; }")
    (related,) = error.related_information
    assert (related.location.uri, related.message) == (editor.uri, "first declared here")
    assert corners(related.location.range) == (0, 4, 0, 5)


def test_an_unused_variable_is_a_faded_warning(editor):
    (warning,) = editor.open("int main() { int x; return 0; }")
    assert warning.severity == types.DiagnosticSeverity.Warning
    assert list(warning.tags) == [types.DiagnosticTag.Unnecessary]


@pytest.mark.parametrize(
    ("line", "character", "text", "range"),
    [
        (0, 4, "variable total: int", (0, 4, 0, 9)),
        (5, 21, "variable total: float", (5, 19, 5, 24)),
        (5, 27, "function half(int): float", (5, 27, 5, 31)),
        (1, 27, "parameter x: int", (1, 27, 1, 28)),
        (1, 29, "float", (1, 27, 1, 34)),
        (4, 10, "int list", (4, 8, 4, 13)),
    ],
)
def test_hover_gives_the_type(editor, line, character, text, range):
    editor.open(PROGRAM)
    hover = editor.hover(line, character)
    assert (hover.contents.value, corners(hover.range)) == (text, range)


@pytest.mark.parametrize("place", [(6, 5), (3, 0), (8, 0), (99, 99), (2, 999)])
def test_keywords_and_empty_places_have_no_answers(editor, place):
    editor.open(PROGRAM)
    assert editor.hover(*place) is None
    assert editor.definition(*place) is None


def test_definition_respects_scopes(editor):
    editor.open(PROGRAM)
    assert corners(editor.definition(5, 19).range) == (5, 12, 5, 17)
    assert corners(editor.definition(6, 11).range) == (0, 4, 0, 9)
    assert corners(editor.definition(6, 16).range) == (0, 4, 0, 9), "just after the name"


def test_the_outline_nests_what_a_function_declares(editor):
    editor.open(PROGRAM)
    outline = editor.outline()
    assert [(s.name, s.detail, [c.name for c in s.children or ()]) for s in outline] == [
        ("total", "int", []),
        ("half", "(int): float", ["x"]),
        ("main", "(): int", ["l", "total"]),
    ]
    assert corners(outline[2].range) == (2, 0, 7, 1)


def test_a_broken_program_still_has_answers(editor):
    assert editor.open(PROGRAM.replace("l = 1 : l;", "l = 1 : ;"))
    assert editor.hover(6, 11).contents.value == "variable total: int"
    assert [symbol.name for symbol in editor.outline()] == ["total", "half", "main"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32", None])
def test_columns_count_the_units_that_were_agreed(encoding):
    def units(text):
        name = {"utf-8": "utf-8", "utf-32": "utf-32-le"}.get(encoding, "utf-16-le")
        return len(text.encode(name)) // len("a".encode(name))

    declaration, use = "\ufeff/* é漢😀 */ int ", 'int main() { writeln("😀😀ç"); return '
    with editing(encoding) as editor:
        assert editor.capabilities.position_encoding == (encoding or "utf-16")
        (error,) = editor.open(f"{declaration}x;\n{use}x + y; }}")
        start, at = units(declaration), units(use)
        assert corners(error.range) == (1, at + 4, 1, at + 5)
        assert corners(editor.definition(1, at).range) == (0, start, 0, start + 1)
        assert corners(editor.hover(0, start).range) == (0, start, 0, start + 1)
        assert editor.hover(0, start - 1) is None


@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n"])
def test_lines_end_where_the_editor_ends_them(editor, line_end):
    text = "// \f \u2028 \x85\nint x;\nint main() {\n    return x + y;\n}\n"
    editor.open("")
    editor.type(text.replace("\n", line_end))
    (error,) = editor.diagnostics()
    assert corners(error.range) == (3, 15, 3, 16)
    assert corners(editor.definition(3, 11).range) == (1, 4, 1, 5)


@pytest.mark.parametrize("name", ["odd.c", "odd.tac", "a%20b/%C3%A9.cipl"])
@pytest.mark.parametrize(
    "text", ["", "\0\x1b\ud800", "int main() { return " + "(" * 9000], ids=["empty", "raw", "deep"]
)
def test_odd_files_get_errors(editor, name, text):
    diagnostics = editor.open(text, name)
    assert diagnostics
    assert all(each.message.replace("\n", "").isprintable() for each in diagnostics)


def test_a_tac_file_is_checked_as_tac(editor):
    (error,) = editor.open(".code\nmain:\n    jump nowhere\n", "test.tac")
    assert (error.code, corners(error.range)) == ("T005", (2, 9, 2, 16))
    assert editor.outline() == []


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name)
def test_each_language_is_known_by_its_extension(editor, language):
    paths = sorted((ROOT / "tests/cases" / language.name).glob(f"*{language.extensions[0]}"))
    source = Source("", max((decode(path.read_bytes()) for path in paths[:8]), key=len))
    diagnostics = editor.open(source.text, f"test{language.extensions[0]}")
    assert types.DiagnosticSeverity.Error not in [each.severity for each in diagnostics]
    symbols = analyse(source, language).symbols
    outline = editor.outline()
    names = [each.name for top in outline for each in (top, *(top.children or ()))]
    assert sorted(names) == sorted(symbol.name for symbol in symbols)
    symbol = next(symbol for symbol in symbols if symbol.uses)
    use = symbol.uses[-1].line - 1, symbol.uses[-1].column - 1
    assert corners(editor.definition(*use).range) == tuple(n - 1 for n in symbol.span)
    assert editor.hover(*use).contents.value.endswith(f": {symbol.type}")
    editor.type("\n\n  ` " + source.text)
    assert editor.diagnostics()[0].range.start == types.Position(2, 2)


def test_exit_without_shutdown_has_status_1():
    with editing() as editor:
        assert editor.quit(politely=False) == (1, b"")


def test_the_server_ends_when_its_input_does():
    done = subprocess.run([*COMMAND, "--lsp"], input=b"", capture_output=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (1, b"", b"")
