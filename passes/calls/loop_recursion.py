"""Turn a function's call to itself into a jump, when little or nothing is left to do after it.

    return f(x);            go around again with the new arguments
    f(x); return 0;         the same, if the function never returns anything else
    return a * f(x) + b;    and keep `scale` and `offset`: every return gives scale * value + offset
    return e : f(x);        and append e to a list that every return closes with its value

The third is exact because wrapping ints form a ring. The last is "tail recursion modulo cons",
and only for native code: in TAC it would cost more than a shallow recursion does.

A recursion that never ends must still overflow the stack, so `descend` counts the iterations,
unless each one shortens a list or moves an int towards a limit.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cipl.base.call_stacks import looped
from cipl.base.source import Span
from cipl.ir.analyses.backtracking import paths_of
from cipl.ir.analyses.calls import own_calls
from cipl.ir.editing.copying import change_positions, copy_body
from cipl.ir.model import Block, Function, Instruction, Jump, Module, Phi, Return
from cipl.ir.operations import Effect, Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.calls._tail_calls import return_truths_directly
from cipl.passes.remarks import Topic, remark
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target


class _Deferred(NamedTuple):
    """Something done to the call's result: `op` with `operand`."""

    op: Op
    operand: Value
    span: Span


class _Site(NamedTuple):
    block: Block
    call: Instruction
    kept: list[Instruction]
    """The block's instructions that do not depend on the call."""
    deferred: list[_Deferred]


def loop_recursion(module: Module, target: Target) -> bool:
    changed = False
    for function in module.functions.values():
        changed |= return_truths_directly(function)
        if sites := _off_the_paths(
            function, _sites(function.blocks, function.name, target), target
        ):
            text = f"the recursion of `{function.name}` became a loop"
            if len(sites) < len(own_calls(function)):
                text = f"the last call that `{function.name}` makes of itself became a loop"
            remark(module, function.span, Topic.RECURSION, text)
            _Looper(function, sites, _must_end(function, sites, target)).rewrite(target)
            propagate_copies_in(function)
            changed = True
    return changed


def _off_the_paths(function: Function, sites: list[_Site], target: Target) -> list[_Site]:
    """Native code takes a choice off a path when the call returns, which is cheaper than a fork."""
    paths = paths_of(function) if sites and target is Target.NATIVE else {}
    places = [function.parameters.index(path) for path in paths]
    return [s for s in sites if all(s.call.operands[n] is function.parameters[n] for n in places)]


def _sites(blocks: list[Block], name: str, target: Target) -> list[_Site]:
    results = {b.terminator.value for b in blocks if isinstance(b.terminator, Return)}
    is_constant = len(results) == 1 and isinstance(results.pop(), Constant)
    return [site for block in blocks if (site := _site(block, name, is_constant, target))]


def _site(block: Block, name: str, is_constant: bool, target: Target) -> _Site | None:
    """`is_constant` says that the function always gives the same result."""
    if not isinstance(block.terminator, Return):
        return None
    places = [place for place, i in enumerate(block.instructions) if i.callee == name]
    if not places:
        return None
    call = block.instructions[places[-1]]
    site = _Site(block, call, block.instructions[: places[-1]], [])
    result = call.result
    dependent: set[Value | None] = {result}
    for instruction in block.instructions[places[-1] + 1 :]:
        others = [operand for operand in instruction.operands if operand not in dependent]
        if len(others) == len(instruction.operands):
            # It will run before the recursion instead of after. Its check, if any, already does.
            if instruction.effects not in (Effect.NONE, Effect.GUARDED):
                return None
            site.kept.append(instruction)
        elif len(others) == 1 and _can_defer(instruction, result, target):
            site.deferred.append(_Deferred(instruction.op, others[0], instruction.span))
            result = instruction.result
            dependent.add(result)
        else:
            return None
    is_last = block.terminator.value is result or (is_constant and not site.deferred)
    return site if is_last else None


def _can_defer(instruction: Instruction, result: Variable | None, target: Target) -> bool:
    match instruction:
        case Instruction(Op.ADD | Op.MUL, Variable(Type.INT), operands):
            return result in operands
        case Instruction(Op.SUB, Variable(Type.INT), [minuend, _]):
            return minuend is result
        case Instruction(Op.CONS, _, [_, rest]):
            return rest is result and target is Target.NATIVE
    return False


