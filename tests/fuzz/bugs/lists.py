"""Bugs to plant in the passes on lists and memory, in native code and in its runtime."""

from tests.fuzz.bugs import Bug

_EDITS = "tests.fuzz --kind edits"
_SEARCHES = "tests.fuzz --kind searches"

BUGS = (
    Bug(
        "fusion-reorders-effects",
        "passes/lists/fuse_transforms.py",
        "own.commutes_with(other)",
        "not own.shared_memory(other)",
    ),
    Bug(
        "missing-retain",
        "passes/memory/place_counts.py",
        "_GIVE_BORROWED = (Op.TAIL, Op.SKIP, Op.LOAD, Op.GET)",
        "_GIVE_BORROWED = (Op.TAIL, Op.SKIP, Op.GET)",
    ),
    Bug(
        "missing-release",
        "passes/memory/place_counts.py",
        "*_counting(Op.RELEASE, released, span),",
        "",
    ),
    Bug(
        "fork-overwrites-its-sibling",
        "runtime/lists.ll",
        "br i1 %lowest, label %ready, label %grow",
        "br label %ready",
    ),
    Bug(
        "join-extends-a-shared-string",
        "runtime/objects.ll",
        "and i1 %exclusive, %fits",
        "and i1 %fits, %fits",
    ),
    Bug(
        "endless-loop-deleted",
        "cipl/native/codegen/effort.py",
        '"call void @llvm.sideeffect()"',
        '"call void @llvm.donothing()"',
    ),
    Bug(
        "outlined-loop-keeps-a-reference",
        "cipl/native/codegen/outlining.py",
        "Op.LOAD if value.type.is_number else Op.TAKE",
        "Op.LOAD",
    ),
    Bug(
        "pop-frees-a-slot-in-use",
        "runtime/lists.ll",
        "br i1 %exclusive, label %free, label %end, ${LIKELY}",
        "br label %free",
        _SEARCHES,
    ),
    Bug(
        "push-overwrites-its-sibling",
        "runtime/lists.ll",
        "br i1 %lowest, label %slot, label %fork, ${LIKELY}",
        "br label %slot",
        _SEARCHES,
    ),
    Bug(
        "pop-missing-on-an-edge",
        "passes/memory/_backtracking_stacks.py",
        "edge.instructions.append(pop())",
        "pass",
        _SEARCHES,
    ),
    Bug(
        "splice-changes-a-shared-list",
        "runtime/splice.ll",
        "%is_ours = icmp eq i64 %references, %taken",
        "%is_ours = icmp ule i64 %references, 2",
        _EDITS,
    ),
    Bug(
        "splice-keeps-a-shared-chunk",
        "runtime/splice.ll",
        "and i1 %is_exclusive, %may_keep",
        "and i1 true, %may_keep",
        _EDITS,
    ),
    Bug(
        "splice-copy-drops-later-chunks",
        "runtime/splice.ll",
        "  ret i1 %is_last\nlong:",
        "  ret i1 true\nlong:",
        _EDITS,
    ),
    Bug(
        "splice-of-a-loop-that-skips",
        "passes/lists/splice_prefixes.py",
        "[(last.incoming[latch], cursor.incoming[latch]) for latch in loop.latches]",
        "[]",
        _EDITS,
    ),
    Bug(
        "open-list-linked-at-its-last-element",
        "runtime/open_lists.ll",
        "%lowest = call ptr @bottom(ptr %full)",
        "%lowest = call ptr @below(ptr %full, i64 4)",
        _EDITS,
    ),
    Bug(
        "short-map-overwrites-a-shared-list",
        "runtime/transform.ll",
        "br i1 %exclusive, label %run, label %fork",
        "br i1 true, label %run, label %fork",
        "tests.fuzz --kind c-ipl",
    ),
    Bug(
        "head-read-on-another-path",
        "passes/lists/shorten_lifetimes.py",
        "if self._dominators.dominates(home, block)",
        "if home",
        _EDITS,
    ),
    Bug(
        "cons-sunk-past-a-use",
        "passes/lists/shorten_lifetimes.py",
        "dominators.common(places) if",
        "max(places, key=dominators.rank.__getitem__) if",
        _SEARCHES,
    ),
    Bug(
        "shared-sum-that-is-read",
        "passes/calls/_shared_sum.py",
        "return sums if all(map(keeps_it, nodes)) else set()",
        "return sums",
        "tests.fuzz --kind branchings",
    ),
    Bug(
        "literal-swallows-a-shared-tail",
        "passes/lists/gather_literals.py",
        "if uses[rest] == 1 else",
        "if uses[rest] else",
    ),
    Bug(
        "literal-copied-from-the-wrong-place",
        "runtime/lists.ll",
        "ptr %data, i64 %still_left",
        "ptr %data, i64 0",
    ),
)
