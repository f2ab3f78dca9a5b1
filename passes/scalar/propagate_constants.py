"""Find the variables that are constant, and the branches that never go one way, together.

    %k = phi entry: 1, change: 2          (`change` runs only if %k is not 1,
    branch (ne %k, 1), change, done   =>   so it never runs, and %k is 1)

Wegman and Zadeck, "Constant Propagation with Conditional Branches" (1991). Each variable is taken
to be constant until that is refuted. An operation that would fault is not folded, and stays.
"""

from __future__ import annotations

from cipl.ir.cfg import fold_branches
from cipl.ir.model import Block, Branch, Function, Instruction, Module
from cipl.ir.operations import fold
from cipl.ir.types import Constant, Value, Variable
from cipl.passes.target import Target


def propagate_constants(module: Module, target: Target) -> bool:
    return sum(map(propagate_constants_in, module.functions.values())) > 0


def propagate_constants_in(function: Function) -> bool:
    constants = _Solver(function).constants
    function.remove_definitions(constants)
    function.substitute(constants)
    return fold_branches(function) or bool(constants)


class _Solver:
    def __init__(self, function: Function) -> None:
        self.constants: dict[Variable, Constant] = {}
        self._varying: set[Variable] = set(function.parameters)
        self._dependants: dict[Value, list[Variable | Block]] = {}
        """What rests on a variable's being constant: other constants, and one-way branches."""
        self._reached: set[Block] = set()
        self._edges: list[tuple[Block, Block]] = []
        self._visit(function.entry)
        while self._edges:
            source, target = self._edges.pop()
            self._merge(source, target)
            if target not in self._reached:
                self._visit(target)

    def _constant(self, value: Value, dependant: Variable | Block) -> Constant | None:
        if isinstance(value, Constant):
            return value
        if constant := self.constants.get(value):
            self._dependants.setdefault(value, []).append(dependant)
        return constant

    def _merge(self, source: Block, target: Block) -> None:
        for phi in target.phis:
            if phi.result not in self._varying:
                constant = self._constant(phi.incoming[source], phi.result)
                if not constant or self.constants.setdefault(phi.result, constant) != constant:
                    self._refute(phi.result)

    def _visit(self, block: Block) -> None:
        self._reached.add(block)
        for instruction in block.instructions:
            self._evaluate(instruction)
        end = block.terminator
        if isinstance(end, Branch) and (condition := self._constant(end.condition, block)):
            self._edges.append((block, end.taken(condition)))
        else:
            self._edges += [(block, successor) for successor in block.successors]

    def _evaluate(self, instruction: Instruction) -> None:
        if not (result := instruction.result):
            return
        operands = []
        for operand in instruction.operands:
            if not (constant := self._constant(operand, result)):
                return
            operands.append(constant)
        if constant := fold(instruction.op, operands, result.type):
            self.constants[result] = constant

    def _refute(self, variable: Variable) -> None:
        pending: list[Variable | Block] = [variable]
        while pending:
            item = pending.pop()
            if isinstance(item, Block):
                self._edges += [(item, successor) for successor in item.successors]
            else:
                self._varying.add(item)
                self.constants.pop(item, None)
                pending += self._dependants.pop(item, [])
