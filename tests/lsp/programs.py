"""Programs for the language server's tests."""

import pytest

from cipl.languages import LANGUAGES
from tests.running import ROOT

PROGRAM = """\
int total;
float half(int x) { return x / 2.0; }
int main() {
    int list l;
    l = 1 : l;
    { float total; total = half(?l); writeln(total); }
    return total;
}
"""

TAC = """\
.table
int total = 0x10 // the sum
char text[] = "a // b"
.code
twice:
    add $0, #0, #0
    return $0
main:
again: param total
    call twice, 1
    pop total
    brz again, total
"""

_EXAMPLES = {
    "c-ipl": "statistics.c",
    "l": "l/triples.l",
    "lpis": "lpis/insertion_sort.lpis",
    "ccc": "ccc/geometry.ccc",
}

each_language = pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name)


def example_of(language):
    """Its text and its name."""
    path = ROOT / "examples" / _EXAMPLES[language.name]
    return path.read_text(encoding="utf-8"), path.name
