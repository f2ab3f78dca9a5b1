import random

import pytest

from cipl.ir.analyses.verifier import InvalidIR, verify
from cipl.ir.text.printer import print_module
from tests.ir.parser import MalformedIR, parse_module

EVERY_FORM = r"""global @total: int
entry @main

ssa function @half(%x: int) -> float [1:7] {
entry:
    %1: float = int_to_float %x
    %2: float = div [1:28] %1, 2.0
    return %2
}

ssa function @main() -> int {
entry:
    %l: int_list = cons -2147483648, nil:int_list
    %1: float_list = transform [3:9] %l, map @half [3:9], filter @half [3:1]
    write "a;\22b\0A\C3\A1"
    write -inf
    write nan
    write -0.0
    write 9.999999680285692e+37
    jump loop
loop:
    %i: int = phi entry: 0, loop: %i.1
    %i.1: int = add %i, 1
    store @total, %i.1
    %2: float = call @half, %i
    branch %i.1, loop, done
done:
    return 0
}
"""


def test_printing_what_was_parsed_gives_the_same_text():
    module = parse_module(EVERY_FORM)
    verify(module)
    assert print_module(module, positions=True) == EVERY_FORM


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("add %i, 1", "add %i, 1.0", "wrong types"),
        ("add %i, 1", "add %i.1, 1", "does not dominate"),
        ("entry: 0,", "entry: %i.1,", "does not dominate"),
        ("entry: 0, ", "", "each predecessor"),
        ("%2: float = call", "%i: int = copy 1\n%2: float = call", "second time"),
        ("@half, %i", "@half, 1.0", "wrong types"),
        ("store @total", "store @missing", "wrong types"),
        ("loop, done", "entry, done", "goes to the entry"),
        ("entry @main", "entry @half", "the entry must"),
        ("%1: float_list", "%1: int_list", "wrong types"),
        ("ssa function @main", "function @main", "not in SSA form"),
    ],
)
def test_the_verifier_names_the_broken_rule(old, new, problem):
    with pytest.raises(InvalidIR, match=problem):
        verify(parse_module(EVERY_FORM.replace(old, new)))


OPEN_LIST = """ssa function @build(%n: int) -> int_list {
entry:
    %first: int_list = open_list
    jump loop
loop:
    %last: int_list = phi entry: %first, loop: %next
    %alias: int_list = copy %last
    %next: int_list = append %alias, %n
    branch %n, loop, done
done:
    %all: int_list = close_list %first, %next, nil:int_list
    return %all
}
"""


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("branch", "%twin: int_list = append %alias, 2\nbranch", "has been added to"),
        ("branch", "%twin: int_list = append %last, 2\nbranch", "has been added to"),
        ("append %alias", "append %first", "has been added to"),
        ("loop: %next", "loop: %last", "has been added to"),
        ("%first, %next", "%first, %last", "has been added to"),
        ("return", "%late: int_list = append %next, 2\nreturn", "or closed"),
        ("branch %n, loop, done", "jump loop", "cannot be reached"),
    ],
)
def test_the_verifier_refuses_a_stale_open_list_and_an_unreachable_block(old, new, problem):
    verify(parse_module(OPEN_LIST))
    with pytest.raises(InvalidIR, match=problem):
        verify(parse_module(OPEN_LIST.replace(old, new)))


@pytest.mark.slow
def test_mutated_text_is_read_or_refused_cleanly():
    generator = random.Random(1)
    words = [*EVERY_FORM.replace("\n", " \n ").split(" "), "é", '"', "9" * 5000, "\0", "1.2.3"]
    verdicts = set()
    for _ in range(1500):
        mutant = words[:-5]
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(mutant))
            added = generator.choices(words, k=generator.randint(0, 1))
            mutant[start : start + generator.randint(0, 2)] = added
        try:
            verify(parse_module(" ".join(mutant)))
            verdicts.add(None)
        except (MalformedIR, InvalidIR) as error:
            verdicts.add(type(error))
    assert verdicts == {None, MalformedIR, InvalidIR}
