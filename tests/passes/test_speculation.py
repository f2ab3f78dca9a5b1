"""Code that a loop might never have run is moved out of it only while that costs little."""

import pytest

from cipl.ir.analyses.loops import loops_of
from cipl.ir.operations import Op
from cipl.passes.loops.hoist_invariants import MAX_SPECULATED
from cipl.passes.pipeline import Target, plan, run_passes
from tests.running import compilation_of


def left_in_the_loop(op, rare, helper="return x;"):
    text = f"""float helper(float x) {{ {helper} }}
    int main() {{
        int i; int n; float x; float y;
        read(n); read(y);
        for (i = 0; i < n; i = i + 1) if (i > 100) {{ x = y; {rare} write(x); }}
        return 0;
    }}"""
    module = compilation_of(text).analysis.lower()
    run_passes(module, plan(2, Target.NATIVE, ["propagate_copies", "hoist_invariants"]))
    [loop] = loops_of(module.functions["main"])
    return sum(each.op is op for block in loop.blocks for each in block.instructions)


@pytest.mark.parametrize(("divisions", "calls"), [(2, 0), (MAX_SPECULATED + 1, 1)])
def test_only_the_call_of_a_short_function_is_moved(divisions, calls):
    helper = "x = 3.0 / x;" * divisions + "return x;"
    assert left_in_the_loop(Op.CALL, "x = helper(x);", helper) == calls


def test_only_the_start_of_a_long_computation_is_moved():
    assert left_in_the_loop(Op.DIV, "x = 3.0 / x;" * (MAX_SPECULATED + 5)) == 5
