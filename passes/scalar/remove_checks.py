"""Remove the checks that cannot fail.

    branch (is_empty %l), done, more        for (i = 0; i < n; i = i + 1)
    more: check_list %l     (goes)              check_index %i, %n      (goes)

A list is not empty after a test or a check, or when it is a `cons`. The `extent` of a `new_array`
is the size that it was given. `cipl.ir.analyses.bounds` proves that an index is in range.
"""

from __future__ import annotations

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.model import Block, Branch, Function, Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.scoped import Scoped
from cipl.ir.types import Constant, Value, Variable
from cipl.passes.target import Target


def remove_checks(module: Module, target: Target) -> bool:
    return sum(map(remove_checks_in, module.functions.values())) > 0


def remove_checks_in(function: Function) -> bool:
    present = {instruction.op for instruction in function.instructions()}
    changed = Op.NEW_ARRAY in present and _forward_sizes(function)
    if Op.CHECK_LIST in present:
        changed |= _remove_list_checks(function)
    if Op.CHECK_INDEX in present:
        changed |= _remove_index_checks(function)
    return changed


def _remove(function: Function, needless: set[Instruction]) -> bool:
    for block in function.blocks if needless else ():
        block.instructions = [i for i in block.instructions if i not in needless]
    return bool(needless)


def _forward_sizes(function: Function) -> bool:
    made: dict[Value | None, Instruction] = {}
    sizes: dict[Variable, Value] = {}
    needless = set()
    for block in Dominators(function).order:
        for instruction in block.instructions:
            match instruction:
                case Instruction(Op.NEW_ARRAY):
                    instruction.substitute(sizes)
                    made[instruction.result] = instruction
                case Instruction(Op.EXTENT, Variable() as extent, [array, Constant(int(axis))]):
                    if array in made:
                        sizes[extent] = made[array].operands[axis]
                        needless.add(instruction)
    function.substitute(sizes)
    return _remove(function, needless)


def _remove_list_checks(function: Function) -> bool:
    dominators = Dominators(function)
    tested: dict[Value | None, Value] = {}
    filled: Scoped[Value, bool] = Scoped()
    needless = set()

    def proved_on_edge(source: Block, target: Block) -> Value | None:
        end = source.terminator
        if isinstance(end, Branch) and target is not end.if_true:
            return tested.get(end.condition)
        return None

    for block, entering in dominators.walk():
        if not entering:
            filled.leave()
            continue
        filled.enter()
        sources = dominators.predecessors[block]
        if len(sources) == 1 and (proved := proved_on_edge(sources[0], block)):
            filled.learn(proved, True)
        for instruction in block.instructions:
            if instruction.op is Op.CHECK_LIST:
                if instruction.operands[0] in filled:
                    needless.add(instruction)
                filled.learn(instruction.operands[0], True)
            elif instruction.op in (Op.CONS, Op.PREPEND) and instruction.result:
                filled.learn(instruction.result, True)
            elif instruction.op is Op.IS_EMPTY:
                tested[instruction.result] = instruction.operands[0]
    return _remove(function, needless)


def _remove_index_checks(function: Function) -> bool:
    from cipl.ir.analyses.bounds import Point, Ranges

    ranges = Ranges(function, Dominators(function))
    needless = set()
    for block in function.blocks:
        for position, instruction in enumerate(block.instructions):
            if instruction.op is Op.CHECK_INDEX:
                index, size = instruction.operands
                if ranges.is_index(index, size, Point(block, position)):
                    needless.add(instruction)
    return _remove(function, needless)
