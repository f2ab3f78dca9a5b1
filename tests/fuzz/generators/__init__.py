"""A kind and a seed always give the same program.

A kind is a language, whose generator mixes all its features, or a shape: small programs that aim at
one optimisation. The kind `costly` is for timing, and no batch takes it.
"""

from pathlib import Path

from tests.fuzz.generators.c_ipl import WildCIpl
from tests.fuzz.generators.ccc import Ccc
from tests.fuzz.generators.costly import Costly
from tests.fuzz.generators.l import L
from tests.fuzz.generators.lpis import Lpis
from tests.fuzz.generators.shapes import SHAPES

GENERATORS = {"c-ipl": WildCIpl, "ccc": Ccc, "lpis": Lpis, "l": L, "costly": Costly, **SHAPES}
_TURNS = ("c-ipl", "c-ipl", "ccc", "c-ipl", "lpis", "c-ipl", "c-ipl", "ccc", "c-ipl", "l")


def kinds_for(seed):
    """Those that a batch tries on this seed. Walks have the most forms, so every seed has one."""
    others = [shape for shape in SHAPES if shape != "walks"]
    return _TURNS[seed % len(_TURNS)], others[seed % len(others)], "walks"


def generate(seed, kind=None, *, is_short=False):
    """Without a kind, the seed picks a language."""
    kind = kind or kinds_for(seed)[0]
    program = GENERATORS[kind](seed, is_short).program()
    return program._replace(name=f"{kind}_{seed}{Path(program.name).suffix}")
