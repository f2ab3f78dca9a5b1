"""Which lists, strings and arrays hold a reference of their own, and which borrow one.

A borrowed value costs no counting, and is sound while something else keeps its memory alive: the
caller, a global, or an owned variable that outlives it. Parameters are inferred as in Ullrich and
de Moura, "Counting Immutable Beans" (2019): owned only if the function would otherwise retain them,
or if it is done with them before a call that allocates, while the caller would still hold on.
"""

from __future__ import annotations

from enum import Enum, auto

from cipl.ir.analyses.def_use import find_users
from cipl.ir.analyses.effects import Effects
from cipl.ir.analyses.liveness import liveness
from cipl.ir.cfg import reverse_postorder
from cipl.ir.model import Block, Function, Instruction, Module, Node, Phi, Return
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable

_TAKEN_OPERANDS = {
    Op.CONS: (1,),
    Op.PREPEND: (-1,),
    Op.SPLICE: (0, -1),
    Op.POP: (0,),
    Op.APPEND: (0,),
    Op.CLOSE_LIST: (1, 2),
    Op.TRANSFORM: (0,),
    Op.JOIN: (0,),
    Op.STORE: (0,),
    Op.SET: (1,),
}


def is_counted(value: Value) -> bool:
    return not value.type.is_number


def counted_variables(values: list[Value]) -> list[Variable]:
    return [value for value in values if isinstance(value, Variable) and is_counted(value)]


def _derives(node: Node) -> bool:
    """Whether the result lives in the memory of the operands."""
    return isinstance(node, Phi) or (
        isinstance(node, Instruction) and node.op in (Op.COPY, Op.TAIL, Op.NEAR_TAIL, Op.SKIP)
    )


def with_derived(variable: Variable, function: Function) -> set[Value]:
    users = find_users(function.blocks)
    found: set[Value] = set()
    pending = [variable]
    while pending:
        found.add(each := pending.pop())
        pending += [user.result for user in users.pop(each, ()) if user.result and _derives(user)]
    return found


class Conventions:
    """What each function does with references, as its callers must know it."""

    def __init__(self, module: Module, borrowed: set[Variable]) -> None:
        """`borrowed` holds the parameters that must be."""
        self._module = module
        self._borrowed = borrowed
        self.owned_parameters: set[Variable] = set()
        self.effects = Effects(module)
        for component in self.effects.graph.components:
            functions = [module.functions[name] for name in component]
            for function in functions:
                self.owned_parameters |= set(self._outlived_parameters(function)) - borrowed
            known = -1
            while known < len(self.owned_parameters):
                known = len(self.owned_parameters)
                for function in functions:
                    self._infer_parameters(function)

    def taken(self, node: Node) -> list[Value]:
        """The operands whose references the node takes over."""
        if not isinstance(node, Instruction):
            return node.operands if isinstance(node, Return) else []
        if node.op is Op.CALL:
            pairs = zip(self._module.functions[node.callee].parameters, node.operands, strict=True)
            return [argument for parameter, argument in pairs if parameter in self.owned_parameters]
        if node.op is Op.WALK:  # the lists that it builds on
            pairs = zip(self._module.functions[node.callee].parameters, node.operands, strict=True)
            return [argument for parameter, argument in pairs if parameter.type.is_list]
        return [node.operands[index] for index in _TAKEN_OPERANDS.get(node.op, ())]

    def may_assign(self, function: Function, global_name: str) -> bool:
        return bool(self.effects.of_function[function.name].writes & self.effects.bit[global_name])

    def _outlived_parameters(self, function: Function) -> list[Variable]:
        """Those that are of no more use at some call that allocates."""
        if not (parameters := counted_variables([*function.parameters])):
            return []
        needed_at_calls = []
        live_out = None
        for block in function.blocks:
            calls = [n for n, i in enumerate(block.instructions) if self._allocates_within(i)]
            if calls:
                live_out = live_out or liveness(function, is_counted).live_out
                rest: list[Node] = [*block.instructions[calls[-1] :], block.terminator]
                needed_at_calls.append({*live_out[block], *(v for n in rest for v in n.operands)})
        return [
            parameter
            for parameter in (parameters if needed_at_calls else ())
            if any(map(with_derived(parameter, function).isdisjoint, needed_at_calls))
        ]

    def _allocates_within(self, instruction: Instruction) -> bool:
        return instruction.op is Op.CALL and self.effects.allocates(instruction)

    def _infer_parameters(self, function: Function) -> None:
        if not any(map(is_counted, function.parameters)):
            return
        origins = {node.result: node.operands for node in function.nodes() if _derives(node)}
        pending = [value for node in function.nodes() for value in self.taken(node)]
        reached = set()
        while pending:
            value = pending.pop()
            if isinstance(value, Variable) and value not in reached and is_counted(value):
                reached.add(value)
                pending += origins.get(value, [])
        self.owned_parameters |= reached.intersection(function.parameters) - self._borrowed


