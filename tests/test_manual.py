"""The manual's examples run, its links lead somewhere, and it names every flag."""

import re
import shlex

import pytest

from cipl.cli.arguments import KINDS
from cipl.ir.parser import parse_module
from cipl.ir.printer import print_module
from tests.running import ROOT, behaviour, command

README = ROOT / "README.md"
DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def executed(page):
    [code], names = blocks(page, "python"), {}
    exec(code, names)
    return names


def test_the_api_example_holds():
    assert executed(DOCS / "api.md")["program"].ok


def test_the_pass_of_the_walk_through_works():
    text = "ssa function @f(%x: int) -> int {{\nentry:\n    %1: int = {}\n    return %1\n}}\n"
    module = parse_module(text.format("mul %x, 2"))
    assert executed(DOCS / "architecture.md")["double_by_adding"](module.functions["f"])
    assert print_module(module) == text.format("add %x, %x")


def test_the_readmes_program_prints_what_it_says():
    [program] = blocks(README, "c")
    assert (
        behaviour(program).output.decode().split()
        == re.search(r"// prints (.*)", program)[1].split()
    )


def test_the_readmes_commands_work(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    commands = re.findall(
        r"(?:^|\.venv/bin/)cipl (.*?)(?: +#.*)?$", "".join(blocks(README, "sh")), re.M
    )
    assert len(commands) > 3
    for arguments in commands:
        assert command(*shlex.split(arguments), cwd=tmp_path).returncode == 0, arguments


def test_ci_runs_the_readmes_test_command():
    [line] = re.findall(r".*pytest.*", "".join(blocks(README, "sh")))
    assert line in (ROOT / ".ci" / "run").read_text()


def test_every_flag_and_kind_is_described():
    flags = set(re.findall(r"--[a-z-]+", command("--help").stdout.decode()))
    page = (DOCS / "command.md").read_text("utf-8")
    assert "--emit" in flags
    assert [name for name in [*flags, *(f"`{kind}`" for kind in KINDS)] if name not in page] == []


@pytest.mark.parametrize("page", [README, *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_a_page_is_listed_and_its_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == README or f"(docs/{page.name})" in README.read_text("utf-8")
