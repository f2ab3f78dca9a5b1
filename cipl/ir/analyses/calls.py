"""The call graph, and its cycles: Tarjan, "Depth-First Search and Linear Graph Algorithms"."""

from __future__ import annotations

from collections.abc import Iterable

from cipl.ir.cfg import has_cycle
from cipl.ir.model import Function, Instruction, Module


def _callees(function: Function) -> list[str]:
    naming = [i for block in function.blocks for i in block.instructions if i.named or i.stages]
    return list(dict.fromkeys([callee for instruction in naming for callee in instruction.callees]))


def own_calls(function: Function) -> list[Instruction]:
    return [i for i in function.instructions() if i.callee == function.name]


def branches(function: Function) -> bool:
    """Whether one call of a function may make several calls of itself."""
    calls = own_calls(function)
    return len(calls) > 1 or (len(calls) == 1 and has_cycle(function))


class CallGraph:
    """A function named by a map or a filter counts as called."""

    def __init__(self, module: Module) -> None:
        self.callees = {name: _callees(function) for name, function in module.functions.items()}
        self.components = self._components()
        """Groups of functions that call one another, each after the groups that it calls."""
        self.recursive = {
            name
            for component in self.components
            for name in component
            if len(component) > 1 or name in self.callees[name]
        }

    def reachable_from(self, roots: Iterable[str]) -> set[str]:
        reached = set(roots)
        pending = list(reached)
        while pending:
            found = set(self.callees[pending.pop()]) - reached
            reached |= found
            pending += found
        return reached

    def _components(self) -> list[list[str]]:
        components: list[list[str]] = []
        unplaced: list[str] = []
        lowest: dict[str, int] = {}  # the earliest place in `unplaced` that a function leads to
        placed = len(self.callees)

        def enter(name: str) -> tuple[str, int, list[str]]:
            lowest[name] = len(unplaced)
            unplaced.append(name)
            return name, lowest[name], self.callees[name][::-1]

        for root in self.callees:
            path = [] if root in lowest else [enter(root)]
            while path:
                name, place, unvisited = path[-1]
                if unvisited and unvisited[-1] not in lowest:
                    path.append(enter(unvisited[-1]))
                elif unvisited:
                    lowest[name] = min(lowest[name], lowest[unvisited.pop()])
                else:
                    path.pop()
                    if lowest[name] == place:
                        components.append(unplaced[place:])
                        lowest |= dict.fromkeys(unplaced[place:], placed)
                        del unplaced[place:]
        return components
