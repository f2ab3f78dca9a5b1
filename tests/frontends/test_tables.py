import subprocess
import sys

import pytest

from cipl.frontends.syntax.generate import FOLDERS, build_tables, tables_text
from cipl.frontends.syntax.grammar import Grammar
from cipl.languages import C_IPL, language_for


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_shipped_tables_are_current_and_free_of_conflicts(folder):
    shipped = (folder / "tables.py").read_text(encoding="utf-8")
    assert shipped == tables_text(folder), "run python -m cipl.frontends.syntax.generate"


def test_a_conflict_is_refused_unless_precedence_resolves_it():
    ambiguous, resolved = Grammar(), Grammar("left '+'")
    for grammar in ambiguous, resolved:
        grammar.choice("sum : sum '+' sum", "sum : INT")
    with pytest.raises(ValueError, match=r"conflicts on \['\+'\]"):
        build_tables(ambiguous)
    assert "INT" in build_tables(resolved).actions[0]


def test_a_name_overrides_the_extension_and_an_unknown_extension_is_c_ipl():
    assert language_for("notes.txt") is language_for("-") is language_for("a.l", "c-ipl") is C_IPL
    with pytest.raises(ValueError, match="choose from c-ipl"):
        language_for("prog.c", "cobol")


def modules_after(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return subprocess.check_output([sys.executable, "-c", script], text=True).split()


def test_showing_diagnostics_imports_no_front_end():
    loaded = modules_after("import cipl.languages, cipl.base.messages, cipl.views.warning_flags")
    assert not [name for name in loaded if "frontends" in name or name in ("ply", "wcwidth")]


def test_a_clean_compile_imports_no_recovery():
    loaded = modules_after(
        "from cipl.languages import *; analyse(Source('a', 'int main() {}'), C_IPL).lower()"
    )
    assert "cipl.frontends.languages.c_ipl.lowering" in loaded
    assert not {
        "cipl.frontends.recovery.repairs",
        "cipl.frontends.syntax.generate",
        "difflib",
    } & set(loaded)
