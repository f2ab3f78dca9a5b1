"""Bugs to plant in the vectoriser."""

from tests.fuzz.bugs import Bug

BUGS = (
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
