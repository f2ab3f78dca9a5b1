"""Decide whether a loop is a walk that is worth vectorising, and of what kind."""

from __future__ import annotations

from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.loops import Loop, find_loops
from cipl.ir.analyses.vectorisable import Shape, Vectorisable, is_arithmetic, may_fault
from cipl.ir.cfg import has_cycle, loop_headers, reached_from
from cipl.ir.editing.copying import inline_calls, size
from cipl.ir.kernel_body import Accumulator, accumulators, stops
from cipl.ir.model import Function, Instruction, Phi
from cipl.ir.operations import Op
from cipl.ir.text.printer import FunctionPrinter
from cipl.ir.types import Type, Variable, integer
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.vectorise._closed_forms import has_closed_form
from cipl.passes.vectorise._iterations import Dependence, Iteration, NotAWalk
from cipl.passes.vectorise._reductions import Accumulation

__all__ = ["NotAWalk", "Walk"]

MAX_STEP_SIZE = 400
"""Instructions, with the callees that loop inlined."""
MAX_LOOPS = 6
"""Each has a queue in the kernel's frame."""
MAX_STEADY = 3
CHEAP_STEP = 8
"""Beside so little work, a float sum's own additions are all that takes time."""
_QUEUE_SIZE = 60
"""What a loop in a step adds to the size of its kernel."""


