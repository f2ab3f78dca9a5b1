"""Whatever the text, the result is code or diagnostics, and one mistake is one error."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipl.views.warning_flags import select
from tests.frontends.mutations import trials
from tests.frontends.reading import assert_is_handled, errors_of, everything_from, read
from tests.frontends.samples import files
from tests.running import ENGINES, behaviour

FRAMES = {
    "l": "int x = 1;\nmain\n{}\nwriteln(x);\nend\n",
    "lpis": 'VAR x;\nBEGIN x = 1;\n{}\nWRITE x; WRITE "\\n";\nEND\n',
    "ccc": "def main() {{\nint x; x = 1;\n{}\nprint x;\n}}\n",
}
FOREIGN = "while ++ += && || ! { } [ ] := % # @ “ \" ' /* */ // \\ \x1b \n _ 0h 1.5 99999999999 é"
each_language = pytest.mark.parametrize("language", FRAMES)
QUICK = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def pieces_of(path):
    return re.findall(r"\w+|\s+|[<>=!]=|.", path.read_text("utf-8"))


def words_of(language):
    own = {piece for path in files(language) for piece in pieces_of(path) if len(piece) < 8}
    return st.sampled_from([*sorted(own), *FOREIGN.split(" ")])


WORDS = {language: words_of(language) for language in FRAMES}


@pytest.mark.slow
@each_language
@QUICK
@given(data=st.data())
def test_random_text(language, data):
    text = data.draw(st.text() | st.lists(WORDS[language], max_size=30).map(" ".join))
    assert_is_handled(text, f"a.{language}")
    assert_is_handled(FRAMES[language].format(text), f"a.{language}")


@pytest.mark.slow
@each_language
@QUICK
@given(data=st.data())
def test_mutated_programs(language, data):
    pieces = pieces_of(data.draw(st.sampled_from(files(language))))
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(pieces)))
        new = data.draw(st.lists(WORDS[language], max_size=2))
        pieces[start : start + data.draw(st.integers(0, 6))] = new
    assert_is_handled("".join(pieces), f"a.{language}")


@pytest.mark.slow
@each_language
def test_nine_in_ten_mutants_get_one_error_at_the_change(language):
    assert sum(trial.is_good for trial in trials(files(language), 200, seed=7)) >= 180


@each_language
def test_lexical_syntax_and_type_errors_come_out_of_one_run(language):
    lines = ["x = 1", "x = = 2;", "x = 1 + (x < 2) * 1;", "x = 3 @ 4;", "y = 1;", "x = (1 + ;"]
    errors = errors_of(FRAMES[language].format("\n".join(lines)), f"a.{language}")
    assert [error.span.line for error in errors] == [*range(3, 9)]


@pytest.mark.slow
@each_language
def test_a_flood_of_errors_is_cut_off_with_a_count(language):
    shown = select(read(FRAMES[language].format("x = (1 + ;\n" * 300), f"a.{language}").diagnostics)
    assert (len(shown), shown[-1].message) == (51, "250 more errors are not shown")


@each_language
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_people_save_it(language, encoding):
    line = {"l": "write('é');", "lpis": 'WRITE "é";', "ccc": 'print "é";'}[language]
    text = FRAMES[language].format(f"/* ação */\xa0{line}").replace("\n", "\r\n") + "\x1a"
    output = behaviour(text.encode(encoding), "interpret", name=f"a.{language}").output
    assert output.decode().replace("\n", "") == "é1"


NESTS = {
    "l": ("if (x > 0) then begin ", " end"),
    "lpis": ("IF (x > 0) { ", " }"),
    "ccc": ("if (x > 0) { ", " }"),
}
SUM = "x = " + " + ".join(["x"] * 5000) + ";"
LARGE = {
    **{
        (language, "nest"): (f"{left * 200}x = {'(1 + ' * 200}x{')' * 200};{right * 200}", 201)
        for language, (left, right) in NESTS.items()
    },
    **{(language, "sum"): (SUM, 5000) for language in FRAMES},
    ("l", "else if"): ("if (x == 0) then x = 2; else " * 1000 + "x = 7;", 7),
    ("ccc", "else if"): ("if (x == 0) x = 2; else " * 1000 + "x = 7;", 7),
    ("lpis", "signs"): ("x = " + "- " * 2001 + "x;", -1),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", LARGE, ids=" ".join)
def test_large_shapes_work_on_both_engines_and_in_every_view(case):
    (language, _), (body, result) = case, LARGE[case]
    text, name = FRAMES[language].format(body), f"a.{language}"
    views = everything_from(text, name)
    assert len([json.loads(view) for view in views if view.startswith("[")]) == 3
    for engine in ENGINES:
        assert behaviour(text, engine, name=name, verify=False).output == b"%d\n" % result


@each_language
def test_deeper_nesting_is_refused_by_name(language):
    left, right = NESTS[language]
    for body in left * 501 + right * 501, "x = " + "(" * 5000:
        [error] = errors_of(FRAMES[language].format(body), f"a.{language}")
        assert "limit of 500 levels" in error.message


@pytest.mark.parametrize("language", ["l", "lpis"])
def test_an_empty_file_gets_one_error(language):
    [error] = read("/* nothing */\n", f"a.{language}").diagnostics
    assert "the program is empty" in error.message
