"""Whatever the text, the result is code or diagnostics."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipl.frontends.languages.c_ipl.lexer import LEXICON
from cipl.frontends.syntax import scanning
from cipl.ir.analyses.verifier import verify
from cipl.views.warning_flags import select
from tests.frontends.mutations import PROGRAMS
from tests.frontends.reading import assert_is_handled, errors_of, everything_from, in_main, read

FOREIGN = "while do void printf ++ += [ ] # include & @ “ \" ' /* */ // \\ \x1b \n"
WORDS = st.sampled_from([*LEXICON.spellings, *FOREIGN.split(" "), "x", "l", "1", "2.5", '"s"'])
TEXTS = [path.read_text("utf-8") for path in PROGRAMS]
QUICK = settings(max_examples=100, derandomize=True, deadline=None, database=None)


@pytest.mark.slow
@QUICK
@given(st.text())
def test_random_characters(text):
    assert_is_handled(text)


@QUICK
@given(st.lists(WORDS, max_size=30).map(" ".join), st.booleans())
def test_random_words(text, is_in_main):
    assert_is_handled(in_main(text) if is_in_main else text)


@pytest.mark.slow
@QUICK
@given(st.data())
def test_mutated_programs(data):
    pieces = re.findall(r"\w+|\s+|.", data.draw(st.sampled_from(TEXTS))[:1500])
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(pieces)))
        pieces[start : start + data.draw(st.integers(0, 6))] = data.draw(
            st.lists(WORDS, max_size=2)
        )
    assert_is_handled("".join(pieces))


LARGE = {
    "blocks and parentheses": "if (x) {" * 200 + f"x = {'(1 + ' * 200}1{')' * 200};" + "}" * 200,
    "loops": "for (; x; ) " * 200 + ";",
    "sum": "x = " + " + ".join(["x"] * 5000) + ";",
    "chain": "l = " + "x : " * 5000 + "NIL;",
    "conditions": "x = " + " && ".join(["x"] * 2000) + ";",
    "pops": "".join(f"int list a{n}; a{n} = l; if (x) %a{n}; l = 1 : l;" for n in range(1000)),
    "else if": "if (x == 1) x = 2; else " * 1000 + ";",
}


@pytest.mark.slow
@pytest.mark.parametrize("shape", LARGE)
def test_large_shapes_work_and_their_views_stay_in_proportion(shape):
    text = in_main(LARGE[shape])
    analysis = read(text)
    views = everything_from(text)
    assert not [each for each in analysis.diagnostics if each.code.startswith("E")]
    assert max(map(len, views)) < 200 * len(analysis.tokens)
    assert len([json.loads(view) for view in views if view.startswith("[")]) == 3


@pytest.mark.slow
def test_twenty_thousand_lines_work():
    module = read(in_main("read(x);\n" * 20_000)).lower()
    verify(module)
    assert module.functions["main"].entry.instructions[-1].span.line == 20_003


@pytest.mark.parametrize(
    "body", ["(" * 5000, "{" * 500 + "}" * 500, "if (x) " * 501 + ";"], ids=len
)
def test_deeper_nesting_is_refused_by_name(body):
    [error] = errors_of(in_main(body))
    assert "limit of 500 levels" in error.message


def test_a_longer_program_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(scanning, "MAX_TOKENS", 1000)
    [error] = errors_of(in_main(";" * 1000))
    assert "limit of 1,000 tokens" in error.message


@pytest.mark.slow
@pytest.mark.parametrize("line", ["x = l;", "x = (1 + ;", "x = 1", "x = @;", "x++;"])
def test_a_flood_of_errors_is_cut_off_with_a_count(line):
    shown = select(read(in_main("\n".join([line] * 600))).diagnostics)
    assert (len(shown), shown[-1].message) == (51, "550 more errors are not shown")


@pytest.mark.slow
def test_threads_do_not_disturb_each_other():
    texts = [text.replace(";", "", index % 2) for index, text in enumerate(TEXTS[:12])]
    alone = [everything_from(text) for text in texts]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(everything_from, texts * 2)) == alone * 2
    finally:
        sys.setswitchinterval(interval)
