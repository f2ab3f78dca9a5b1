"""In these pages, a program is followed by what it prints, or by its diagnostics."""

import re
from pathlib import Path

import pytest

from cipl.api import compile_source
from cipl.views.messages import render
from tests.frontends.reading import read

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    text = (DOCS / page).read_text("utf-8")
    found = re.findall(r"```c\n([^`]*)```\n\n```text\n(.*?)```", text, re.DOTALL)
    assert 0 < len(found) == text.count("```c\n")
    return found


@pytest.mark.parametrize(("program", "output"), examples("c-ipl.md"), ids=lambda text: len(text))
def test_an_example_prints_what_the_page_says(program, output):
    assert compile_source(program).run().output == output


def test_the_messages_are_those_that_the_page_shows():
    [(program, messages)] = examples("diagnostics.md")
    analysis = read(program)
    assert "".join(render(each, analysis.source) for each in analysis.diagnostics) == messages
