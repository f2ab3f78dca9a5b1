"""The manual's examples run, its links lead somewhere, and it names every flag."""

import platform
import re
import shlex
import shutil
import sys

import pytest

from cipl.cli.arguments import KINDS
from cipl.ir.analyses.verifier import verify
from cipl.ir.operations import Op
from cipl.ir.text.printer import print_module
from cipl.passes.pipeline import Target, plan
from tests.ir.parser import parse_module
from tests.running import ROOT, command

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
    page = DOCS / "adding-a-pass.md"
    [text] = blocks(page, "ir")
    module = parse_module(text)
    assert executed(page)["double_by_adding"](module, Target.TAC)
    assert print_module(module) == text.replace("mul %x, 2", "add %x, %x")


def test_the_ir_reference_has_exactly_the_operations_of_the_table():
    page = DOCS / "ir.md"
    forms = " ".join(re.findall(r"^\| (`.*?) \|", page.read_text("utf-8"), re.M))
    described = {form.split()[0] for form in re.findall(r"`(.*?)`", forms)}
    assert described == {op.value for op in Op} | {"jump", "branch", "return", "phi"}
    [example] = blocks(page, "ir")
    verify(parse_module(example))


def test_every_pass_has_a_textbook_name_and_an_example():
    page = (DOCS / "passes.md").read_text("utf-8")
    shown = re.findall(r"^### `(\w+)`: \w[^#]*?```\n.* => ", page, re.M)
    assert sorted(shown) == sorted({row.name for row in plan(2, Target.NATIVE)})


@pytest.mark.parametrize("page", [README, DOCS / "tutorial.md"], ids=lambda page: page.name)
def test_a_page_shows_the_example_file_that_it_names(page):
    path = re.search(r"`(examples/.*?)`", page.read_text("utf-8"))[1]
    assert blocks(page, "c") == [(ROOT / path).read_text()]


@pytest.mark.parametrize(
    "session",
    [
        session
        for page in (README, DOCS / "tutorial.md")
        for session in blocks(page, "console")
        if session.startswith("$ cipl ")
    ],
    ids=lambda session: session.partition("\n")[0],
)
def test_a_page_shows_real_output(session):
    prompt, _, shown = session.partition("\n")
    if "x86-64" in prompt and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("the tutorial shows assembly for Linux on x86-64")
    ran = command(*shlex.split(prompt)[2:], cwd=ROOT)
    assert ran.returncode == 0
    pattern = "(?:.*\n)*".join(map(re.escape, shown.split("...\n")))
    assert re.fullmatch(pattern, ran.stdout.decode())


def test_the_readmes_commands_work(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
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


@pytest.mark.parametrize("page", [README, *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_a_link_to_a_section_names_a_heading(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text("utf-8")):
        text = (page.parent / (target or page.name)).read_text("utf-8").lower()
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