def _must_end(function: Function, sites: list[_Site], target: Target) -> bool:
    from cipl.passes.calls._termination import Recursion

    recursion = Recursion(function, {site.block: site.call for site in sites})
    if recursion.shortens_a_list() or recursion.moves_an_int():
        return True
    # From the wrong side that takes billions of iterations, and the user is better served by a
    # stack overflow. A branching recursion gets one from the calls that remain.
    branches = target is Target.NATIVE and len(own_calls(function)) > len(sites)
    return branches and recursion.counts_to_a_value()


def _emit(block: Block, op: Op, like: Variable, *operands: Value, span: Span) -> Variable:
    result = Variable(like.type, like.name)
    block.instructions.append(Instruction(op, result, list(operands), span))
    return result


class _Looper:
    """The old entry becomes the loop's header, with a phi for all that changes in the loop."""

    def __init__(self, function: Function, sites: list[_Site], must_end: bool) -> None:
        self._function = function
        self._sites = sites
        self._header = function.entry
        self._initial: dict[Phi, Value] = {}
        ops = {each.op for site in sites for each in site.deferred}
        self._depth = None if must_end else self._carry("depth", integer(0))
        self._scale = self._carry("scale", integer(1)) if Op.MUL in ops else None
        self._offset = self._carry("offset", integer(0)) if ops & {Op.ADD, Op.SUB} else None
        self._last = self._carry("last", Variable(function.result)) if Op.CONS in ops else None
        self._arguments = [Phi(parameter, {}, function.span) for parameter in function.parameters]

    def _carry(self, name: str, initial: Value) -> Phi:
        phi = Phi(Variable(initial.type, name), {}, self._function.span)
        self._initial[phi] = initial
        return phi

    def rewrite(self, target: Target) -> None:
        function = self._function
        parameters = [Variable(old.type, old.name) for old in function.parameters]
        start = (
            self._first_iteration(parameters) if target is Target.TAC else self._set_up(parameters)
        )
        for site in self._sites:
            now: dict[Phi, Value] = {phi: phi.result for phi in self._initial}
            self._go_around(site, now, self._depth)
        for block in function.blocks:
            if isinstance(block.terminator, Return):
                self._finish(block, block.terminator)
        change_positions(function.blocks, looped)
        self._header.label = "again"
        self._header.phis = [*self._arguments, *self._initial]
        function.parameters = parameters
        function.blocks[:0] = start

    def _set_up(self, parameters: list[Variable]) -> list[Block]:
        entry, span = Block("entry"), self._function.span
        if self._last and isinstance(first := self._initial[self._last], Variable):
            entry.instructions.append(Instruction(Op.OPEN_LIST, first, [], span))
        self._enter(entry, parameters, self._initial, span)
        return [entry]

    def _first_iteration(self, parameters: list[Variable]) -> list[Block]:
        """A copy of the body, so that setting up the loop is paid for by a call that it saves."""
        blocks = copy_body(self._function, parameters)
        for site in _sites(blocks, self._function.name, Target.TAC):
            self._go_around(site, dict(self._initial), None)
        return blocks

    def _go_around(self, site: _Site, now: dict[Phi, Value], depth: Phi | None) -> None:
        block = site.block
        block.instructions = site.kept

        def update(phi: Phi | None, op: Op, *operands: Value, span: Span) -> None:
            assert phi
            now[phi] = _emit(block, op, phi.result, now[phi], *operands, span=span)

        for op, operand, span in reversed(site.deferred):
            if op is Op.CONS:
                update(self._last, Op.APPEND, operand, span=span)
            elif op is Op.MUL:
                update(self._scale, op, operand, span=span)
            else:
                if self._scale:
                    scale = now[self._scale]
                    operand = _emit(block, Op.MUL, Variable(Type.INT), scale, operand, span=span)
                update(self._offset, op, operand, span=span)
        if depth:
            update(depth, Op.DESCEND, span=site.call.span)
        self._enter(block, site.call.operands, now, site.call.span)

    def _enter(
        self, block: Block, arguments: Sequence[Value], carried: dict[Phi, Value], span: Span
    ) -> None:
        block.terminator = Jump(self._header, span)
        for phi, value in (*zip(self._arguments, arguments, strict=True), *carried.items()):
            phi.incoming[block] = value

    def _finish(self, block: Block, end: Return) -> None:
        like = Variable(self._function.result)
        for op, phi in ((Op.MUL, self._scale), (Op.ADD, self._offset)):
            if phi:
                end.value = _emit(block, op, like, phi.result, end.value, span=end.span)
        if last := self._last:
            ends = self._initial[last], last.result
            end.value = _emit(block, Op.CLOSE_LIST, like, *ends, end.value, span=end.span)
