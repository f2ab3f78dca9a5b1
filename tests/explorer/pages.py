"""Programs for the explorer's tests, the data in their pages, and ways to use a page."""

import json
import re
from functools import cache

import pytest

from cipl.base.source import decode
from cipl.explorer import explorer_page
from cipl.languages import LANGUAGES
from cipl.views.warning_flags import select
from tests.running import ROOT, compilation_of

PROGRAM = """\
int square(int x) { return x * x; }

int main() {
    int n; int total; int list l;
    read(n);
    for (; n > 0; n = n - 1) l = n : l;
    l = square >> l;
    total = 6 * 7;
    for (; l != NIL; l = !l)
        total = total + ?l;
    writeln(total);
    return 0;
}
"""

each_language = pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name)


def sample_of(language):
    """The text and the name of one of the language's cases, of middling length."""
    paths = (ROOT / "tests/cases" / language.name).glob(f"*{language.extensions[0]}")
    paths = sorted(paths, key=lambda path: (path.stat().st_size, path.name))
    path = paths[len(paths) * 2 // 3]
    return decode(path.read_bytes()), path.name


@cache
def page_of(text=PROGRAM, name="test.c", **options):
    compilation = compilation_of(text, name, verify=False, **options)
    return explorer_page(compilation, select(compilation.analysis.diagnostics))


def data_in(page):
    return json.loads(re.search(r'id="program">(.*?)</script>', page)[1])


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def source_line(page, line):
    return page.locator(f'#source [data-row="{line - 1}"]')


def texts(page, selector):
    return [text.strip() for text in page.locator(selector).all_text_contents()]


def shown_panes(page):
    return page.locator(".pane:visible").evaluate_all("panes => panes.map(pane => pane.id)")