class _Outside(Enum):
    """A lender that outlives the whole call: the caller, a constant or an unchanging global."""

    LENDER = auto()


_Lender = Variable | _Outside


class Ownership:
    """Decides for the variables of one SSA function. An owned variable is its own lender."""

    def __init__(self, function: Function, conventions: Conventions) -> None:
        self._function = function
        self._conventions = conventions
        self.live_in, self.live_out = liveness(function, is_counted)
        self._last_uses: dict[Block, dict[Variable, int]] = {}
        self._extents: dict[Variable, list[Block]] = {}
        for block in function.blocks:
            self._measure(block)
        # Assume that what comes around a loop can borrow as the loop's first value does.
        self._must_own: set[Variable] = set()
        self._lenders: dict[Variable, _Lender] = {}
        order = reverse_postorder(function)
        self._find_lenders(order)
        while refuted := [phi for block in order for phi in block.phis if self._is_refuted(phi)]:
            self._must_own.update(phi.result for phi in refuted)
            self._find_lenders(order)

    def owns(self, variable: Variable) -> bool:
        return self._lenders.get(variable) is variable

    def _measure(self, block: Block) -> None:
        last_uses = self._last_uses[block] = dict.fromkeys(self.live_in[block], -1)
        for position, node in enumerate(block.nodes()):
            mentioned = [] if isinstance(node, Phi) else counted_variables(node.operands)
            if node.result and is_counted(node.result):
                mentioned.append(node.result)
            last_uses |= dict.fromkeys(mentioned, position)
        for variable in last_uses:
            self._extents.setdefault(variable, []).append(block)

    def _find_lenders(self, order: list[Block]) -> None:
        owned = self._conventions.owned_parameters
        self._lenders = {p: p if p in owned else _Outside.LENDER for p in self._function.parameters}
        for block in order:
            for node in block.nodes():
                if node.result and is_counted(node.result):
                    self._lenders[node.result] = self._lender(node, node.result, block)

    def _lender(self, node: Node, result: Variable, block: Block) -> _Lender:
        if isinstance(node, Instruction) and (
            node.op is Op.OPEN_LIST
            or (
                node.op is Op.LOAD
                and not self._conventions.may_assign(self._function, node.global_name)
            )
        ):
            return _Outside.LENDER
        if not _derives(node) or result in self._must_own:
            return result
        candidates = self._variables_behind(node)
        if not candidates:
            return _Outside.LENDER
        lender = candidates.pop()
        is_there = not isinstance(node, Phi) or lender in self.live_in[block]
        return lender if not candidates and is_there and self._outlives(lender, result) else result

    def _variables_behind(self, node: Node) -> set[Variable]:
        lenders = (self._lenders.get(operand) for operand in counted_variables(node.operands))
        return {lender for lender in lenders if isinstance(lender, Variable)}

    def _is_refuted(self, phi: Phi) -> bool:
        if not is_counted(phi.result) or self.owns(phi.result):
            return False
        return bool(self._variables_behind(phi) - {self._lenders[phi.result]})

    def _outlives(self, lender: Variable, borrower: Variable) -> bool:
        for block in self._extents[borrower]:
            if borrower in self.live_in[block] and lender not in self.live_in[block]:
                return False
            last_uses = self._last_uses[block]
            if lender not in self.live_out[block] and (
                borrower in self.live_out[block] or last_uses.get(lender, -1) <= last_uses[borrower]
            ):
                return False
        return True
