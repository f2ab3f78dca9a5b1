"""Each file cases/PASS/BEHAVIOUR.ir holds IR, a line `; becomes`, and what the pass makes of it.

A line `; target: tac` runs the pass for TAC. `pytest --record` writes the second half afresh.
"""

from pathlib import Path

import pytest

from cipl.ir.analyses.verifier import verify
from cipl.ir.text.printer import print_module
from cipl.passes.pipeline import PASSES, Target, plan, run_passes
from tests.ir.parser import parse_module

CASES = Path(__file__).parent / "cases"
DIVIDER = "\n; becomes\n\n"
UNCHANGED = "; the same\n"


@pytest.mark.parametrize(
    "path", sorted(CASES.glob("*/*.ir")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_the_pass_gives_the_recorded_ir(path, request):
    given, _, expected = path.read_text().partition(DIVIDER)
    target = Target.TAC if "; target: tac\n" in given else Target.NATIVE
    module = parse_module(given)
    verify(module)
    before = print_module(module, positions=True)
    reports = []
    row = PASSES[path.parent.name]._replace(target=target)
    run_passes(module, [row], lambda _, changed: reports.append(changed))
    verify(module)
    after = print_module(module, positions=True)
    assert reports == [after != before]
    actual = UNCHANGED if after == before else after
    if request.config.getoption("--record"):
        path.write_text(given + DIVIDER + actual)
    else:
        assert actual == expected


def test_every_pass_has_cases():
    assert {path.parent.name for path in CASES.glob("*/*.ir")} >= {
        row.name for row in plan(2, Target.NATIVE)
    }
