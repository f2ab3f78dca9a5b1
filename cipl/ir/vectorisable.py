"""Which maps and filters can run on many elements at once.

Their functions must be plain arithmetic: with every call inlined, and both arms of every branch
computed under a mask, what is left is one straight run of vector instructions. A division may
fault, since the back end finds the first element that does.
"""

from __future__ import annotations

from collections.abc import Sequence

from cipl.ir.calls import CallGraph
from cipl.ir.cfg import has_cycle
from cipl.ir.model import Function, Module, Stage
from cipl.ir.operations import COMPARISONS, Op

MAX_SIZE = 2000
"""Instructions in one vector loop, with every call inlined."""

_LANE_WISE = COMPARISONS | {
    *(Op.COPY, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.REM, Op.NEG, Op.BIT_AND),
    *(Op.INT_TO_FLOAT, Op.FLOAT_TO_INT, Op.LOAD, Op.CALL),
}
_EFFECTS = {
    Op.WRITE: "prints",
    Op.READ: "reads input",
    Op.READ_LINE: "reads input",
    Op.STORE: "changes a global",
}


class Vectorisable:
    def __init__(self, module: Module) -> None:
        self._obstacles: dict[str, str] = {}
        self._sizes: dict[str, int] = {}
        graph = CallGraph(module)
        wanted = graph.reachable_from(
            stage.function
            for function in module.functions.values()
            for instruction in function.instructions()
            for stage in instruction.stages
        )
        for component in graph.components:
            for name in wanted.intersection(component):
                self._examine(module.functions[name], graph)

    def obstacle(self, stages: Sequence[Stage]) -> str | None:
        """Why these stages cannot be one vector loop, in words, or None if they can."""
        for stage in stages:
            if stage.function in self._obstacles:
                return self._obstacles[stage.function]
        if self.size(stages) > MAX_SIZE:
            return f"the loop would have more than {MAX_SIZE} instructions"
        return None

    def size(self, stages: Sequence[Stage]) -> int:
        return sum(self._sizes.get(stage.function, 0) for stage in stages)

    def _examine(self, function: Function, graph: CallGraph) -> None:
        name = function.name
        if reason := "is recursive" if name in graph.recursive else _own_obstacle(function):
            self._obstacles[name] = f"`{name}` {reason}"
            return
        size = len(function.blocks)
        for instruction in function.instructions():
            if instruction.op is not Op.CALL:
                size += 1
            elif instruction.callee in self._obstacles:
                self._obstacles[name] = self._obstacles[instruction.callee]
                return
            else:
                size += self._sizes[instruction.callee]
        self._sizes[name] = min(size, MAX_SIZE + 1)


def _own_obstacle(function: Function) -> str | None:
    for instruction in function.instructions():
        if instruction.op in _EFFECTS:
            return _EFFECTS[instruction.op]
    if has_cycle(function):
        return "has a loop"
    types = {function.result, *(parameter.type for parameter in function.parameters)}
    for node in function.nodes():
        types.update(value.type for value in (*node.operands, node.result) if value)
    if any(of.is_list for of in types):
        return "uses a list"
    if not all(of.is_number for of in types) or any(
        instruction.op not in _LANE_WISE for instruction in function.instructions()
    ):
        return "does more than arithmetic"
    return None
