"""The places of a compiler's crashes and leaks. These need a C compiler, and valgrind or gdb."""

import json
import shutil
import subprocess

import pytest

from cipl.grade.command import main
from cipl.grade.judging import memory

pytestmark = [pytest.mark.slow, pytest.mark.posix]

COMPILER = r"""#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char text[9999];
static int type_of(int *symbol) { return *symbol; }
static void remember(void) { strcpy(malloc(9), "leak"); }
int main(int count, char **words) {
    fread(text, 1, sizeof text - 1, fopen(words[1], "r"));
    if (strstr(text, "writeln(2)")) return type_of(NULL);
    if (strstr(text, "writeln(3)")) remember();
    if (strchr(text, '@')) return puts("Erro na linha 137");
    return puts(".code\nmain:\nnop") < 0;
}
"""
SANITISER = "-g -fsanitize=address"


@pytest.fixture
def grade(tmp_path):
    def grade(tool, number, *flags, option="-g"):
        if not (shutil.which("cc") and shutil.which(tool)):
            pytest.skip(f"cc or {tool} is not installed")
        (tmp_path / "work" / "src").mkdir(parents=True)
        (tmp_path / "work" / "src" / "main.c").write_text(COMPILER)
        build = ["cc", *option.split(), "-w", "src/main.c", "-o", "tradutor"]
        status = subprocess.run(build, cwd=tmp_path / "work").returncode
        if status and option == SANITISER:
            pytest.skip("cc has no address sanitiser")
        assert not status
        (tmp_path / "a.c").write_text(f"int main() {{ if (0) writeln({number}); return 0; }}")
        places = tmp_path / "a.c", "--folder", tmp_path / "work", "--report", tmp_path
        main(["./tradutor {source}", *map(str, places), "-j1", *flags])
        return json.loads((tmp_path / "report.json").read_text())["compilers"][0]

    return grade


@pytest.mark.parametrize("tool", ["valgrind", "gdb"])
def test_a_crash_shows_the_lines_of_the_compiler(grade, monkeypatch, tool):
    monkeypatch.setattr(memory, "can_check", lambda: tool == "valgrind")
    report = grade(tool, 2)
    assert report["causes"][0]["summary"].endswith("SIGSEGV: in `type_of` (src/main.c:5).")
    assert "5 | static int type_of" in report["results"][0]["explanation"]
    assert "called in `main` (src/main.c:9)" in report["results"][0]["explanation"]


def test_without_debugging_information_a_crash_shows_the_function(grade):
    explanation = grade("valgrind", 2, option="-g0")["results"][0]["explanation"]
    assert "in `type_of`\n" in explanation and "Build it with `-g`" in explanation


@pytest.mark.parametrize(("number", "right"), [(1, 1), (3, 0)])
@pytest.mark.parametrize("option", ["-g", SANITISER])
def test_leaks_are_a_topic_of_their_own(grade, number, right, option):
    report = grade("valgrind", number, "--memcheck", option=option)
    assert report["topics"][1] == {"name": "memory", "right": right, "programs": 1}
    assert report["right"] == 1 + right
    places = [cause["summary"].partition("allocates ")[2] for cause in report["causes"]]
    assert places == ["in `remember` (src/main.c:6)."] * (not right)


def test_a_sanitisers_report_of_a_leak_is_not_the_compilers_own(grade):
    assert grade("cc", 3, "--stage=lexical", option=SANITISER)["score"] == 100


def test_a_sanitiser_shows_the_place_of_a_crash(grade):
    [cause] = grade("cc", 2, option=SANITISER)["causes"]
    assert cause["summary"].endswith(": in `type_of` (src/main.c:5).")
