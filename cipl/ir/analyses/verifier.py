"""Check the IR's rules: types, edges, phis, open lists, kernels, and where variables are used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from cipl.ir.analyses.backtracking import broken_stack_conditions
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.kernel_conditions import broken_conditions
from cipl.ir.analyses.liveness import liveness
from cipl.ir.analyses.vectorisable import Vectorisable
from cipl.ir.arithmetic import INT_MAX, INT_MIN, to_binary32
from cipl.ir.kernel_body import elements
from cipl.ir.model import (
    Block,
    Branch,
    Function,
    Instruction,
    Module,
    Node,
    Phi,
    Return,
    StageKind,
)
from cipl.ir.operations import OPERATIONS, Op
from cipl.ir.text.printer import FunctionPrinter
from cipl.ir.types import Constant, Type, Value, Variable


class InvalidIR(Exception):
    """A stage of the compiler broke a rule of the IR."""


def verify(module: Module, only: Iterable[str] | None = None) -> None:
    """`only` names the functions to look into, when the others are known to be right."""
    if module.entry is not None:
        entry = module.functions.get(module.entry)
        if not entry or entry.parameters or entry.result is not Type.INT:
            raise InvalidIR("the entry must be a function from nothing to int")
    if module.globals.keys() & module.functions.keys():
        raise InvalidIR("a global and a function share a name")
    for name in module.functions if only is None else only:
        function = module.functions[name]
        for node, problem in chain(_problems(function, module), _walk_problems(function, module)):
            raise InvalidIR(f"@{function.name}: `{FunctionPrinter(function).node(node)}` {problem}")


def _problems(function: Function, module: Module) -> Iterator[tuple[Node, str]]:
    blocks = set(function.blocks[1:])
    for block in function.blocks:
        if not blocks.issuperset(block.successors):
            yield block.terminator, "goes to the entry, or out of the function"
    dominators = Dominators(function)
    for block in function.blocks:
        if block not in dominators.rank:
            yield block.terminator, "ends a block that cannot be reached"
        for phi in block.phis:
            if not function.is_ssa:
                yield phi, "stands in a function that is not in SSA form"
            if phi.incoming.keys() != set(dominators.predecessors[block]) or not phi.incoming:
                yield phi, "does not have one value for each predecessor"
        for node in block.nodes():
            if not all(map(_is_well_formed, node.operands)):
                yield node, "has a constant that does not fit its type"
            if not _is_well_typed(node, function, module):
                yield node, "has the wrong types"
    yield from _open_list_problems(dominators)
    if function.is_ssa:
        yield from _ssa_problems(function, dominators)
        yield from broken_stack_conditions(function)
    else:
        unassigned = liveness(function).live_in[function.entry].keys() - function.parameters
        for node in function.nodes():
            if unassigned.intersection(node.operands):
                yield node, "uses a variable that may have no value yet"


def _walk_problems(function: Function, module: Module) -> Iterator[tuple[Node, str]]:
    for walk in (each for each in function.instructions() if each.op is Op.WALK):
        body = module.functions[walk.callee]
        for broken in broken_conditions(body, elements(walk, body), Vectorisable(module)):
            yield walk, f"stands for a loop that {broken}"


def _is_well_formed(value: Value) -> bool:
    match value:
        case Constant(number, Type.INT):
            return type(number) is int and INT_MIN <= number <= INT_MAX
        case Constant(number, Type.FLOAT):
            return type(number) is float and repr(to_binary32(number)) == repr(number)
        case Constant(text, Type.STRING):
            return type(text) is bytes
        case Constant(nothing):
            return nothing is None
    return True


def _is_well_typed(node: Node, function: Function, module: Module) -> bool:
    operands = [operand.type for operand in node.operands]
    match node:
        case Phi():
            return set(operands) == {node.result.type}
        case Branch():
            return operands == [Type.INT]
        case Return():
            return operands == [function.result]
        case Instruction():
            result = node.result.type if node.result else None
            fits = OPERATIONS[node.op].signature(operands, result)
            return fits and _agrees_with_module(node, operands, result, module)
    return True


def _agrees_with_module(
    instruction: Instruction, operands: list[Type], result: Type | None, module: Module
) -> bool:
    match instruction.op:
        case Op.LOAD | Op.TAKE | Op.STORE:
            return module.globals.get(instruction.global_name) is (result or operands[0])
        case Op.CALL:
            callee = module.functions.get(instruction.callee)
            return callee is not None and (operands, result) == (
                [parameter.type for parameter in callee.parameters],
                callee.result,
            )
        case Op.WALK:
            body = module.functions.get(instruction.callee)
            if not body or len(body.parameters) != len(operands):
                return False
            pairs = zip(body.parameters, operands, strict=True)
            return all(p.type is of or (of.is_list and p.type is of.element) for p, of in pairs)
        case Op.TRANSFORM:
            element = operands[0].element
            for stage in instruction.stages:
                callee = module.functions.get(stage.function)
                if not callee or not callee.result.is_number:
                    return False
                if [parameter.type.is_number for parameter in callee.parameters] != [True]:
                    return False
                if stage.kind is StageKind.MAP:
                    element = callee.result
            return bool(instruction.stages) and result is element.as_list
        case Op.EXTENT:
            return isinstance(instruction.operands[1], Constant)
        case Op.PREPEND:
            return all(isinstance(operand, Constant) for operand in instruction.operands[:-1])
        case Op.READ_LINE:
            return all(isinstance(operand, Constant) for operand in instruction.operands)
    return True


def _open_list_problems(dominators: Dominators) -> Iterator[tuple[Node, str]]:
    """Only the newest `last` of an open list may be appended to or closed, on every path."""
    openers: dict[Value | None, Node] = {}
    walks: dict[Value | None, Instruction] = {}
    appended: dict[Node, Value] = {}
    """The open list that each outcome of a walk has added to."""
    for node in (node for block in dominators.order for node in block.nodes()):
        match node:
            case Instruction(Op.OPEN_LIST):
                openers[node.result] = node
            case Instruction(Op.WALK):
                walks[node.result] = node
            case Instruction(Op.OUTCOME, _, [walk, Constant(int(place))]) if walk in walks:
                if (before := walks[walk].operands[place]) in openers:
                    openers[node.result], appended[node] = openers[before], before
            case Phi() | Instruction(Op.COPY | Op.APPEND):
                for value in filter(openers.__contains__, node.operands):
                    openers[node.result] = openers[value]
    newest_at_end: dict[Block, set[Value | None]] = {}
    changed = bool(openers)
    while changed:
        changed = False
        for block in dominators.order:
            ways_in = [
                newest_at_end[source] - {phi.result for phi in block.phis}
                | {
                    phi.result
                    for phi in block.phis
                    if phi.incoming[source] in newest_at_end[source]
                }
                for source in dominators.predecessors[block]
                if source in newest_at_end
            ]
            newest = set.intersection(*ways_in) if ways_in else set()
            for instruction in block.instructions:
                op, operands = instruction.op, instruction.operands
                if instruction in appended:
                    op, operands = Op.APPEND, [appended[instruction]]
                if op is Op.APPEND or op is Op.CLOSE_LIST:
                    if (last := operands[0 if op is Op.APPEND else 1]) not in newest:
                        yield instruction, "uses an open list that has been added to or closed"
                    newest = {each for each in newest if openers[each] is not openers[last]}
                if op in (Op.OPEN_LIST, Op.APPEND) or (op is Op.COPY and operands[0] in newest):
                    newest.add(instruction.result)
                else:
                    newest.discard(instruction.result)
            changed |= newest != newest_at_end.get(block)
            newest_at_end[block] = newest


def _ssa_problems(function: Function, dominators: Dominators) -> Iterator[tuple[Node, str]]:
    homes: dict[Variable, Block] = dict.fromkeys(function.parameters, function.entry)
    for block in function.blocks:
        for node in block.nodes():
            if node.result in homes:
                yield node, "assigns a variable for the second time"
            if node.result:
                homes[node.result] = block

    def reaches(value: Value, block: Block) -> bool:
        if isinstance(value, Constant):
            return True
        home = homes.get(value)
        return home in dominators.rank and dominators.dominates(home, block)

    for block in dominators.order:
        below = {node.result for node in block.nodes()}
        for node in block.nodes():
            if isinstance(node, Phi):
                reached = all(reaches(value, source) for source, value in node.incoming.items())
            else:
                reached = all(v not in below and reaches(v, block) for v in node.operands)
            if not reached:
                yield node, "uses a variable whose assignment does not dominate it"
            below.discard(node.result)
