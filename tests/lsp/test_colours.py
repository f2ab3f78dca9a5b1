import pytest

from tests.lsp.programs import TAC, each_language, example_of


def colours(editor, text, name="test.c"):
    """Each coloured word, with its type and its modifiers."""
    editor.open(text, name)
    legend = editor.capabilities.semanticTokensProvider.legend
    numbers, lines = iter(editor.ask("semanticTokens/full").data), text.split("\n")
    line = start = 0
    found = []
    for down, across, length, type, bits in zip(*[numbers] * 5, strict=True):
        line, start = line + down, across + (0 if down else start)
        assert 0 < length <= len(lines[line]) - start
        modifiers = (each for bit, each in enumerate(legend.tokenModifiers) if bits >> bit & 1)
        kind = " ".join([legend.tokenTypes[type], *modifiers])
        found.append((lines[line][start : start + length], kind))
    return found


def test_each_word_has_its_kind_even_in_a_broken_program(editor):
    text = 'int f(int x) { /* one\n\ntwo */ write("a") f(x + 1.5, nothing @ // three'
    assert [each for each in colours(editor, text) if each[1] != "operator"] == [
        ("int", "keyword"),
        ("f", "function declaration"),
        ("int", "keyword"),
        ("x", "parameter declaration"),
        ("/* one", "comment"),
        ("two */", "comment"),
        ("write", "keyword"),
        ('"a"', "string"),
        ("f", "function"),
        ("x", "parameter"),
        ("1.5", "number"),
        ("// three", "comment"),
    ]


@each_language
def test_all_of_a_right_program_is_coloured(editor, language):
    text, name = example_of(language)
    coloured = "".join(word for word, _ in colours(editor, text, name))
    assert "".join(coloured.split()) == "".join(text.split())


def test_a_constant_is_read_only(editor):
    found = colours(editor, "const N = 3;\nmain write(N); end", "test.l")
    assert [kind for word, kind in found if word == "N"] == [
        "variable declaration readonly",
        "variable readonly",
    ]


@pytest.mark.parametrize(
    "expected",
    [
        (".table", "keyword"),
        ("total", "variable declaration"),
        ("0x10", "number"),
        ("// the sum", "comment"),
        ('"a // b"', "string"),
        ("twice", "function"),
        ("add", "keyword"),
        ("$0", "variable"),
        ("#0", "parameter"),
    ],
)
def test_tac_is_coloured(editor, expected):
    assert expected in colours(editor, TAC, "test.tac")
