"""In these pages, a program is followed by what it prints, or by its diagnostics."""

import re
from pathlib import Path

import pytest

from cipl.api import compile_source
from cipl.base.messages import render
from tests.frontends.reading import read
from tests.running import behaviour

DOCS = Path(__file__).parents[2] / "docs"


def examples(page, tag="c"):
    text = (DOCS / page).read_text("utf-8")
    found = re.findall(rf"```{tag}\n([^`]*)```\n\n```text\n(.*?)```", text, re.DOTALL)
    assert 0 < len(found) == text.count(f"```{tag}\n")
    return found


@pytest.mark.parametrize(("program", "output"), examples("c-ipl.md"), ids=lambda text: len(text))
def test_an_example_prints_what_the_page_says(program, output):
    assert compile_source(program).run().output == output


def test_the_messages_are_those_that_the_page_shows():
    [(program, messages)] = examples("diagnostics.md")
    analysis = read(program)
    assert "".join(render(each, analysis.source) for each in analysis.diagnostics) == messages


@pytest.mark.parametrize("language", ["l", "lpis", "ccc"])
def test_the_examples_of_another_language_print_what_its_page_says(language):
    for program, output in examples(f"{language}.md", language):
        assert behaviour(program, "interpret", name=f"a.{language}") == (output.encode(), 0, "")


@pytest.mark.parametrize("language", ["lpis", "ccc"])
def test_own_outputs_are_those_that_the_page_shows(language):
    text = (DOCS / f"{language}.md").read_text("utf-8")
    found = re.findall(
        r"For\s`([^`]*)`,\s`--emit (\w+)`\sgives:\n\n```\w*\n(.*?)```", text, re.DOTALL
    )
    assert found
    for program, kind, output in found:
        assert read(program, f"a.{language}").output(kind) == output
