import json

import pytest

from cipl.base.diagnostics import Diagnostic, Note, Severity
from cipl.base.messages import as_json, render
from cipl.base.source import NOWHERE, Source, Span

TWICE = Diagnostic(
    Severity.ERROR,
    "E021",
    Span(2, 7, 2, 8),
    "twice",
    "rename it",
    (Note(Span(1, 5, 1, 6), "first"),),
)
SOURCE = Source("prog.c", "int x;\nfloat x;\n")


def test_a_message_has_its_line_its_note_and_its_hint():
    assert render(TWICE, SOURCE) == (
        "prog.c:2:7: error: twice [E021]\n"
        "  2 | float x;\n"
        "    |       ^\n"
        "  1 | int x;\n"
        "    |     - first\n"
        "    = hint: rename it\n"
    )


def test_a_message_about_the_whole_file_is_one_line():
    remark = Diagnostic(Severity.REMARK, "", NOWHERE, "hello")
    assert render(remark, SOURCE) == "prog.c: remark: hello\n"


def test_colour_comes_only_on_request():
    assert "\x1b[1;31merror:\x1b[0m" in render(TWICE, SOURCE, color=True)


def marked(line, word):
    source = Source("prog.c", line)
    span = source.span(line.index(word), line.index(word) + len(word))
    lines = render(Diagnostic(Severity.ERROR, "", span, ""), source).split("\n")
    return [each[6:] for each in lines[1:3]]


@pytest.mark.parametrize(
    ("line", "word", "indent", "width"),
    [
        ("\t\tx y", "y", 10, 1),
        ("漢字 y漢", "y漢", 5, 3),
        ("e\u0301 y", "y", 2, 1),
        ("\x07y", "y", 4, 1),
    ],
)
def test_the_mark_stands_under_its_span(line, word, indent, width):
    assert marked(line, word)[1] == " " * indent + "^" * width


def test_a_long_line_is_trimmed_round_the_span():
    text, marks = marked("a" * 5000 + "HERE" + "b" * 5000, "HERE")
    assert len(text) < 130
    assert text.index("HERE") == marks.index("^^^^")


def test_nothing_that_steers_a_terminal_comes_out_raw():
    nasty = "\x1b[2J\x07\x9b\u202e\udcff"
    note = Note(NOWHERE, nasty)
    diagnostic = Diagnostic(Severity.FAULT, "", Span(1, 1, 1, 2), nasty + "\n", nasty, (note,))
    lines = render(diagnostic, Source(nasty + "\r", nasty)).splitlines()
    assert len(lines) == 5
    assert all(line.isprintable() for line in lines)


def test_json_has_every_part():
    assert json.loads(json.dumps([as_json(TWICE, SOURCE)])) == [
        {
            "file": "prog.c",
            "severity": "error",
            "code": "E021",
            "message": "twice",
            "span": {"line": 2, "column": 7, "end_line": 2, "end_column": 8},
            "notes": [
                {
                    "message": "first",
                    "span": {"line": 1, "column": 5, "end_line": 1, "end_column": 6},
                }
            ],
            "hint": "rename it",
        }
    ]
