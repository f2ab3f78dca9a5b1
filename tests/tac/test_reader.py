import random
import re
from importlib.resources import files
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipl.base.messages import render
from cipl.base.source import Source, Span
from cipl.tac.problems import Problem
from cipl.tac.reader import TacSource, read_tac
from cipl.tac.syntax import FORMS
from tests.tac.generator import generate, style_for
from tests.tac.running import Tier, code, program_of, run

SAMPLES = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("programs/*.tac"))]
WORDS = [
    *FORMS,
    *[
        ".table",
        ".code",
        "int",
        "char",
        "float",
        "main",
        "L",
        "$0",
        "$1",
        "$s",
        "$pc",
        "$ra",
        "$1025",
        "#0",
        "0",
        "-1",
        "1.5",
    ],
]
WORDS += [*",:[]{}*&='\"\\\n\n\n\t é", "//", "'a'", '"s"', "9" * 5000, "0x", "1e", "$", "\x0c"]


def read(text):
    return read_tac(Source("test.tac", text))


def test_every_error_is_reported_at_its_word():
    text = """.table
int a = 1.5
float b[0]
.code
main: ad $0, 1, a
  mov 3, $0 // no target
  jump mian
main: print 'x
  add $0, $1,
"""
    errors = read(text).diagnostics
    assert [(error.code, error.span) for error in errors] == [
        ("T009", Span(2, 9, 2, 12)),
        ("T010", Span(3, 9, 3, 10)),
        ("T002", Span(5, 7, 5, 9)),
        ("T004", Span(6, 7, 6, 8)),
        ("T005", Span(7, 8, 7, 12)),
        ("T006", Span(8, 1, 8, 5)),
        ("T008", Span(8, 13, 8, 15)),
        ("T001", Span(9, 14, 9, 14)),
    ]
    assert errors[4].hint == "did you mean `main`?"
    assert errors[5].notes[0].span == Span(5, 1, 5, 5)


def test_a_line_does_not_repeat_an_error():
    assert len(read(".code\n" + "again: " * 5000 + "nop\n").diagnostics) == 1


@pytest.mark.parametrize("text", ["", "// nothing\n", ".table\nint a\n", ".code\n.table\n"])
def test_a_file_needs_its_code_section_last(text):
    assert [error.code for error in read(text).diagnostics] == ["T011"]


def test_an_instruction_spans_neither_its_label_nor_its_comment():
    program = program_of(".code L: M:\tprint '/' // a\n  print $0\n  print $0  // b\n print $0\n")
    assert list(map(program.text, range(4))) == ["print '/'", *["print $0"] * 3]


FUSSY = {
    "no final line end": b".code\nprintln 1",
    "a comment without a line end": b".code\nprintln 1 // one",
    "a blank line first": b"\n.code\nprintln 1\n",
    "a comment first": b"// one\n.code\nprintln 1\n",
    "a label last": b".code\nprintln 1\njump end\nend:\n",
    "a byte-order mark": b"\xef\xbb\xbf.code\nprintln 1\n",
    "UTF-16": ".code\nprintln 1\n".encode("utf-16"),
    "Ctrl-Z": b".code\nprintln 1\n\x1a",
}
ACCEPTED = {
    "CRLF": b".code\r\nprintln 1\r\n",
    "CR": b".code\rprintln 1\r",
    "a comment before the table": b"// one\n\n.table\n.code\nprintln 1\n// end",
    "sections on one line": b".table int one = 1\n.code println one\n",
}


@pytest.mark.parametrize("case", FUSSY | ACCEPTED)
def test_what_the_reference_is_fussy_about_runs_with_a_warning_for_check(case):
    reading = read_tac(TacSource("test.tac", (FUSSY | ACCEPTED)[case]))
    assert run(reading.program).output == b"1\n"
    assert [warning.code for warning in reading.findings] == ["T101"] * (case in FUSSY)


@pytest.mark.parametrize("content", [b"\xe9\x81\x80", "é€".encode()])
def test_literals_keep_the_bytes_of_the_file(content):
    lines = "mov $0, &s; L: mov $2, $0[$1]; print $2; add $1, $1, 1; brnz L, $2"
    data = b'.table\nchar s[] = "%s"\n%s' % (content, code(lines).encode())
    assert run(read_tac(TacSource("test.tac", data)).program).output == content + b"\0"


def check_any_text(text):
    source = Source("test.tac", text)
    reading = read_tac(source)
    assert (reading.program is None) == bool(reading.diagnostics)
    for diagnostic in reading.findings:
        assert diagnostic.code in render(diagnostic, source)
    if reading.program:
        limits = {"steps": 300, "memory": 1 << 26, "count": True}
        stepped = run(reading.program, Tier.STEPPED, **limits)
        assert run(reading.program, Tier.TRANSLATED, **limits) == stepped


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(["", ".code\n", ".table\n"]), st.lists(st.sampled_from(WORDS) | st.text()))
def test_any_text_gives_a_program_or_errors(start, words):
    check_any_text(start + " ".join(words))


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.slow
def test_a_mutated_program_gives_errors_or_runs_the_same_in_both_tiers(batch):
    chance = random.Random(batch)
    for _ in range(60):
        text = chance.choice([*SAMPLES, generate(batch, style_for(batch))])
        parts = re.findall(r"[$#\w.]+|\s+|.", text)
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(parts))
            alike = [part for part in parts if part[:1] == parts[at][:1]]
            parts[at] = chance.choice(chance.choice([WORDS, parts, alike, alike, [""]]))
        check_any_text("".join(parts))


EXPLAINED = re.findall(
    r"^## (\w+) .*?Wrong:\s+```tac\n(.*?)```\s+Right:\s+```tac\n(.*?)```",
    files("cipl.explanations").joinpath("tac.md").read_text("utf-8"),
    re.M | re.S,
)


def codes_of(text):
    reading = read(text)
    found = list(reading.findings)
    if reading.program:
        result = run(reading.program)
        found += [*result.warnings, *filter(None, [result.fault])]
    return [diagnostic.code for diagnostic in found]


def test_every_code_is_explained():
    assert [section[0] for section in EXPLAINED] == [problem.code for problem in Problem]


@pytest.mark.parametrize(("name", "wrong", "right"), EXPLAINED, ids=[row[0] for row in EXPLAINED])
def test_an_explanation_shows_its_problem_and_the_cure(name, wrong, right):
    assert name in codes_of(wrong)
    assert codes_of(right) == []


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("/* demo */\n.table\nint a\n.code\nprintln a\n", [(1, 1, 1, 11)]),
        (".code\nL: /* it's\n * long\n */ jump L /**/\n", [(2, 4, 4, 4), (4, 12, 4, 16)]),
        (".code\nnop /* never closed\nwhat\n", [(2, 5, 4, 1)]),
        ('.table\nchar s[] = "/*"\n.code\nprint \'"\' // /* \n', []),
    ],
)
def test_a_block_comment_is_one_error(text, spans):
    assert [(each.code, each.span) for each in read(text).findings] == [
        ("T012", at) for at in spans
    ]


def test_a_misspelt_word_has_its_repair():
    fixes = [error.fix for error in read(code("main: jmp main; jump mian")).diagnostics]
    assert fixes == [((Span(2, 7, 2, 10), "jump"),), ((Span(3, 6, 3, 10), "main"),)]
