"""The table of passes, the order that each level runs them in, and the loop that runs them.

A pass called `name` is the function `name` of the file `name.py`. It says whether it changed
anything, and leaves no unreachable block. An optional pass is correct wherever it stands after
`ssa`; the order only decides how much it finds.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from importlib import import_module
from typing import NamedTuple

from cipl.ir.model import Module
from cipl.passes.target import Target

__all__ = ["PASSES", "Pass", "Target", "plan", "run_passes"]


class Takes(Enum):
    """The arguments of a pass."""

    FUNCTION = auto()
    MODULE = auto()
    MODULE_AND_TARGET = auto()


class Pass(NamedTuple):
    name: str
    takes: Takes
    summary: str
    target: Target = Target.NATIVE
    """Filled in by `plan`."""


_TABLE = (
    Pass("ssa", Takes.FUNCTION, "give every assignment a variable of its own"),
    Pass("expand_transforms", Takes.MODULE_AND_TARGET, "make loops of maps and filters"),
    Pass("place_counts", Takes.MODULE, "place the reference counts of native code"),
)
PASSES = {row.name: row for row in _TABLE}


def plan(level: int, target: Target, chosen: Sequence[str] | None = None) -> list[Pass]:
    """The passes of a level, or else the chosen ones, among those that the target must have."""
    optional = [] if chosen is None else list(chosen)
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
    return [PASSES[name]._replace(target=target) for name in names]


def run_passes(
    module: Module, plan: Sequence[Pass], after: Callable[[Pass, bool], None] | None = None
) -> None:
    """`after` hears of each pass once it has run, and of whether it changed anything."""
    for step in plan:
        run = getattr(import_module(f"cipl.passes.{step.name}"), step.name)
        match step.takes:
            case Takes.FUNCTION:
                changed = sum(map(run, module.functions.values())) > 0
            case Takes.MODULE:
                changed = run(module)
            case Takes.MODULE_AND_TARGET:
                changed = run(module, step.target)
        if after:
            after(step, changed)
