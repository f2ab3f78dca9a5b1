"""Start with some constants, and follow where they lead: along one path, or around a loop."""

from __future__ import annotations

from collections.abc import Mapping

from cipl.base.tuples import NamedTuple
from cipl.ir.analyses.loops import Loop
from cipl.ir.model import Block, Branch, Instruction, substituted
from cipl.ir.operations import fold
from cipl.ir.types import Constant, Value, Variable


class Known(dict[Variable, Value]):
    """What each variable is on the path so far: a constant, or else a value that it copies."""

    def enter(self, source: Block, target: Block) -> None:
        self.update({p.result: substituted(p.incoming[source], self) for p in target.phis})

    def run(self, instruction: Instruction) -> bool:
        """Whether it gives a constant. It then has no effect."""
        if not (result := instruction.result):
            return False
        operands = [substituted(operand, self) for operand in instruction.operands]
        constants = [operand for operand in operands if isinstance(operand, Constant)]
        value = len(constants) == len(operands) and fold(instruction.op, constants, result.type)
        self[result] = value or result
        return bool(value)

    def successor(self, block: Block) -> Block | None:
        """Where the path goes on, unless it returns or may go either way."""
        if not isinstance(end := block.terminator, Branch):
            return next(iter(block.successors), None)
        condition = substituted(end.condition, self)
        return end.taken(condition) if isinstance(condition, Constant) else None


Constants = dict[Variable, Constant]


class Region(NamedTuple):
    """What may run from some block until a loop goes around or is left."""

    successors: dict[Block, tuple[Block, ...]]
    """For each of its blocks, in reverse postorder, those that the constants do not rule out."""
    latches: list[Block]
    carried: Constants
    """What the header's phis are sure to get."""

    @property
    def decides_a_branch(self) -> bool:
        return any(len(ways) < len(block.successors) for block, ways in self.successors.items())


def constant_phis(
    block: Block, sources: list[Block], known: Mapping[Variable, Value] | None = None
) -> Constants:
    """The phis that get the same constant from all of these predecessors."""
    constants = {}
    for phi in block.phis:
        values = {substituted(phi.incoming[source], known or {}) for source in sources}
        if len(values) == 1 and isinstance(value := values.pop(), Constant):
            constants[phi.result] = value
    return constants


def follow(loop: Loop, start: Block, constants: Constants) -> Region | None:
    """The constants are for the phis of `start`. None if it comes to an inner loop."""
    known, passed = Known(constants), set()
    sources: dict[Block, list[Block]] = {start: []}
    successors = {}
    latches = []
    for block in loop.blocks:
        passed.add(block)
        if block not in sources:
            continue
        known.update(constant_phis(block, sources[block], known))
        for instruction in block.instructions:
            known.run(instruction)
        successors[block] = (only,) if (only := known.successor(block)) else block.successors
        for target in successors[block]:
            if target is loop.header:
                latches.append(block)
            elif target in passed:
                return None
            else:
                sources.setdefault(target, []).append(block)
    return Region(successors, latches, constant_phis(loop.header, latches, known))


def steady_constants(loop: Loop, constants: Constants) -> Constants:
    """Those of the header's constants that every iteration which starts with them hands on."""
    while constants and (iteration := follow(loop, loop.header, constants)):
        if not iteration.latches or constants.items() <= iteration.carried.items():
            return constants
        constants = {v: each for v, each in constants.items() if iteration.carried.get(v) == each}
    return {}
