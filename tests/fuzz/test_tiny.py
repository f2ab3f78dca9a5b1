"""The tiny mode sends short programs through the kernels, and they must behave as ever."""

import ast

import pytest

from cipl.base.limits import Limits
from cipl.engines.capturing import run_natively
from cipl.runtime.layout import CONSTANTS
from tests.fuzz.configurations import TINY, TINY_WITHOUT_INLINING
from tests.fuzz.linking import linked_binary
from tests.fuzz.tiny import COMPILER, RUNTIME, tiny_thresholds
from tests.running import ROOT, compilation_of
from tests.test_cases import PROGRAMS, beside

SUM = """int main() { int list l; int s; int n;
    read(n);
    for (; n > 0; n = n - 1) l = n : l;
    for (; l; %l) s = s + ?l;
    write(s); }"""


def run(compilation, given, edit=lambda translation: translation):
    binary = linked_binary(edit(compilation.llvm()), compilation.cpu, 0)
    output, outcome = run_natively(binary, given, Limits(seconds=120))
    return output, outcome.status


@pytest.mark.slow
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_case_behaves_as_recorded_with_and_without_inlining(path):
    expected = beside(path, ".out"), int(beside(path, ".status") or 0)
    for configuration in TINY, TINY_WITHOUT_INLINING:
        options = {"level": 0, "passes": configuration.passes}
        with tiny_thresholds():
            compilation = compilation_of(path.read_bytes(), path.name, **options)
            assert run(compilation, beside(path, ".in")) == expected


@pytest.mark.parametrize("is_tiny", [False, True])
def test_only_the_tiny_mode_enters_the_kernels_of_a_short_run(is_tiny):
    def marked(translation):
        mark = "  call void @write_int(i32 -7)\n"
        lines = [
            line._replace(text=mark * ("@kernel." in line.text and "call" in line.text) + line.text)
            for line in translation.lines
        ]
        return translation._replace(lines=lines)

    with tiny_thresholds(is_tiny):
        got, _ = run(compilation_of(SUM, level=0, passes=TINY.passes), b"5", marked)
    assert got.endswith(b"15")
    assert (b"-7" in got) == is_tiny


def test_no_module_keeps_its_own_copy_of_a_threshold():
    assert RUNTIME.keys() <= CONSTANTS.keys()
    thresholds = {*COMPILER, *(f"cipl.runtime.layout.{name}" for name in RUNTIME)}
    for path in (*(ROOT / "cipl/native").rglob("*.py"), *(ROOT / "passes").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                assert thresholds.isdisjoint(f"{node.module}.{n.name}" for n in node.names), path
