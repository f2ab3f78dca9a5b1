"""Remove the checks that cannot fail.

    branch (is_empty %l), done, more        for (i = 0; i < n; i = i + 1)
    more: check_list %l     (goes)              check_index %i, %n      (goes)

A list is not empty after a test or a check, or when it is a `cons`. The `extent` of a `new_array`
is the size that it was given. `cipl.ir.analyses.bounds` proves that an index is in range.
"""

from __future__ import annotations

from cipl.ir.analyses.def_use import find_definitions
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Block, Branch, Function, Instruction, Module, substituted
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
    definitions = find_definitions(reverse_postorder(function))
    sizes: dict[Variable, Value] = {}
    for instruction in definitions.values():
        match instruction:
            case Instruction(Op.EXTENT, Variable() as extent, [array, Constant(int(axis))]):
                if (made := definitions.get(array)) and made.op is Op.NEW_ARRAY:
                    sizes[extent] = substituted(made.operands[axis], sizes)
    function.remove_definitions(sizes)
    function.substitute(sizes)
    return bool(sizes)


def _remove_list_checks(function: Function) -> bool:
    dominators, definitions = Dominators(function), find_definitions(function.blocks)
    filled: Scoped[Value, bool] = Scoped()
    needless = set()
    for block, entering in dominators.traverse():
        if not entering:
            filled.leave()
            continue
        filled.enter()
        match dominators.predecessors[block]:
            case [Block(terminator=Branch(condition, if_true))] if block is not if_true:
                if (test := definitions.get(condition)) and test.op is Op.IS_EMPTY:
                    filled.learn(test.operands[0], True)
        for instruction in block.instructions:
            if instruction.op is Op.CHECK_LIST:
                if instruction.operands[0] in filled:
                    needless.add(instruction)
                filled.learn(instruction.operands[0], True)
            elif instruction.op in (Op.CONS, Op.PREPEND) and instruction.result:
                filled.learn(instruction.result, True)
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
