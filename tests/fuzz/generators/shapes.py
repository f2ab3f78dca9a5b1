"""The generators of small programs that aim at one optimisation. A batch takes them in turn."""

from tests.fuzz.generators.endless import Endless
from tests.fuzz.generators.lifetimes import Lifetimes

SHAPES = {
    "endless": Endless,
    "lifetimes": Lifetimes,
}
