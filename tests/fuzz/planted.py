"""Show that the tests can fail: plant each bug in a copy of the source, and run the quick batch."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.running import ROOT


class Bug(NamedTuple):
    name: str
    path: str
    right: str
    """Stands exactly once in the file."""
    wrong: str


BUGS = (
    Bug(
        "fold-does-not-wrap",
        "cipl/ir/arithmetic.py",
        "(value - INT_MIN) % 2**32 + INT_MIN",
        "max(INT_MIN, min(value, INT_MAX))",
    ),
    Bug(
        "nan-equals-itself",
        "passes/scalar/simplify.py",
        "if first.type is Type.INT else None",
        "if first.type is Type.INT or op in COMPARISONS else None",
    ),
    Bug(
        "unused-division-loses-its-fault",
        "passes/scalar/remove_dead_code.py",
        "effects.of(instruction).is_removable",
        "(effects.of(instruction).is_removable or instruction.op is Op.DIV)",
    ),
    Bug(
        "fusion-reorders-effects",
        "passes/lists/fuse_transforms.py",
        "own.commutes_with(other)",
        "not own.shared_memory(other)",
    ),
    Bug(
        "hoist-ignores-writes",
        "passes/loops/hoist_invariants.py",
        "not summary.reads & written",
        "True",
    ),
    Bug(
        "hoist-from-under-a-guard",
        "passes/loops/hoist_invariants.py",
        "for block in blocks:\n            is_first = block is loop.header",
        "for block in filter(loop.blocks.__contains__, self._dominators.order):\n"
        "            is_first = True",
    ),
    Bug(
        "fault-hoisted-past-output",
        "passes/loops/hoist_invariants.py",
        "is_first &= not summary.is_observable",
        "pass",
    ),
    Bug(
        "stale-global-reused",
        "passes/scalar/number_values.py",
        "reads & written for",
        "reads == written for",
    ),
    Bug(
        "accumulator-in-wrong-order",
        "passes/calls/loop_recursion.py",
        "reversed(site.steps)",
        "site.steps",
    ),
    Bug(
        "copy-lost-leaving-ssa",
        "cipl/tac/emitter/phis.py",
        "while place in pending and not readers[place]:",
        "while place in pending:",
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
        "map-overwrites-a-shared-list",
        "runtime/transform.ll",
        "and i1 %ours, %is_modest",
        "and i1 true, %is_modest",
    ),
    Bug(
        "idle-lane-kept",
        "cipl/native/vector/map_kernels.py",
        "lshr i32 {2**out.width - 1}, {busy}",
        "lshr i32 {2**out.width // 2 - 1}, {busy}",
    ),
    Bug(
        "fault-in-a-masked-lane",
        "cipl/native/vector/lanes.py",
        "self._out.both(mask, faults)",
        "faults",
    ),
    Bug(
        "vector-loop-loses-its-fault",
        "runtime/transform.ll",
        "store i1 true, ptr @has_faulty_element",
        "",
    ),
    Bug(
        "needed-index-check-removed",
        "cipl/ir/analyses/bounds.py",
        "Op.LE: [(_UPPER, 0)]",
        "Op.LE: [(_UPPER, -1)]",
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
        "endless-call-removed",
        "cipl/ir/analyses/effects.py",
        "parts.add(_MAY_NOT_END)",
        "pass",
    ),
    Bug(
        "list-reused-across-a-recursion",
        "passes/scalar/number_values.py",
        "effects.spare_bit if target is Target.NATIVE else 0",
        "0",
    ),
    Bug(
        "list-hoisted-over-a-recursion",
        "passes/loops/hoist_invariants.py",
        "not self._would_hold_too_much(loop, hoisted)",
        "True",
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
        "base-case-repeats-an-effect",
        "passes/calls/inline_base_cases.py",
        "effects.of(each).is_repeatable and not",
        "not",
    ),
    Bug(
        "last-call-replaces-the-result",
        "passes/calls/loop_recursion.py",
        "len(results) == 1 and isinstance(",
        "len(results) >= 1 and isinstance(",
    ),
    Bug(
        "literal-swallows-a-shared-tail",
        "passes/lists/gather_literals.py",
        " and uses[rest] == 1",
        "",
    ),
    Bug(
        "literal-copied-from-the-wrong-place",
        "runtime/lists.ll",
        "ptr %data, i64 %still_left",
        "ptr %data, i64 0",
    ),
    Bug(
        "walk-visits-the-last-element",
        "runtime/walks.ll",
        "%allowed = sub i32 %run, %spared",
        "%allowed = sub i32 %run, 0",
    ),
    Bug(
        "walk-passes-its-stop",
        "cipl/native/vector/walk_kernels.py",
        "i32 {left}, i32 {before_stop})",
        "i32 {left}, i32 {out.width})",
    ),
    Bug(
        "bound-is-one-too-far",
        "passes/vectorise/_vector_loop.py",
        "integer(bound.lead))",
        "integer(bound.lead - bound.stride))",
    ),
    Bug(
        "skip-leaves-a-stale-variable",
        "passes/vectorise/_vector_loop.py",
        "integer(self._iteration.deepest + 1)",
        "integer(1)",
    ),
    Bug(
        "counter-lags",
        "passes/vectorise/_iterations.py",
        "[unit, integer(amount)]",
        "[unit, integer(0)]",
    ),
    Bug(
        "steady-variable-changes-unseen",
        "passes/vectorise/_iterations.py",
        "Branch(changes, stop, latch, self.span)",
        "Branch(integer(0), stop, latch, self.span)",
    ),
    Bug(
        "polynomial-lanes-out-of-step",
        "cipl/native/vector/reductions.py",
        "sub i32 {done}, 1",
        "sub i32 {done}, 0",
    ),
    Bug(
        "tie-goes-the-wrong-way",
        "cipl/native/vector/reductions.py",
        '"smax" if self._prefers_last else "umin"',
        '"umin" if self._prefers_last else "smax"',
    ),
    Bug(
        "float-sum-takes-masked-terms",
        "cipl/native/vector/reductions.py",
        "store(out, bits, mask, out.get(self._end)",
        "store(out, bits, ALL_LANES, out.get(self._end)",
    ),
    Bug(
        "running-total-taken-for-a-sum",
        "passes/vectorise/_reductions.py",
        "variable.type is Type.INT and not others and",
        "variable.type is Type.INT and",
    ),
    Bug(
        "lane-runs-on-after-leaving",
        "cipl/native/vector/rounds.py",
        "out.select(each.type, staying, value, out.get(exact[each]))",
        "value",
    ),
    Bug(
        "fault-lost-in-rounds",
        "cipl/native/vector/rounds.py",
        "out.select(INT, stopping, numbers, limit)",
        "limit",
    ),
    Bug(
        "straggler-forgotten",
        "runtime/walks.ll",
        "%later = icmp sgt i32 %row, %after",
        "%later = icmp slt i32 %row, -1",
    ),
    Bug(
        "needed-code-skipped",
        "cipl/native/vector/lanes.py",
        "out.branch(out.any(mask), needed, after)",
        "out.branch(out.any(mask), after, needed)",
    ),
    Bug(
        "unwound-counter-not-moved-back",
        "passes/calls/unwind_recursion.py",
        "Op.SUB, parameter, integer(wrap(stride))",
        "Op.SUB, parameter, integer(0)",
    ),
    Bug(
        "any-int-taken-for-a-truth",
        "passes/calls/_tail_calls.py",
        "or not _gives_truths(function)",
        "",
    ),
    Bug(
        "large-dividend-divided-as-a-float",
        "cipl/native/vector/vectors.py",
        "self.any(self.both(mask, is_large))",
        '"false"',
    ),
    Bug(
        "wide-vector-packed-backwards",
        "cipl/native/vector/map_kernels.py",
        "kept, place, Direction.DOWN)",
        "kept, place, Direction.DOWN if left else Direction.TURNED)",
    ),
)

# The copy is laid out as the package is installed, so that it is what Python imports.
_FOLDERS = {"cipl": "cipl", "passes": "cipl/passes", "runtime": "cipl/runtime", "tests": "tests"}


def copy_source(copy):
    ignored = shutil.ignore_patterns("__pycache__", "cases")
    for folder, place in _FOLDERS.items():
        shutil.copytree(ROOT / folder, copy / place, ignore=ignored)


def first_failure(copy, options, bug=None):
    """The line in which the batch reports it, or None."""
    if not bug:
        return _run_batch(copy, options)
    folder, rest = bug.path.split("/", 1)
    path = copy / _FOLDERS[folder] / rest
    text = path.read_text(encoding="utf-8")
    if text.count(bug.right) != 1:
        sys.exit(f"{bug.name} no longer applies to {bug.path}")
    path.write_text(text.replace(bug.right, bug.wrong), encoding="utf-8")
    try:
        return _run_batch(copy, options)
    finally:
        path.write_text(text, encoding="utf-8")


def _run_batch(copy, options):
    environment = {**os.environ, "PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("CIPL_REFERENCE_TAC", None)
    command = [sys.executable, "-m", "tests.fuzz", "--stop", "--no-shrink", *options]
    command += ["--jobs", str(os.cpu_count() or 1)]
    ran = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    if ran.returncode and not ran.stdout.startswith("seed "):
        sys.exit(f"the batch did not run:\n{ran.stderr}")
    return ran.stdout.split(" with ")[0] if ran.returncode else None


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz.planted", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these bugs")
    parser.add_argument("--full", action="store_true", help="run the batch with --full --short")
    arguments = parser.parse_args()
    names, options = arguments.names, ["--full", "--short"] * arguments.full
    if unknown := sorted(set(names) - {bug.name for bug in BUGS}):
        parser.error(f"there is no bug {unknown[0]}; see {', '.join(bug.name for bug in BUGS)}")
    bugs = [bug for bug in BUGS if bug.name in names or not names]
    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        copy_source(copy := Path(folder))
        if failure := first_failure(copy, options):
            sys.exit(f"the batch fails with no bug planted: {failure}")
        for bug in bugs:
            failure = first_failure(copy, options, bug)
            caught += failure is not None
            print(f"{bug.name:<37}{failure or 'MISSED'}", flush=True)
    print(f"{caught} of {len(bugs)} caught")
    return 0 if caught == len(bugs) else 1


if __name__ == "__main__":
    sys.exit(main())
