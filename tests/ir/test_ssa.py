from cipl.ir.analyses.liveness import liveness
from cipl.ir.analyses.verifier import verify
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.text.printer import print_module
from tests.ir.parser import parse_module

COUNTDOWN = """function @f(%n: int) -> int {
entry:
    %sum: int = copy 0
    %scratch: int = copy 0
    jump loop
loop:
    branch %n, body, done
body:
    %scratch: int = mul %n, %n
    %sum: int = add %sum, %scratch
    %n: int = sub %n, 1
    jump loop
done:
    return %sum
}
"""


def test_phis_stand_only_where_a_merged_value_is_used():
    module = parse_module(COUNTDOWN)
    construct_ssa(module.functions["f"])
    verify(module)
    assert print_module(module) == (
        """ssa function @f(%n: int) -> int {
entry:
    %sum: int = copy 0
    %scratch: int = copy 0
    jump loop
loop:
    %n.1: int = phi entry: %n, body: %n.2
    %sum.1: int = phi entry: %sum, body: %sum.2
    branch %n.1, body, done
body:
    %scratch.1: int = mul %n.1, %n.1
    %sum.2: int = add %sum.1, %scratch.1
    %n.2: int = sub %n.1, 1
    jump loop
done:
    return %sum.1
}
"""
    )


def test_a_variable_is_live_from_its_assignment_to_its_last_use():
    live_in = liveness(parse_module(COUNTDOWN).functions["f"]).live_in
    assert {block.label: sorted(v.name for v in live) for block, live in live_in.items()} == {
        "entry": ["n"],
        "loop": ["n", "sum"],
        "body": ["n", "sum"],
        "done": ["sum"],
    }
