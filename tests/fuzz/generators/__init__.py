"""A language and a seed always give the same program."""

from cipl.generation.c_ipl import CIpl
from tests.fuzz.generators.ccc import Ccc
from tests.fuzz.generators.l import L
from tests.fuzz.generators.lpis import Lpis

GENERATORS = {"c-ipl": CIpl, "ccc": Ccc, "lpis": Lpis, "l": L}
_TURNS = ("c-ipl", "c-ipl", "ccc", "c-ipl", "lpis", "c-ipl", "c-ipl", "ccc", "c-ipl", "l")


def generate(seed, language=None, *, is_short=False):
    """Without a language, the seed picks one."""
    return GENERATORS[language or _TURNS[seed % len(_TURNS)]](seed, is_short).program()
