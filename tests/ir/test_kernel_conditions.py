"""The verifier refuses a `walk` whose body would not do what the loop does."""

import pytest

from cipl.ir.analyses.verifier import InvalidIR, verify
from tests.ir.parser import parse_module

MODULE = """global @g: int

ssa function @f(%k: int) -> int {
entry:
    %l: int_list = cons %k, nil:int_list
    %done: int = walk @body, 100, %l, %k
    return %done
}

ssa function @prints(%k: int) -> int {
entry:
    write %k
    return 0
}

ssa function @recurses(%k: int) -> int {
entry:
    %1: int = call @recurses, %k
    return %1
}

ssa function @loops(%k: int) -> int {
entry:
    jump again
again:
    jump again
}

ssa function @body(%n: int, %x: int, %s: int) -> int {
entry:
$
}
"""
SUM = "into_sum %s, %x, 1"
EITHER = "branch %x, one, other; one:; {}; return 1; other:; {}; return 1"


def verify_body(body):
    verify(parse_module(MODULE.replace("$", body.replace("; ", "\n"))))


@pytest.mark.parametrize(
    "body",
    [
        f"{SUM}; return 1",
        EITHER.format(SUM, SUM),
        "%1: int = call @recurses, %x; return 1",
        "into_last %s, %x; branch %s, on, off; on:; return 1; off:; return 0",
        f"%1: int = sum_before %s, %x; {SUM}; return 1",
    ],
)
def test_a_body_that_meets_the_conditions_passes(body):
    verify_body(body)


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("%1: int = call @f, %x; return 1", "more than arithmetic"),
        ("%1: int = call @prints, %x; return 1", "more than arithmetic"),
        ("store @g, %x; return 1", "more than arithmetic"),
        ("%1: int = is_empty nil:int_list; return 1", "uses a list"),
        ("return %x", "whether it goes on"),
        ("%1: int = call @recurses, %x; return 0", "may stop early"),
        ("%1: int = call @loops, %x; return 1", "a function that loops"),
        (f"{SUM}; {SUM}; return 1", "twice"),
        (f"jump again; again:; {SUM}; branch %x, again, end; end:; return 1", "twice"),
        (EITHER.format(SUM, "into_sum %s, %x, 31"), "in two ways"),
        (f"{SUM}; %1: int = neg %s; return 1", "the iteration before"),
        ("into_last %s, %n; %1: int = neg %s; return 1", "the iteration before"),
        (EITHER.format("into_last %s, %x", "%1: int = neg %s"), "the iteration before"),
        ("into_last %s, %x; %1: int = call @recurses, %s; return 1", "the previous element"),
        (EITHER.format(SUM, "%1: int = sum_before %s, %x"), "running total"),
    ],
)
def test_a_body_that_breaks_one_is_refused(body, problem):
    with pytest.raises(InvalidIR, match=f"walk @body.* stands for a loop that .*{problem}"):
        verify_body(body)
