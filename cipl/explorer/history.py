"""The IR after each pass, kept as the edits that the pass made.

A value keeps its name from pass to pass. If the temporaries were numbered afresh, as they are for
`--print-after`, removing one line would change all those below it.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.explorer.differences import Edit, differences
from cipl.explorer.layout import Shape, lay_out_graph, shape_of
from cipl.ir.model import Module
from cipl.ir.printer import FunctionPrinter, Line, module_lines
from cipl.passes.pipeline import Pass, Target

STEPWISE_BLOCKS = 300
"""A program with more blocks has its graphs drawn only before the first pass and after the last."""


class Snapshot(NamedTuple):
    lines: list[Line]
    shapes: dict[str, Shape]


class Step(NamedTuple):
    name: str
    summary: str
    edits: list[Edit]
    shapes: dict[str, Shape]


class History:
    def __init__(self, lowered: Module) -> None:
        first = _snapshot(lowered, {})
        self.start = first.lines
        start = Step("lowered", "the IR as the front end made it", [], first.shapes)
        self._steps = {target: [start] for target in Target}
        self._latest = dict.fromkeys(Target, first)
        self._printers: dict[Target, dict[str, FunctionPrinter]] = {each: {} for each in Target}

    def record(self, step: Pass, module: Module, changed: bool) -> None:
        edits = []
        if changed:
            before = self._latest[step.target]
            self._latest[step.target] = after = _snapshot(module, self._printers[step.target])
            edits = differences(before.lines, after.lines)
        shapes = self._latest[step.target].shapes
        self._steps[step.target].append(Step(step.name, step.summary, edits, shapes))

    def as_data(self) -> dict[str, object]:
        """A step names its graphs by their places in one list, since most passes leave most."""
        places: dict[Shape, int] = {}

        def describe(step: Step, is_end: bool) -> dict[str, object]:
            graphs = None
            if is_end or sum(len(shape.sizes) for shape in step.shapes.values()) <= STEPWISE_BLOCKS:
                graphs = [places.setdefault(shape, len(places)) for shape in step.shapes.values()]
            return {
                "name": step.name,
                "summary": step.summary,
                "edits": step.edits,
                "graphs": graphs,
            }

        plans = {}
        for target, steps in self._steps.items():
            ends = steps[0].shapes, steps[-1].shapes
            plans[target.value] = [describe(step, step.shapes in ends) for step in steps]
        return {"plans": plans, "graphs": [lay_out_graph(shape) for shape in places]}


def _snapshot(module: Module, printers: dict[str, FunctionPrinter]) -> Snapshot:
    """`printers` hold the names given so far."""
    lines = list(module_lines(Module(module.globals, entry=module.entry)))
    shapes = {}
    for name, function in module.functions.items():
        if name not in printers or printers[name].function is not function:
            printers[name] = FunctionPrinter(function)
        own = list(printers[name].lines())
        lines += [Line(""), *own] if lines else own
        shapes[name] = shape_of(function, own[1:])
    return Snapshot(lines, shapes)
