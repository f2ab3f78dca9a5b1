"""Small programs that show how a compiler speaks of a mistake, in each language."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cipl.grade.programs.cases import Sample
from cipl.grade.programs.stages import Stage
from cipl.languages import C_IPL, CCC, LPIS, L, Language

_LINES = 300
"""Every probe is this long, so that the only line that moves is the one with the mistake."""


class Probes(NamedTuple):
    start: str
    end: str
    """Between the two goes a statement, where `a` is an integer."""
    mistakes: Mapping[Stage, Sequence[str]]
    varied: str
    """A valid program with every kind of token, to show what a compiler says when all is well."""


_STATEMENT = "a = 1;"
_STRAY, _SYNTAX = ("a = 1; @", "a = 1; $", "a = 1; /* a"), ("a = 1 + ;", "a = (1 ;")
_PROBES = {
    C_IPL: Probes(
        "int main() {\nint a;\n",
        "return 0;\n}\n",
        {
            Stage.LEXICAL: (*_STRAY, 'write("a);'),
            Stage.SYNTAX: _SYNTAX,
            Stage.SEMANTIC: ("a = b;", "int a;", "a = main(1);", "int list l; a = l;"),
        },
        """int g; /* a */
float half(int n, float x) { return n / 2.0 + x; } // a
int f(int n) { return -n * (1 - 2); }
int main() {
    int a; int unused; float x; int list l; float list m;
    read(a); x = a; a = half(1, 2); l = NIL; m = NIL; l = 1 : l;
    for (g = 0; g < 1 && a <= 2 || !a; g = g + 1) write("a\\n");
    if (a > 1 == a >= 1) writeln(?l); else { l = f >> l; l = f << l; }
    if (l != NIL) l = !l;
    l = %l;
    return 0;
}
""",
    ),
    L: Probes(
        "int a;\nmain\n",
        "a = 2;\nend\n",
        {
            Stage.LEXICAL: (*_STRAY, "write('a);"),
            Stage.SYNTAX: _SYNTAX,
            Stage.SEMANTIC: ("a = b;", "a = 'a';"),
        },
        """const C = 3; int a = 1, n; byte b; boolean t; string s; /* a */
main
    readln(a); b = 0hFF; s = 'a' + 'a'; t = true or false and not t;
    while (a < C) begin a = -a * (1 - 2) / 3; end
    if ((a <= 1) == (a >= 1)) then write(a, s); else writeln((a > 1) != t);
end
""",
    ),
    LPIS: Probes(
        "VAR a;\nBEGIN\n",
        "a = 2;\nEND\n",
        {Stage.LEXICAL: _STRAY, Stage.SYNTAX: _SYNTAX, Stage.SEMANTIC: ("a = b;", "a[1] = 1;")},
        """VAR a, v[3];
BEGIN
    READ a; v[0] = -a * (1 - 2) / 3 % 4 + 5;
    WHILE ((a < 1) AND (a <= 2) OR NOT (a > 3)) { WRITE "a\\n"; }
    IF (a >= 1) { WRITE a; } ELSE { DO { a = 1; } WHILE ((a == 2) AND (a != 1)); }
END
""",
    ),
    CCC: Probes(
        "def main() {\nint a;\n",
        "return;\n}\n",
        {
            Stage.LEXICAL: (*_STRAY, 'print "a;'),
            Stage.SYNTAX: _SYNTAX,
            Stage.SEMANTIC: ("int a;", "break;", 'a = 1 + "a";', "a = b;"),
        },
        """def f(int n, string s) { print s; return; }
def main() {
    int a; float x; string s; int v[3];
    read a; x = -1.5 * (2.5 - 3.5) / 4.5; s = "a"; v = new int[3]; v = null; a = f(a, s);
    for (a = 0; a < 1; a = a % 2 + 1) { if (a <= 1) { break; } else { print a >= 1; } }
    print a > 1; print a == 1; print a != 1;
}
""",
    ),
}


def plain(language: Language, line: int = 0, statement: str = _STATEMENT) -> Sample:
    """With the statement on a given line, or else as short as can be."""
    start, end, *_ = _PROBES[language]
    if line:
        start += "\n" * (line - 1 - start.count("\n"))
        end = "\n" * (_LINES - line - end.count("\n")) + end
    return _sample(language, f"{start}{statement}\n{end}")


def varied(language: Language) -> Sample:
    return _sample(language, _PROBES[language].varied)


def mistakes(language: Language, stage: Stage) -> list[str]:
    """Wrong statements that this stage must find."""
    wrong = _PROBES[language].mistakes
    return [statement for each in wrong if each <= stage for statement in wrong[each]]


def _sample(language: Language, text: str) -> Sample:
    return Sample(f"probe{language.extensions[0]}", "", text)
