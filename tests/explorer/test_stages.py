"""What is in the page, as far as that can be told without a browser."""

import os
import re
import subprocess
import sys
from collections import defaultdict

import pytest

from cipl.ir.text.printer import print_module
from cipl.passes.pipeline import Target, plan
from cipl.systems.platforms import Processor, host_platform
from tests.explorer.pages import PROGRAM, data_in, each_language, page_of, sample_of
from tests.ir.parser import parse_module
from tests.running import COMMAND, ROOT, compilation_of, environment


def text_of(lines):
    return "".join(f"{text}\n" for text, _ in lines)


def replay(data, target):
    lines = list(data["ir"])
    for step in data["plans"][target.value]:
        for start, removed, added in reversed(step["edits"]):
            lines[start : start + removed] = added
        yield step, lines


def anonymous(text):
    """The IR with its values and labels numbered in order of appearance."""
    module = parse_module(text)
    for function in module.functions.values():
        for block in function.blocks:
            block.label = "b"
    return [renumbered(function) for function in print_module(module).split("\n\n")]


def renumbered(text):
    names = {}
    return re.sub(r"%[\w.]+", lambda name: names.setdefault(name[0], f"%{len(names)}"), text)


@each_language
def test_the_page_holds_what_the_command_emits(language):
    data, compilation = data_in(page_of(*sample_of(language))), compilation_of(*sample_of(language))
    assert text_of(data["ir"]) == print_module(compilation.ir())
    assert text_of(data["tac"]) == compilation.tac().text
    for name in language.own_outputs:
        assert text_of(data[name]) == compilation.analysis.output(name)
    assert text_of(data["llvm"]) == compilation_of(*sample_of(language), verify=False).llvm().text


@each_language
@pytest.mark.parametrize("target", Target)
def test_the_edits_of_the_passes_add_up_to_the_optimised_program(language, target):
    steps, listings = zip(*replay(data_in(page_of(*sample_of(language))), target), strict=True)
    assert [step["name"] for step in steps[1:]] == [step.name for step in plan(2, target)]
    optimised = print_module(compilation_of(*sample_of(language)).optimised(target))
    assert anonymous(text_of(listings[-1])) == anonymous(optimised)


def test_removing_a_line_renames_no_other():
    text = "int main() { int x; read(x); x + 1; return x * x * x; }"
    steps = data_in(page_of(text, passes=("remove_dead_code",)))["plans"]["tac"]
    (step,) = (step for step in steps if step["name"] == "remove_dead_code")
    assert step["edits"]
    assert all(added == [] for _, _, added in step["edits"])


def test_without_llvmlite_the_other_stages_and_the_remarks_remain(tmp_path):
    (tmp_path / "test.c").write_text(PROGRAM)
    script = "import sys, runpy; sys.modules['llvmlite'] = None; runpy.run_module('cipl')"
    command = [sys.executable, "-c", script, "--emit", "html", "--remarks", "test.c"]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment(), capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, "test.c:7:9: remark:" in done.stderr) == (0, True)
    data = data_in(done.stdout)
    assert "llvmlite" in data["whyNot"]
    assert data.keys().isdisjoint({"llvm", "assembly"})
    assert data["tac"] == data_in(page_of())["tac"]
    assert data["plans"]["native"][-1]["name"] == "place_counts"


@pytest.mark.slow
def test_the_command_writes_the_same_bytes_every_time(tmp_path):
    (tmp_path / "test.c").write_text(PROGRAM)
    for seed in "12":
        command = [*COMMAND, "--emit", "html", "test.c", "-o", "test.html"]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
        assert (tmp_path / "test.html").read_bytes() == page_of().encode()


@pytest.mark.parametrize("cpu", ["x86-64-v2", "x86-64-v3", "x86-64-v4"])
@pytest.mark.skipif(host_platform().processor is not Processor.X86_64, reason="names x86's CPUs")
def test_the_vector_instructions_of_a_map_and_a_filter_belong_to_their_functions(cpu):
    text = (ROOT / "examples/halves.c").read_text(encoding="utf-8")
    lines_of = defaultdict(set)
    for instruction, (line, *_) in data_in(page_of(text, cpu=cpu))["assembly"]:
        lines_of[instruction.strip().partition(" ")[0].removeprefix("v")].add(line)
    assert lines_of["cvtdq2ps"] == lines_of["mulps"] == {2}
    assert 1 in set.union(*lines_of.values())
