"""The table of passes, the order that each level runs them in, and the loop that runs them.

A pass called `name` is the function `name(module, target)` of the file `name.py`. It says whether
it changed anything, and leaves no unreachable block. An optional pass is correct wherever it stands
after `ssa`; the order only decides how much it finds. A pass that is chosen for a target for which
the schedule never runs it does nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module

from cipl.base.tuples import NamedTuple
from cipl.ir.model import Module
from cipl.passes.remarks import join_remarks, stages_of
from cipl.passes.target import Target

__all__ = ["PASSES", "Pass", "Target", "plan", "run_passes"]


class Pass(NamedTuple):
    name: str
    folder: str
    summary: str
    target: Target = Target.NATIVE
    """Filled in by `plan`."""


_TABLE = (
    Pass("ssa", "scalar", "give every assignment a variable of its own"),
    Pass("propagate_copies", "scalar", "use the original in place of a copy"),
    Pass("propagate_constants", "scalar", "fold constants, and branches on them"),
    Pass("simplify", "scalar", "apply algebraic identities"),
    Pass("number_values", "scalar", "reuse results, and settle repeated tests"),
    Pass("remove_checks", "scalar", "remove the checks that cannot fail"),
    Pass("remove_dead_stores", "", "nothing; the name is only accepted"),
    Pass("remove_dead_code", "scalar", "remove what nothing needs"),
    Pass("thread_jumps", "scalar", "skip a branch whose outcome is known on the way in"),
    Pass("clean_blocks", "scalar", "merge blocks, and skip empty ones"),
    Pass("inline_helpers", "calls", "inline the short functions that a recursion calls"),
    Pass("share_recursion", "calls", "solve overlapping subproblems once"),
    Pass("loop_recursion", "calls", "turn tail recursion into loops"),
    Pass("unwind_recursion", "calls", "make two loops of other linear recursion"),
    Pass("gather_literals", "lists", "make constant data of a literal list"),
    Pass("splice_prefixes", "lists", "copy the front of a list at once, or change it in place"),
    Pass("inline", "calls", "put short functions in place of their calls"),
    Pass("inline_recursion", "calls", "inline a recursive function into itself"),
    Pass("inline_base_cases", "calls", "test for a base case before the call"),
    Pass("drop_unused", "calls", "drop unused functions and globals"),
    Pass("fuse_transforms", "lists", "join chains of maps and filters"),
    Pass("expand_transforms", "lists", "make loops of maps and filters"),
    Pass("localise_globals", "scalar", "make locals of the entry's own globals"),
    Pass("promote_globals", "loops", "keep globals in variables during loops"),
    Pass("unroll_loops", "loops", "replace a loop of a few iterations by copies of its body"),
    Pass("thread_flags", "loops", "leave a loop where a flag is set for good"),
    Pass("peel_loops", "loops", "copy a first iteration that differs from the others"),
    Pass("unswitch_loops", "loops", "make a loop for each outcome of an invariant test"),
    Pass("simplify_induction", "loops", "put the variables of a loop into their plainest form"),
    Pass("vectorise_walks", "vectorise", "run many iterations of a loop at once"),
    Pass("rotate_loops", "loops", "move a loop's test to its bottom"),
    Pass("hoist_invariants", "loops", "move invariant code out of loops"),
    Pass("shorten_lifetimes", "lists", "make lists late, and be done with them early"),
    Pass("split_walks", "lists", "walk a native list a chunk at a time"),
    Pass("place_counts", "memory", "place the reference counts of native code"),
)
PASSES = {row.name: row for row in _TABLE}

_EITHER = frozenset(Target)
_NATIVE = frozenset({Target.NATIVE})

# Each row is a pass, the lowest level that runs it, and the targets that it pays for.
_SCHEDULE = (
    ("ssa", 1, _EITHER),
    # Shrink each function, so that the inliner sees true sizes and fusion true effects.
    ("propagate_copies", 1, _EITHER),
    ("simplify", 1, _EITHER),
    ("clean_blocks", 1, _EITHER),
    ("thread_jumps", 1, _EITHER),
    ("number_values", 2, _EITHER),
    ("remove_checks", 2, _EITHER),
    ("remove_dead_code", 2, _EITHER),
    ("hoist_invariants", 2, _EITHER),
    # Work across functions.
    ("inline_helpers", 2, _EITHER),
    ("unroll_loops", 2, _EITHER),
    ("share_recursion", 2, _EITHER),
    ("loop_recursion", 2, _EITHER),
    ("peel_loops", 2, _EITHER),
    ("gather_literals", 1, _NATIVE),
    ("inline", 2, _EITHER),
    ("drop_unused", 2, _EITHER),
    ("loop_recursion", 2, _NATIVE),
    ("unwind_recursion", 2, _NATIVE),
    ("splice_prefixes", 2, _NATIVE),
    ("fuse_transforms", 2, _EITHER),
    ("expand_transforms", 1, _EITHER),
    ("inline", 2, _EITHER),
    ("inline_recursion", 2, _EITHER),
    ("inline_base_cases", 2, _NATIVE),
    ("drop_unused", 2, _EITHER),
    ("localise_globals", 2, _EITHER),
    ("promote_globals", 2, _NATIVE),
    # Collect what that has uncovered.
    ("propagate_constants", 1, _EITHER),
    ("thread_jumps", 2, _EITHER),
    ("unroll_loops", 2, _EITHER),
    ("peel_loops", 2, _EITHER),
    ("thread_flags", 2, _EITHER),
    ("number_values", 1, _EITHER),
    ("remove_checks", 1, _EITHER),
    # Put each loop into the one form that the vectoriser knows.
    ("clean_blocks", 2, _NATIVE),
    ("hoist_invariants", 2, _NATIVE),
    ("unswitch_loops", 2, _NATIVE),
    ("simplify_induction", 2, _NATIVE),
    ("vectorise_walks", 2, _NATIVE),
    ("rotate_loops", 2, _EITHER),
    ("simplify", 1, _EITHER),
    ("clean_blocks", 1, _EITHER),
    ("hoist_invariants", 2, _EITHER),
    ("remove_dead_code", 1, _EITHER),
    ("clean_blocks", 1, _EITHER),
    ("shorten_lifetimes", 2, _NATIVE),
    ("split_walks", 2, _NATIVE),
    ("place_counts", 0, _NATIVE),
)

# Each constraint is an earlier pass, a later one, and why.
CONSTRAINTS = (
    ("ssa", "propagate_copies", "every optional pass takes one assignment for granted"),
    ("propagate_copies", "simplify", "its patterns do not look through copies"),
    ("thread_jumps", "loop_recursion", "a tail call must stand in the block that returns"),
    ("remove_checks", "loop_recursion", "a check after the call keeps it from being the last"),
    ("hoist_invariants", "inline", "a pure call can be hoisted, but not the loop inside it"),
    ("share_recursion", "loop_recursion", "a call that has become a jump cannot be shared"),
    ("simplify", "gather_literals", "an element may be a negated or converted constant"),
    ("loop_recursion", "gather_literals", "only a `cons` can wait for the end of the loop"),
    ("loop_recursion", "splice_prefixes", "it looks only at loops"),
    ("splice_prefixes", "vectorise_walks", "a search or a skip is quicker than a copy"),
    ("loop_recursion", "inline", "a function that has become a loop can be inlined"),
    ("loop_recursion", "inline_recursion", "the tail calls of an inlined copy are lost"),
    ("inline", "fuse_transforms", "a chain may run through several functions"),
    ("fuse_transforms", "expand_transforms", "loops are not fused"),
    ("expand_transforms", "inline", "the new loops call their functions"),
    ("drop_unused", "localise_globals", "an inlined function would still share its globals"),
    ("localise_globals", "propagate_constants", "constants are not followed through globals"),
    ("number_values", "remove_checks", "a test and a check must name the same variable"),
    ("remove_checks", "rotate_loops", "a rotated loop's test no longer dominates its body"),
    ("inline", "unwind_recursion", "what follows the call may be in a function such as `max`"),
    ("loop_recursion", "unwind_recursion", "one loop is better than two"),
    ("unwind_recursion", "inline_recursion", "it needs the one call"),
    ("inline_helpers", "share_recursion", "it must see the arguments of the calls"),
    ("unroll_loops", "share_recursion", "calls in a loop are not shared"),
    ("peel_loops", "inline", "a pure call can be reused, but not the loop inside it"),
    ("promote_globals", "thread_flags", "a flag may be a global"),
    ("hoist_invariants", "unswitch_loops", "the condition must stand outside the loop"),
    ("peel_loops", "simplify_induction", "a list that trails another may start empty"),
    ("simplify_induction", "vectorise_walks", "it knows only the plainest form of a loop"),
    ("loop_recursion", "vectorise_walks", "it looks only at loops"),
    ("promote_globals", "vectorise_walks", "a loop that stores to a global cannot be vectorised"),
    ("vectorise_walks", "rotate_loops", "a rotated loop carries what its test has computed"),
    ("rotate_loops", "hoist_invariants", "a body that may never run is not hoisted from"),
    ("remove_dead_code", "clean_blocks", "it empties blocks"),
    ("inline_base_cases", "shorten_lifetimes", "a base case often needs no new list"),
    ("rotate_loops", "split_walks", "it looks for the test at the bottom of a loop"),
    ("expand_transforms", "place_counts", "the new loops hold references"),
)


def broken_constraints(names: Sequence[str]) -> list[str]:
    """Where both passes run, the earlier must run at some time before the later."""
    return [
        f"`{earlier}` must run before `{later}`: {reason}"
        for earlier, later, reason in CONSTRAINTS
        if earlier in names and later in names and later not in names[names.index(earlier) :]
    ]


def plan(level: int, target: Target, chosen: Sequence[str] | None = None) -> list[Pass]:
    """The passes of a level, or else the chosen ones, among those that the target must have."""
    scheduled = [
        name for name, lowest, targets in _SCHEDULE if level >= lowest and target in targets
    ]
    optional = scheduled if chosen is None else chosen
    for name in optional:
        if name not in PASSES:
            raise ValueError(f"there is no pass `{name}`; the passes are {', '.join(PASSES)}")
    names = [name for name in optional if name not in ("ssa", "place_counts")]
    if level or chosen is not None or target is Target.NATIVE:
        names.insert(0, "ssa")
    if "expand_transforms" not in names:
        names.append("expand_transforms")
    if target is Target.NATIVE:
        names.append("place_counts")
    assert chosen is not None or not broken_constraints(names), broken_constraints(names)
    return [PASSES[name]._replace(target=target) for name in names]


def run_passes(
    module: Module, plan: Sequence[Pass], after: Callable[[Pass, bool], None] | None = None
) -> None:
    """`after` hears of each pass once it has run, and of whether it changed anything."""
    stages = stages_of(module)
    for row in plan:
        try:
            changed = _run_pass(row, module)
        except Exception as error:
            error.add_note(f"in the pass `{row.name}`")
            raise
        if after:
            after(row, changed)
    join_remarks(module, stages)


def _run_pass(row: Pass, module: Module) -> bool:
    if all(name != row.name or row.target not in targets for name, _, targets in _SCHEDULE):
        return False
    file = import_module(f"cipl.passes.{row.folder}.{row.name}")
    run: Callable[[Module, Target], bool] = getattr(file, row.name)
    return run(module, row.target)
