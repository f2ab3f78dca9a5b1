"""Hover, definition, references and the outline."""

import pytest

from cipl.base.source import Source
from cipl.languages import analyse
from tests.lsp.editor import Editor, corners
from tests.lsp.programs import PROGRAM, TAC, each_language, example_of


def references(editor, *place, declaration=True):
    found = editor.ask("references", *place, context={"includeDeclaration": declaration})
    return [corners(location.range)[:2] for location in found]


def outline(editor):
    return [
        (top.name, top.detail, [each.name for each in getattr(top, "children", ())])
        for top in editor.ask("documentSymbol")
    ]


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
    hover = editor.ask("hover", line, character)
    assert (hover.contents.value, corners(hover.range)) == (text, range)


@pytest.mark.parametrize("place", [(6, 5), (3, 0), (8, 0), (99, 99), (2, 999)])
def test_keywords_and_empty_places_have_no_answers(editor, place):
    editor.open(PROGRAM)
    for method in "hover", "definition", "prepareRename":
        assert editor.ask(method, *place) is None
    assert references(editor, *place) == []


def test_definition_and_references_respect_scopes(editor):
    editor.open(PROGRAM)
    assert corners(editor.ask("definition", 5, 19).range) == (5, 12, 5, 17)
    assert corners(editor.ask("definition", 6, 11).range) == (0, 4, 0, 9)
    assert corners(editor.ask("definition", 6, 16).range) == (0, 4, 0, 9), "just after the name"
    assert references(editor, 0, 4) == [(0, 4), (6, 11)]
    assert references(editor, 5, 19, declaration=False) == [(5, 19), (5, 45)]


def test_the_outline_nests_what_a_function_declares(editor):
    editor.open(PROGRAM)
    assert outline(editor) == [
        ("total", "int", []),
        ("half", "(int): float", ["x"]),
        ("main", "(): int", ["l", "total"]),
    ]
    assert corners(editor.ask("documentSymbol")[2].range) == (2, 0, 7, 1)


def test_the_outline_is_flat_for_an_editor_that_asks_for_no_nesting():
    editor = Editor().start({})
    editor.open(PROGRAM)
    assert [
        (getattr(each, "containerName", ""), each.name, each.location.range.start.line)
        for each in editor.ask("documentSymbol")
    ] == [
        ("", "total", 0),
        ("", "half", 1),
        ("half", "x", 1),
        ("", "main", 2),
        ("main", "l", 3),
        ("main", "total", 5),
    ]


def test_a_broken_program_still_has_answers(editor):
    assert editor.open(PROGRAM.replace("l = 1 : l;", "l = ) ) l l ( total @;"))
    assert editor.ask("hover", 6, 11).contents.value == "variable total: int"
    assert [name for name, *_ in outline(editor)] == ["total", "half", "main"]
    assert references(editor, 3, 13) == [(3, 13), (4, 4), (4, 12), (4, 14), (5, 33)]
    assert references(editor, 0, 4) == [(0, 4), (4, 18), (6, 11)]


@each_language
def test_the_names_of_each_language_are_those_of_its_front_end(editor, language):
    text, name = example_of(language)
    editor.open(text, name)
    symbols = analyse(Source(name, text), language).symbols
    listed = [each for top, _, members in outline(editor) for each in (top, *members)]
    assert sorted(listed) == sorted(symbol.name for symbol in symbols)
    for symbol in symbols:
        places = sorted(
            {(line - 1, column - 1) for line, column, *_ in (symbol.span, *symbol.uses)}
        )
        assert references(editor, *places[-1]) == places
        assert corners(editor.ask("definition", *places[-1]).range) == tuple(
            number - 1 for number in symbol.span
        )
        assert editor.ask("hover", *places[-1]).contents.value.endswith(f": {symbol.type}")


@pytest.mark.parametrize("text", [TAC, TAC + "    mov ] 'x\n"], ids=["right", "wrong"])
def test_tac_has_routines_labels_and_variables(editor, text):
    editor.open(text, "test.tac")
    assert outline(editor) == [
        ("total", "int", []),
        ("text", "char[]", []),
        ("twice", "", []),
        ("main", "", ["again"]),
    ]
    assert corners(editor.ask("definition", 9, 10).range) == (4, 0, 4, 5)
    assert references(editor, 10, 8) == [(1, 4), (8, 13), (10, 8), (11, 15)]
    assert editor.ask("hover", 11, 8).contents.value == "label again"
    assert editor.ask("hover", 9, 4).contents.value == "call source\ncall source, count"
