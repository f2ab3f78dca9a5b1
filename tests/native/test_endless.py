"""A program that never ends runs until it is stopped, and one that ends pays nothing for that."""

import re
import shutil
import subprocess

import pytest

from cipl.base.faults import Fault
from cipl.base.limits import Limits
from cipl.engines.capturing import run_natively
from cipl.native.codegen.effort import HUGE
from tests.running import command, compilation_of

WRONG_COUNTER = """int main() {
    int i; int j; int sum;
    for (i = 0; i < 10; j = j + 1) sum = sum + i;
    writeln(sum);
    return 5;
}"""
SILENT = {
    "a.c": WRONG_COUNTER,
    "a.ccc": "def main() { int i; int j; for (i = 0; i < 10; j = j + 1) j = j + i; print j; }",
    "a.lpis": "VAR i, j; BEGIN WHILE (i < 10) { j = j + 1; } WRITE j; END",
    "a.l": "int i, j; main while (i < 10) j = j + 1; writeln(j); end",
}


def output_at_the_time_limit(text, name="a.c", level=2, at_least=b""):
    binary = compilation_of(text, name, level=level, verify=False).binary()
    for seconds in 0.05, 1, 10:  # A busy machine may need longer to get as far as the loop.
        output, outcome = run_natively(binary, b"0", Limits(seconds=seconds))
        assert outcome.fault and outcome.fault.code == Fault.TIME_LIMIT.code
        if len(output) >= len(at_least):
            break
    return output


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("name", SILENT)
def test_a_silent_loop_runs_until_it_is_stopped(name, level):
    assert output_at_the_time_limit(SILENT[name], name, level) == b""


@pytest.mark.slow
@pytest.mark.parametrize("loop", ["for (;;) n = n + 1;", "for (; n < g;) n = n * 2;"])
def test_a_main_that_is_not_optimised_keeps_its_call(loop):
    padding = f"if (n) {{ {'n = n * n + 1;' * (HUGE // 2)} }}"
    text = f"""int g; int stuck(int n) {{ {loop} return n; }}
    int main() {{ int n; read(n); g = 9; write("once"); {padding} stuck(n); write(n); }}"""
    assert output_at_the_time_limit(text, level=1, at_least=b"once") == b"once"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="there is no cc to link with")
def test_an_executable_runs_until_it_is_stopped(tmp_path):
    (tmp_path / "a.c").write_text(WRONG_COUNTER)
    assert command("-w", "--emit", "exe", "-o", tmp_path / "a", tmp_path / "a.c").returncode == 0
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run([tmp_path / "a"], timeout=0.5)


def test_a_loop_that_ends_is_still_replaced_by_its_result():
    text = """int total(int n) { int i; int s; for (i = 0; i < n; i = i + 1) s = s + 7; return s; }
    int main() { int n; read(n); return total(n); }"""
    assert not loops_in_program(text)
    assert loops_in_program(text.replace("i + 1", "i * 2"))


def loops_in_program(text):
    assembly = compilation_of(text, verify=False).assembly()
    program = re.search(r"^_?program:.*?^\.?Lfunc_end", assembly, re.M | re.S)[0]
    return bool(re.search(r"^(\.?LBB\w+):.*\s\1$", program, re.M | re.S))
