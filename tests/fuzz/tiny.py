"""The tiny mode: every threshold so small that a short program takes the paths of a long run.

A threshold says only whether a transformation pays, so no program may behave differently.
"""

from contextlib import ExitStack, contextmanager
from functools import cache
from unittest.mock import patch

from cipl.runtime import library
from cipl.runtime.layout import CONSTANTS

_NO_LIMIT = 10**9

COMPILER = {
    "cipl.ir.analyses.vectorisable.MAX_SIZE": _NO_LIMIT,
    "cipl.ir.analyses.vectorisable.MAX_INLINED": 12,
    "cipl.ir.analyses.vectorisable.Vectorisable.runs_once": lambda *_: False,
    "cipl.passes.vectorise.vectorise_walks._Vectoriser._may_pay": lambda *_: True,
    "cipl.passes.vectorise._iterations.FURTHEST_LOOK": 2,
    "cipl.passes.vectorise._planning.CHEAP_BODY": 0,
    "cipl.passes.vectorise._planning.has_closed_form": lambda *_: False,
    "cipl.passes.vectorise._vector_loop.FEWEST_ITERATIONS": 3,
    "cipl.passes.vectorise._vector_loop.WARM_UP": 2,
    "cipl.passes.vectorise._vector_loop.COSTLY_WARM_UP": 2,
    "cipl.passes.vectorise._vector_loop.PAUSE": 2,
    "cipl.native.vector.batches.FEWEST_IN_LANES": 4,
    "cipl.native.vector.lanes.WORTH_SKIPPING": 4,
    "cipl.native.vector.map_kernels.FEWEST_WIDE": 1,
    "cipl.native.vector.rounds.FEW_LANES_SHARE": 2,
    "cipl.native.vector.rounds.LONGEST_STAY": 3,
    "cipl.native.vector.rounds.MOST_WORK": 40,
    "cipl.native.vector.widths.MOST_WALK_LANES": 4,
    "cipl.passes.calls.unwind_recursion.MIN_LENGTH": 2,
    "cipl.passes.calls.unwind_recursion._is_called_often": lambda *_: True,
    "cipl.passes.loops._copying.MAX_GROWTH": _NO_LIMIT,
    "cipl.passes.loops.unswitch_loops.LAST_IN_RANGE": 25,
    "cipl.passes.lists.gather_literals.MIN_LENGTH": 2,
}
"""Each is replaced in its own module, so other modules must not import it by name."""

RUNTIME = {
    "LARGEST_BLOCK": 128,
    "ROOMY_BLOCK": 128,
    "ROOMY_BLOCKS": 0,
    "LONG_RUN": 3,
    "BLOCK_ROWS": 6,
    "MOST_ROWS": 20,
    "SHORTEST_SHARE": 1,
    "SHORTEST_TRIAL": 0,
    "CREDIT_PERCENT": 100_000,
}
"""These replace entries of `CONSTANTS`."""

_tiny_definitions = cache(library.definitions.__wrapped__)


@contextmanager
def tiny_thresholds(is_tiny=True):
    """For all that this process compiles meanwhile."""
    with ExitStack() as patches:
        if is_tiny:
            for name, value in COMPILER.items():
                patches.enter_context(patch(name, value))
            patches.enter_context(patch.dict(CONSTANTS, RUNTIME))
            patches.enter_context(patch.object(library, "definitions", _tiny_definitions))
        yield
