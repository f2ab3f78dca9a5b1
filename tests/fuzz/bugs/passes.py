"""Bugs to plant in the passes on numbers, calls and loops, and in the TAC emitter."""

from tests.fuzz.bugs import Bug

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
        "reversed(site.deferred)",
        "site.deferred",
    ),
    Bug(
        "copy-lost-leaving-ssa",
        "cipl/tac/emitter/phis.py",
        "while place in pending and not readers[place]:",
        "while place in pending:",
    ),
    Bug(
        "needed-index-check-removed",
        "cipl/ir/analyses/bounds.py",
        "Op.LE: [(_UPPER, 0)]",
        "Op.LE: [(_UPPER, -1)]",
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
)
