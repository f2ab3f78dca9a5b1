"""Decide whether a loop is a walk that is worth vectorising, and of what kind."""

from __future__ import annotations

from collections.abc import Hashable

from cipl.ir.analyses.effects import Effects
from cipl.ir.analyses.kernel_conditions import broken_conditions
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.analyses.vectorisable import Shape, Vectorisable
from cipl.ir.cfg import loop_headers, reached_from
from cipl.ir.editing.copying import inline_calls, size
from cipl.ir.kernel_body import Accumulator, accumulators, may_stop, stops
from cipl.ir.model import Function, Phi
from cipl.ir.operations import Op
from cipl.ir.text.printer import FunctionPrinter
from cipl.ir.types import Type, integer
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.scalar.remove_dead_code import remove_dead_code_in
from cipl.passes.vectorise._closed_forms import has_closed_form
from cipl.passes.vectorise._iterations import Dependence, Iteration, Obstacle, named
from cipl.passes.vectorise._reductions import Reductions
from cipl.passes.vectorise._speculation import is_flag, seldom_changes, speculate_invariant

MAX_BODY_SIZE = 400
"""Instructions, with the callees that loop inlined."""
MAX_LOOPS = 6
"""Each has a queue in the kernel's frame."""
MAX_SPECULATED = 3
CHEAP_BODY = 8
"""Beside so little work, a float sum's own additions are all that takes time."""
_QUEUE_SIZE = 60
"""What a loop in a body adds to the size of its kernel."""


class Walk:
    def __init__(
        self, function: Function, loop: Loop, vectorisable: Vectorisable, effects: Effects
    ) -> None:
        self.loop = loop
        self._effects = effects
        self._vectorisable = vectorisable
        self.speculated: dict[Phi, bool] = {}
        """The variables that are taken to be invariant, and whether each is a flag."""
        while not (reductions := self._take_apart(function)):
            pass
        iteration, body = self.iteration, self.iteration.body
        iteration.number_counters()
        remove_dead_code_in(body, self._effects)
        self._inline_loops(body)
        clean_blocks_in(body)
        elements = iteration.elements.values()
        for broken in broken_conditions(body, elements, vectorisable):
            raise Obstacle(broken)
        if any(has_closed_form(inner, elements) for inner in loops_of(body)):
            raise Obstacle("has a loop inside it that LLVM can replace by a formula")

        self._facts = vectorisable.summarise([body])
        self.is_recursive = self._facts.shape is Shape.RECURSIVE
        self.is_costly = self._facts.shape is not Shape.STRAIGHT
        self.may_stop = may_stop(body)
        self.accumulators = accumulators(body)
        """What the loop leaves in its other variables, the loop itself overwrites."""
        self.body: Function | None = body
        """None if the walk only skips elements."""
        is_idle = not (self.is_costly or self.may_stop or self._facts.may_fault)
        is_unread = all(each.parameter in reductions.overwritten for each in self.accumulators)
        if is_idle and is_unread and iteration.cursors:
            self.body, self.accumulators = None, []
        else:
            self._require_worth(body, reductions)
        used = {value for node in body.nodes() for value in node.operands}
        given = [each for each in body.parameters if each in used]
        body.parameters = [iteration.number, *iteration.elements.values(), *given]
        self.size = self._size(body)

    def _take_apart(self, function: Function) -> Reductions | None:
        """None asks for another try, with one more variable speculated to be invariant."""
        self.iteration = iteration = Iteration(function, self.loop)
        iteration.find_cursors()
        iteration.find_invariant_heads()
        iteration.find_counters()
        iteration.take_bound()
        if not (iteration.cursors or iteration.bound):
            raise Obstacle("has no list, and does not count to a limit")
        for variable, phi in iteration.state.items():
            if phi in self.speculated:
                speculate_invariant(iteration, variable)
        remove_dead_code_in(iteration.body, self._effects)
        guesses = {
            v: is_flag(iteration, v) for v in iteration.state if seldom_changes(iteration, v)
        }
        reductions = Reductions(iteration)
        try:
            reductions.find()
            remove_dead_code_in(iteration.body, self._effects)
            reductions.resolve_extrema()
        except Dependence as dependence:
            if dependence.variable not in guesses or len(self.speculated) == MAX_SPECULATED:
                raise
            self.speculated[iteration.state[dependence.variable]] = guesses[dependence.variable]
            return None
        return reductions

    def _inline_loops(self, body: Function) -> None:
        facts, functions = self._vectorisable.of, self._vectorisable.module.functions
        if any(facts(i.callee).shape is Shape.RECURSIVE for i in body.instructions() if i.callee):
            return
        while calls := [i for i in body.instructions() if i.callee and facts(i.callee).shape]:
            if size(body) + sum(size(functions[call.callee]) for call in calls) > MAX_BODY_SIZE:
                raise Obstacle("is too large")
            inline_calls(body, {call: functions[call.callee] for call in calls})
        if len(loop_headers(body)) > MAX_LOOPS:
            raise Obstacle("has too many loops inside it")

    def _require_worth(self, body: Function, reductions: Reductions) -> None:
        if not all(variable.type.is_number for variable in reductions.overwritten):
            raise Obstacle("remembers a place in its list")
        if all(map(stops, (block for block in body.blocks if not block.successors))):
            raise Obstacle("never goes on")
        if self.is_costly or self.may_stop or not self.accumulators:
            return
        kinds = set(map(self._kind, self.accumulators))
        faults = self._facts.may_fault
        is_slight = kinds == {_POLYNOMIAL} or not self.iteration.cursors
        if is_slight and self._vectorisable.runs_once(self.loop.header) and not faults:
            raise Obstacle(
                "runs only once, and would save less time than its kernel takes to compile"
            )
        is_serial = all(each.is_always and each.is_in_order for each in self.accumulators)
        if is_serial and self._facts.cost <= CHEAP_BODY:
            raise Obstacle("adds or multiplies floats, which must keep their order")

    def _size(self, body: Function) -> int:
        """The code between two loop headers is written for each header that leads to it."""
        headers = loop_headers(body)
        blocks = [b for start in (body.entry, *headers) for b in reached_from(start, headers)]
        queues = (len(headers) + self.is_costly) * _QUEUE_SIZE
        return sum(map(self._vectorisable.size_of, blocks)) + queues

    def key(self) -> Hashable:
        """Two walks with the same key can share a kernel. Only a costly one reports faults."""
        assert self.body
        nameless = Function("", self.body.parameters, Type.INT, blocks=self.body.blocks)
        code = (line.text for line in FunctionPrinter(nameless).lines())
        return self if self.is_costly else (len(self.iteration.elements), *code)

    @property
    def description(self) -> str:
        if not self.body:
            return "skips a chunk of elements at a time"
        if changing := [named(phi.result) for phi, flag in self.speculated.items() if not flag]:
            return f"runs in vectors only between the changes of {' and '.join(changing)}"
        kinds = [self._kind(each) for each in self.accumulators] + ["a search"] * self.may_stop
        what = " and ".join(dict.fromkeys(kinds)) or "a check for faults"
        count = len(self.iteration.cursors)
        source = {0: " over a range", 1: ""}.get(count, f" over {count} lists")
        threads = "shared among threads if it takes long"
        if self.is_recursive:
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
        return "a running total" if accumulator.scans else _KINDS[sample.op]


_POLYNOMIAL = "a polynomial"
_KINDS = {
    Op.INTO_SUM: "a sum",
    Op.INTO_PRODUCT: "a product",
    Op.INTO_LEAST: "a minimum",
    Op.INTO_GREATEST: "a maximum",
    Op.INTO_LAST: "a last value",
}
