"""Which lists, strings and arrays hold a reference of their own, and which borrow one.

A borrowed value costs no counting, and is sound while something else keeps its memory alive: the
caller, a global, or an owned variable that outlives it. Parameters are inferred as in Ullrich and
de Moura, "Counting Immutable Beans" (2019): owned only if the function would otherwise retain them.
"""

from __future__ import annotations

from enum import Enum, auto

from cipl.ir.calls import CallGraph
from cipl.ir.cfg import reverse_postorder
from cipl.ir.liveness import liveness
from cipl.ir.model import Block, Function, Instruction, Module, Node, Phi, Return
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable

_TAKEN_OPERANDS = {
    Op.CONS: (1,),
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
        isinstance(node, Instruction) and node.op in (Op.COPY, Op.TAIL, Op.STEP)
    )


class Conventions:
    """What each function does with references, as its callers must know it."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self.owned_parameters: set[Variable] = set()
        self.assigned: dict[str, set[str]] = {}
        """The counted globals that a call may assign."""
        self.touched: dict[str, set[str]] = {}
        """Those that it may assign or read."""
        graph = CallGraph(module)
        for component in graph.components:
            functions = [module.functions[name] for name in component]
            self._note_globals(functions, graph)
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
        return [node.operands[index] for index in _TAKEN_OPERANDS.get(node.op, ())]

    def _note_globals(self, component: list[Function], graph: CallGraph) -> None:
        assigned: set[str] = set()
        touched: set[str] = set()
        for function in component:
            self.assigned[function.name], self.touched[function.name] = assigned, touched
        for function in component:
            for callee in graph.callees[function.name]:
                assigned |= self.assigned[callee]
                touched |= self.touched[callee]
            for instruction in function.instructions():
                of = self._module.globals.get(instruction.global_name)
                if of and not of.is_number:
                    touched.add(instruction.global_name)
                    if instruction.op is Op.STORE:
                        assigned.add(instruction.global_name)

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
        self.owned_parameters |= reached.intersection(function.parameters)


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
        # Assume that what comes round a loop can borrow as the loop's first value does.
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
                and node.global_name not in self._conventions.assigned[self._function.name]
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
