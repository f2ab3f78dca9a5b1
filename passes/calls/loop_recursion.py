"""Turn a function's call to itself into a jump, when little or nothing is left to do after it.

    return f(x);            go around again with the new arguments
    return a * f(x) + b;    and keep `scale` and `offset`: every return gives scale * value + offset
    return max(a, f(x));    and keep the `best` a: every return gives the larger of it and its value
    return e : f(x);        and append e to a list that every return closes with its value

`_tail_calls` finds such calls, and has the conditions under which this is right.

A recursion that never ends must still overflow the stack, so `descend` counts the iterations,
unless `_termination` shows that it ends.
"""

from __future__ import annotations

from collections.abc import Sequence

from cipl.base.call_stacks import looped
from cipl.base.source import Span
from cipl.ir.analyses.backtracking import paths_of
from cipl.ir.analyses.calls import own_calls
from cipl.ir.arithmetic import INT_MAX, INT_MIN
from cipl.ir.cfg import lay_out, remove_unreachable, split_block, split_edge
from cipl.ir.editing.copying import change_positions, copy_body
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Module, Phi, Return
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value, Variable, integer
from cipl.passes.calls._tail_calls import EXTREMES, TailCall, find_tail_calls
from cipl.passes.calls._uncovering import return_truths_directly, sink_calls
from cipl.passes.remarks import Topic, remark
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target


def loop_recursion(module: Module, target: Target) -> bool:
    changed = False
    for function in filter(own_calls, module.functions.values()):
        changed |= return_truths_directly(function) | sink_calls(function, target)
        sites = find_tail_calls(function.blocks, function.name, target)
        if sites := _off_the_paths(function, sites, target):
            text = f"the recursion of `{function.name}` became a loop"
            if len(sites) < len(own_calls(function)):
                text = f"the last call that `{function.name}` makes of itself became a loop"
            remark(module, function.span, Topic.RECURSION, text)
            _Looper(function, sites, _must_end(function, sites, target)).rewrite(target)
            propagate_copies_in(function)
            changed = True
    return changed


def _off_the_paths(function: Function, sites: list[TailCall], target: Target) -> list[TailCall]:
    """Native code takes a choice off a path when the call returns, which is cheaper than a fork."""
    paths = paths_of(function) if sites and target is Target.NATIVE else {}
    places = [function.parameters.index(path) for path in paths]
    return [s for s in sites if all(s.call.operands[n] is function.parameters[n] for n in places)]


def _must_end(function: Function, sites: list[TailCall], target: Target) -> bool:
    from cipl.passes.calls._termination import Recursion

    recursion = Recursion(function, {site.block: site.call for site in sites})
    if recursion.shortens_a_list() or recursion.moves_an_int():
        return True
    # From the wrong side that takes billions of iterations, and the user is better served by a
    # stack overflow. A branching recursion nearly always gets one from the calls that remain.
    branches = target is Target.NATIVE and len(own_calls(function)) > len(sites)
    return branches and recursion.counts_to_a_value()


def _emit(block: Block, op: Op, like: Variable, *operands: Value, span: Span) -> Variable:
    result = Variable(like.type, like.name)
    block.instructions.append(Instruction(op, result, list(operands), span))
    return result


class _Looper:
    """The old entry becomes the loop's header, with a phi for all that changes in the loop."""

    def __init__(self, function: Function, sites: list[TailCall], must_end: bool) -> None:
        self._function = function
        self._sites = sites
        self._header = function.entry
        self._initial: dict[Phi, Value] = {}
        ops = {each.op for site in sites for each in site.deferred}
        self._depth = None if must_end else self._carry("depth", integer(0))
        self._scale = self._carry("scale", integer(1)) if Op.MUL in ops else None
        self._offset = self._carry("offset", integer(0)) if ops & {Op.ADD, Op.SUB} else None
        self._last = self._carry("last", Variable(function.result)) if Op.CONS in ops else None
        self._better = next((op for op in ops if op in EXTREMES), None)
        worst = integer(INT_MIN if self._better is Op.GT else INT_MAX)
        self._best = self._carry("best", worst) if self._better else None
        self._added: dict[Block, list[Block]] = {}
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
        lay_out(function, after=self._added)
        change_positions(function.blocks, looped)
        self._header.label = "again"
        self._header.phis = [*self._arguments, *self._initial]
        function.parameters = parameters
        function.blocks[:0] = start
        remove_unreachable(function)

    def _set_up(self, parameters: list[Variable]) -> list[Block]:
        entry, span = Block("entry"), self._function.span
        if self._last and isinstance(first := self._initial[self._last], Variable):
            entry.instructions.append(Instruction(Op.OPEN_LIST, first, [], span))
        self._enter(entry, parameters, self._initial, span)
        return [entry]

    def _first_iteration(self, parameters: list[Variable]) -> list[Block]:
        """A copy of the body, so that setting up the loop is paid for by a call that it saves."""
        blocks = copy_body(self._function, parameters)
        for site in find_tail_calls(blocks, self._function.name, Target.TAC):
            self._go_around(site, dict(self._initial), None)
        return [new for old in blocks for new in (old, *self._added.get(old, ()))]

    def _go_around(self, site: TailCall, now: dict[Phi, Value], depth: Phi | None) -> None:
        block = site.block
        block.instructions = site.kept
        for successor in block.successors:
            successor.forget_predecessor(block)
        block.terminator = Return(integer(0), site.call.span)

        def update(phi: Phi | None, op: Op, *operands: Value, span: Span) -> None:
            assert phi
            now[phi] = _emit(block, op, phi.result, now[phi], *operands, span=span)

        for op, operand, span in reversed(site.deferred):
            if self._best:
                block, now[self._best] = self._choose(block, operand, now[self._best], span)
            elif op is Op.CONS:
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

    def _choose(self, block: Block, new: Value, best: Value, span: Span) -> tuple[Block, Value]:
        """The block that now ends as this one did, and the better of the values there."""
        assert self._better
        is_better = _emit(block, self._better, Variable(Type.INT), new, best, span=span)
        join = split_block(block, len(block.instructions), "chosen")
        arm = split_edge(block, join)
        block.terminator = Branch(is_better, arm, join, span)
        join.phis = [phi := Phi(Variable(Type.INT, "best"), {arm: new, block: best}, span)]
        self._added[block] = [arm, join]
        return join, phi.result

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
        if self._best:
            _, end.value = self._choose(block, end.value, self._best.result, end.span)
        if last := self._last:
            ends = self._initial[last], last.result
            end.value = _emit(block, Op.CLOSE_LIST, like, *ends, end.value, span=end.span)
