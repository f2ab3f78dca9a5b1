"""The generators of small programs that aim at one optimisation. A batch takes them in turn."""

from tests.fuzz.generators.branchings import Branchings
from tests.fuzz.generators.edits import Edits
from tests.fuzz.generators.endless import Endless
from tests.fuzz.generators.flags import Flags
from tests.fuzz.generators.lifetimes import Lifetimes
from tests.fuzz.generators.literals import Literals
from tests.fuzz.generators.recursions import Recursions
from tests.fuzz.generators.searches import Searches
from tests.fuzz.generators.walks import Walks

SHAPES = {
    "endless": Endless,
    "lifetimes": Lifetimes,
    "literals": Literals,
    "searches": Searches,
    "branchings": Branchings,
    "edits": Edits,
    "walks": Walks,
    "flags": Flags,
    "recursions": Recursions,
}
