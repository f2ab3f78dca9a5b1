"""In `marked/`, a line that ends in `// error` or `// warning` gets one, and no other line does."""

import re
from pathlib import Path

import pytest

from cipl.views.warning_flags import select
from tests.frontends.reading import read

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("marked").iterdir()), ids=lambda path: path.name
)
def test_just_the_marked_lines_get_a_diagnostic(path):
    text = path.read_text("utf-8")
    marks = [re.search(r"// (error|warning)", line) for line in text.split("\n")]
    marked = [(number, mark[1]) for number, mark in enumerate(marks, 1) if mark]
    shown = select(read(text, path.name).diagnostics)
    assert [(each.span.line, each.severity.value) for each in shown] == marked


def test_the_examples_and_benchmarks_get_no_warning():
    paths = [
        path
        for folder in ("examples", "bench/programs")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".c", ".l", ".lpis", ".ccc")
    ]
    assert len(paths) > 20
    for path in paths:
        assert select(read(path.read_text("utf-8"), path.name).diagnostics) == [], path