class Walk:
    def __init__(self, function: Function, loop: Loop, vectorisable: Vectorisable) -> None:
        self.loop = loop
        self._vectorisable = vectorisable
        self._steady: list[Phi] = []
        while not (accumulation := self._take_apart(function)):
            pass
        iteration, step = self.iteration, self.iteration.step
        iteration.number_counters()
        _sweep(step)
        if not all(map(is_arithmetic, step.instructions())):
            raise NotAWalk("uses a list that it does not walk")
        self._inline_loops(step)
        clean_blocks_in(step)
        elements = iteration.elements.values()
        if any(has_closed_form(inner, elements) for inner in find_loops(Dominators(step))):
            raise NotAWalk("has a loop inside it that LLVM can replace by a formula")

        calls = [each.callee for each in step.instructions() if each.callee]
        self._is_recursive = any(vectorisable.of(name).shape for name in calls)
        self.is_costly = self._is_recursive or has_cycle(step)
        self.may_stop = any(map(stops, step.blocks))
        self.accumulators = accumulators(step)
        """What the loop leaves in its other variables, the loop itself overwrites."""
        self.step: Function | None = step
        """None if the walk only skips elements."""
        if self._only_skips(step, accumulation.overwritten):
            self.step, self.accumulators = None, []
        else:
            self._require_worth(step, accumulation)
        used = {value for node in step.nodes() for value in node.operands}
        given = [each for each in step.parameters if each in used]
        step.parameters = [iteration.number, *iteration.elements.values(), *given]
        self.size = self._size(step)

    def _take_apart(self, function: Function) -> Accumulation | None:
        """None asks for another try, with one more variable taken to be steady."""
        self.iteration = iteration = Iteration(function, self.loop)
        iteration.find_cursors()
        iteration.find_fixed_heads()
        iteration.find_counters()
        iteration.take_bound()
        if not (iteration.cursors or iteration.bound):
            raise NotAWalk("has no list, and does not count to a limit")
        for variable, phi in iteration.state.items():
            if phi in self._steady:
                iteration.hold_steady(variable)
        _sweep(iteration.step)
        flags = set(filter(iteration.may_be_steady, iteration.state))
        accumulation = Accumulation(iteration)
        try:
            accumulation.find()
            _sweep(iteration.step)
            accumulation.resolve_records()
        except Dependence as dependence:
            if dependence.variable not in flags or len(self._steady) == MAX_STEADY:
                raise
            self._steady.append(iteration.state[dependence.variable])
            return None
        return accumulation

    def _inline_loops(self, step: Function) -> None:
        facts, functions = self._vectorisable.of, self._vectorisable.module.functions
        if any(facts(i.callee).shape is Shape.RECURSIVE for i in step.instructions() if i.callee):
            return
        while calls := [i for i in step.instructions() if i.callee and facts(i.callee).shape]:
            if size(step) + sum(size(functions[call.callee]) for call in calls) > MAX_STEP_SIZE:
                raise NotAWalk("is too large")
            inline_calls(step, {call: functions[call.callee] for call in calls})
        if len(loop_headers(step)) > MAX_LOOPS:
            raise NotAWalk("has too many loops inside it")

    def _only_skips(self, step: Function, overwritten: list[Variable]) -> bool:
        is_idle = not (self.is_costly or self.may_stop or may_fault(step))
        return (
            is_idle
            and bool(self.iteration.cursors)
            and not any(
                self._vectorisable.may_fault(i.callee) for i in step.instructions() if i.callee
            )
            and all(each.parameter in overwritten for each in self.accumulators)
        )

    def _require_worth(self, step: Function, accumulation: Accumulation) -> None:
        if not all(variable.type.is_number for variable in accumulation.overwritten):
            raise NotAWalk("remembers a place in its list")
        if all(map(stops, (block for block in step.blocks if not block.successors))):
            raise NotAWalk("never goes on")
        if self.is_costly and accumulation.lagging:
            raise NotAWalk("has a loop inside it, and needs the previous element")
        if self._is_recursive and self.may_stop:
            raise NotAWalk("calls a recursive function, and may stop early")
        if self.is_costly or self.may_stop or not self.accumulators:
            return
        kinds = set(map(self._kind, self.accumulators))
        is_slight = kinds == {_POLYNOMIAL} or not self.iteration.cursors
        if is_slight and self._vectorisable.runs_once(self.loop.header) and not may_fault(step):
            raise NotAWalk(
                "runs only once, and would save less time than its kernel takes to compile"
            )
        is_serial = all(_is_float_arithmetic(each) and each.is_always for each in self.accumulators)
        if is_serial and sum(map(self._vectorisable.cost_of, step.blocks)) <= CHEAP_STEP:
            raise NotAWalk("adds or multiplies floats, which must keep their order")

    def _size(self, step: Function) -> int:
        """The code between two loop headers is written for each header that leads to it."""
        headers = loop_headers(step)
        blocks = [b for start in (step.entry, *headers) for b in reached_from(start, headers)]
        queues = (len(headers) + self.is_costly) * _QUEUE_SIZE
        return sum(map(self._vectorisable.size_of, blocks)) + queues

    def text(self) -> str:
        """Two walks with the same text can share a kernel. Only a costly one reports faults."""
        assert self.step
        header, *lines = FunctionPrinter(self.step).lines()
        parameters = header.text.partition("(")[2]
        text = f"{len(self.iteration.elements)} {parameters} {[line.text for line in lines]}"
        return f"{text} {id(self)}" if self.is_costly else text

    @property
    def description(self) -> str:
        if not self.step:
            return "skips a chunk of elements at a time"
        kinds = [self._kind(each) for each in self.accumulators] + ["a search"] * self.may_stop
        what = " and ".join(dict.fromkeys(kinds)) or "a check for faults"
        count = len(self.iteration.cursors)
        source = {0: " over a range", 1: ""}.get(count, f" over {count} lists")
        threads = "shared among threads if it takes long"
        if self._is_recursive:
            return f"recognised as {what}{source}, not vectorised since it recurses, but {threads}"
        rounds = ", in rounds" + f", and {threads}" * (not self.may_stop)
        return f"vectorised as {what}{source}{rounds * self.is_costly}"

    def _kind(self, accumulator: Accumulator) -> str:
        sample = accumulator.sample
        if accumulator.parameter.type.is_list:
            values = {site.operands[1] for _, site in accumulator.sites}
            is_copy = values.issubset(self.iteration.elements.values())
            if accumulator.is_always:
                return "a copy" if is_copy else "a map"
            return "a filter" if is_copy else "a filter with a map"
        if sample.op is Op.INTO_SUM and sample.operands[2:] not in ([], [integer(1)]):
            return _POLYNOMIAL
        return _KINDS[sample.op]


_POLYNOMIAL = "a polynomial"
_KINDS = {
    Op.INTO_SUM: "a sum",
    Op.INTO_PRODUCT: "a product",
    Op.INTO_LEAST: "a minimum",
    Op.INTO_GREATEST: "a maximum",
    Op.INTO_LAST: "a last value",
}


def _is_float_arithmetic(accumulator: Accumulator) -> bool:
    is_float = accumulator.parameter.type is Type.FLOAT
    return is_float and accumulator.sample.op in (Op.INTO_SUM, Op.INTO_PRODUCT)


def _sweep(step: Function) -> None:
    """Remove the dead code. Every call stays, since it may fault or never end."""
    definitions = {node.result: node for node in step.nodes() if node.result}
    pending = [node for node in step.nodes() if not node.result or _must_run(node)]
    needed = set(pending)
    while pending:
        for value in pending.pop().operands:
            if (
                isinstance(value, Variable)
                and (node := definitions.get(value))
                and node not in needed
            ):
                needed.add(node)
                pending.append(node)
    for block in step.blocks:
        block.phis = [phi for phi in block.phis if phi in needed]
        block.instructions = [each for each in block.instructions if each in needed]


def _must_run(node: object) -> bool:
    return isinstance(node, Instruction) and bool(node.effects) and node.op is not Op.LOAD
