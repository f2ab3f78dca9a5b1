"""Each runtime error's explanation: its wrong example gives it, and its right one does not."""

import re

import pytest

import cipl
from cipl.base.faults import Fault
from cipl.explanations import explain
from tests.running import ENGINES

LIMITS = {
    Fault.STACK_OVERFLOW: {"max_memory": 20 << 20},
    Fault.OUT_OF_MEMORY: {"max_memory": 20 << 20},
    Fault.TIME_LIMIT: {"timeout": 0.5},
    Fault.STEP_LIMIT: {"max_steps": 1000},
    Fault.OUTPUT_LIMIT: {"max_output": 1000},
}
NOT_OFFERED = {(Fault.STEP_LIMIT, "jit")}


@pytest.mark.parametrize(
    ("fault", "engine"),
    [(f, engine) for f in Fault for engine in ENGINES if (f, engine) not in NOT_OFFERED],
)
def test_the_examples_of_a_runtime_error_hold(fault, engine):
    text = explain(fault.code)
    given = "".join(re.findall(r"With the input `(.*)`", text))
    wrong, right = (
        cipl.compile_source(source, name=f"example.{extension}", level=0)
        for extension, source in re.findall(r"```(\w+)\n(.*?)```", text, re.S)
    )
    stopped = wrong.run(given, engine=engine, **LIMITS.get(fault, {}))
    assert (stopped.status, stopped.fault.code) == (70, fault.code)
    finished = right.run(given, engine=engine)
    assert (finished.status, finished.fault) == (0, None)


def test_an_endless_recursion_overflows_whichever_poll_comes_first(monkeypatch):
    monkeypatch.setattr("cipl.tac.machine.watch._MEASURE_SECONDS", 0)
    program = cipl.compile_source("int f(int n) { return f(n + 1) / 2; } int main() { f(0); }")
    for megabytes in range(2, 10):
        stopped = program.run(engine="interpret", timeout=100, max_memory=megabytes << 20)
        assert stopped.fault.code == Fault.STACK_OVERFLOW.code
