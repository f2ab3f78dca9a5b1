"""Real files: the language is told from the text where the extension does not name one."""

import sys

import pytest

from cipl.api import compile_source
from cipl.cli.command import main
from cipl.languages import LANGUAGES, recognise
from tests.frontends.mutations import PROGRAMS
from tests.frontends.reading import read
from tests.frontends.samples import files

TEXTS = {
    "ccc": "def f(int a,) { print a; }\ndef main() { int r; r = 6; r = f(r,); }\n",
    "l": "/* def f() { */ string s = 'a // {';\nmain\n  writeln(2 * 3);\nend\n",
    "lpis": 'VAR a;\nBEGINNING\nWRITE a + 6;\nWRITE "\n";\nEND\n',
    "tac": "// by hand\n.code\nmain:\nprintln 6\n",
}


@pytest.mark.parametrize(
    "language", [each for each in LANGUAGES if each.signature], ids=lambda language: language.name
)
def test_every_example_is_recognised(language):
    assert {recognise(path.read_text("utf-8")) for path in files(language.name)} == {language}


def test_c_ipl_is_never_taken_for_another_language():
    texts = [
        *(path.read_text("utf-8") for path in PROGRAMS),
        "int end; int list main() { int main; main = end; }",
        '// .code\nint list main() { write("\\"; main end"); }',
        "def f(int x) { return x; }\nint main() { }",
        "main() { return end; }",
        '{"print": 1}',
        "{ int a; read(a); write(a); }",
        "int a;",
        "",
    ]
    assert not any(map(recognise, texts))


@pytest.mark.parametrize(
    "piece", ["; ", " ", "\n", "/*", '"\\', "'", "def f(", "{ print", "{}", "if;", "VAR ", ";main "]
)
@pytest.mark.slow
def test_a_long_text_is_read_in_one_pass(piece):
    assert recognise("{" * (piece == " ") + piece * 100_000 + "@") is None


@pytest.mark.parametrize("name", TEXTS)
def test_the_text_decides_unless_the_extension_does(name, tmp_path, capfd):
    (tmp_path / "a.txt").write_text(TEXTS[name], "utf-16")
    assert main(["--check", "-w", str(tmp_path / "a.txt")]) == 0
    assert capfd.readouterr() == ("", "")
    assert compile_source(TEXTS[name]).run(engine="interpret").output == "6\n"
    [error] = read(TEXTS[name], "a.c").diagnostics
    assert error.code == "E018"
    assert f"--lang {name}`" in error.hint


@pytest.mark.parametrize(
    "text",
    [
        "{ int a; a = 1; }",
        "// nothing\n{\n}\n",
        "{ { float x[2]; } }",
        "if (1 < 2) { int a; } else ;",
        "string s;",
        "int a[2][3];",
        "return;",
        ";",
    ],
)
def test_one_bare_statement_is_a_ccc_program(text, tmp_path, capfd):
    (tmp_path / "a.txt").write_text(text)
    assert main(["--check", "-w", str(tmp_path / "a.txt")]) == 0
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["a.tac", "a.txt"])
def test_tac_may_have_a_zero_byte_in_a_literal_or_a_comment(name, tmp_path, capfd):
    data = (
        b".table\nchar s[] = \"a\0b\"\n.code\nmov $0, &s // \0\nmov $1, $0[2]\nprint $1\nprint '\0'"
    )
    (tmp_path / name).write_bytes(data)
    assert compile_source(data, name=name).run().output == "b\0"
    assert main(["--check", "-w", str(tmp_path / name)]) == 0
    (tmp_path / name).write_bytes(data + b"\n\0")
    assert main(["--check", str(tmp_path / name)]) == 2
    assert "binary file" in capfd.readouterr().err


def test_lcc_is_an_extension_of_its_own():
    assert read("{ }", "A.LCC").diagnostics == []


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.c", "int main() { }", "a.c: valid C-IPL, 6 tokens\n"),
        ("a", TEXTS["tac"], "a: valid TAC, 1 instruction\n"),
    ],
)
def test_check_confirms_a_good_file_on_a_terminal(name, text, line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(text)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["--check", "-w", name]) == 0
    assert capsys.readouterr() == ("", line)
