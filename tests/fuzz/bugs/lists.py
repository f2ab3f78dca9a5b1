"""Bugs to plant in the passes on lists and memory, in native code and in its runtime."""

from tests.fuzz.bugs import Bug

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
    ),
    Bug(
        "push-overwrites-its-sibling",
        "runtime/lists.ll",
        "br i1 %lowest, label %slot, label %fork, ${LIKELY}",
        "br label %slot",
    ),
    Bug(
        "pop-missing-on-an-edge",
        "passes/memory/_backtracking_stacks.py",
        "edge.instructions.append(pop())",
        "pass",
    ),
    Bug(
        "short-list-closed-backwards",
        "runtime/lists.ll",
        "br i1 %apart, label %swap, label %turned",
        "br i1 false, label %swap, label %turned",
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
