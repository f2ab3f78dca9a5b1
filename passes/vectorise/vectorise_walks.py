"""Put a vector loop in front of a loop that walks lists, or counts.

                                              again: branch (is_long %l), vector, loop
    loop: branch (is_empty %l), done, body    vector: %n = walk @f.walk, %l, %s
    body: %s = add %s, (head %l)        =>            %s = outcome %n, 2;  %l = skip %l, %n
          %l = tail %l;  jump loop                    branch (outcome %n, 0), again, loop
                                              loop:   as before

The `walk` does only iterations that neither leave the loop nor fault, and the loop itself does the
rest. So it does not matter how the loop ends, and every fault comes from the code that it came
from before. A recursion is such a loop after `loop_recursion`, and so is a map whose function loops
after `expand_transforms`. A loop that does nothing with the elements just skips them.

`_iterations` and `_reductions` make the body. `cipl.ir.kernel_body` says how to read it, and
`cipl.ir.analyses.kernel_conditions` when it is right. Every loop gets a remark, either way.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

from cipl.ir.analyses.effects import Effects
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.analyses.vectorisable import (
    NO_ROOM,
    ON_ELEMENTS,
    Shape,
    Vectorisable,
    effect_of,
    is_arithmetic,
)
from cipl.ir.cfg import has_cycle
from cipl.ir.model import Function, Module
from cipl.ir.operations import Op
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

if TYPE_CHECKING:
    from cipl.passes.vectorise._planning import Walk

MAX_LOOP_SIZE = 400
"""Instructions. Looking at a loop takes time for each of its variables."""
MAX_VARIABLES = 12


def vectorise_walks(module: Module, target: Target) -> bool:
    return any(map(has_cycle, module.functions.values())) and _Vectoriser(module).run()


class _Vectoriser:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._vectorisable = Vectorisable(module)
        self._bodies: dict[Hashable, Function] = {}
        """By their keys, so that the copies of an inlined loop share one kernel."""
        self._in_bodies: set[str] = set()
        """A kernel runs these, perhaps on several threads, so they get no kernel of their own."""
        for function in module.functions.values():
            for instruction in function.instructions():
                if instruction.stages:
                    self._vectorisable.affords_transform(instruction)
                if instruction.stages or instruction.op is Op.WALK:
                    self._in_bodies |= self._vectorisable.graph.reachable_from(instruction.callees)

    @cached_property
    def _effects(self) -> Effects:
        return Effects(self._module)

    def run(self) -> bool:
        """Callers choose first, since a body takes in the loops of what it calls."""
        chosen: dict[Function, list[Walk]] = {}
        for group in reversed(self._vectorisable.graph.components):
            for function in map(self._module.functions.__getitem__, group):
                if has_cycle(function) and (walks := self._choose_in(function)):
                    chosen[function] = walks
        for function, walks in chosen.items():
            from cipl.passes.vectorise._vector_loop import put_in_front

            put_in_front(function, walks)
        self._module.functions |= {body.name: body for body in self._bodies.values()}
        return bool(chosen)

    def _choose_in(self, function: Function) -> list[Walk]:
        loops = loops_of(function)
        headers = {loop.header for loop in loops}

        def priority(loop: Loop) -> int:
            """A walk of a list, then a count around a loop, then any count; inner ones first."""
            has_inner_loop = len(headers.intersection(loop.blocks)) > 1
            return 0 if _walks_a_list(loop) else 1 if has_inner_loop else 2

        walks: list[Walk] = []
        for loop in sorted(loops, key=priority):
            obstacle = self._other_kernel(function, loop, walks) or self._obstacle(function, loop)
            if not (obstacle or priority(loop) < 2 or self._may_pay(loop)):
                obstacle = "the loop only counts and computes, which is left to LLVM"
            outcome = obstacle or self._plan(function, loop)
            test = next((block for block, _ in loop.exits()), loop.header).terminator
            if isinstance(outcome, str):
                remark(self._module, test.span, Topic.NO_KERNEL, f"not vectorised: {outcome}")
            else:
                remark(self._module, test.span, Topic.KERNEL, outcome.description)
                walks.append(outcome)
        return walks

    def _other_kernel(self, function: Function, loop: Loop, walks: list[Walk]) -> str | None:
        """No kernel may start while another runs."""
        if function.name in self._in_bodies or any(loop.header in w.loop.blocks for w in walks):
            return "a loop around it has a kernel instead"
        if any(walk.loop.header in loop.blocks for walk in walks):
            return "a loop inside it has a kernel instead"
        return None

    def _obstacle(self, function: Function, loop: Loop) -> str | None:
        """One that shows at a glance."""
        instructions = [each for block in loop.blocks for each in block.instructions]
        if effect := effect_of(instructions):
            return f"the loop {effect}"
        for instruction in instructions:
            if instruction.op is Op.CALL:
                facts = self._vectorisable.of(instruction.callee)
                if facts.shape is Shape.OTHER:
                    return facts.reason
            if instruction.op not in ON_ELEMENTS and not is_arithmetic(instruction):
                return "the loop does more than arithmetic on the elements"
        callees = (name for each in instructions for name in each.callees)
        if function.name in self._vectorisable.graph.reachable_from(callees):
            return "the loop calls its own function"
        if len(instructions) > MAX_LOOP_SIZE or len(loop.header.phis) > MAX_VARIABLES:
            return "the loop is too large"
        return None

    def _may_pay(self, loop: Loop) -> bool:
        """LLVM does well with a counting loop of plain arithmetic."""
        return any(
            each.op in (Op.CONS, Op.APPEND)
            or (each.op in (Op.DIV, Op.REM) and each.effects)
            or (each.op is Op.CALL and self._vectorisable.of(each.callee).shape)
            for block in loop.blocks
            for each in block.instructions
        )

    def _plan(self, function: Function, loop: Loop) -> Walk | str:
        """Or else the obstacle."""
        from cipl.passes.vectorise._iterations import Obstacle
        from cipl.passes.vectorise._planning import Walk

        try:
            walk = Walk(function, loop, self._vectorisable, self._effects)
        except Obstacle as obstacle:
            return f"the loop {obstacle}"
        if not walk.body:
            return walk
        key, callees = walk.key(), [i.callee for i in walk.body.instructions() if i.callee]
        if not self._vectorisable.affords(key, walk.size, callees):
            return NO_ROOM
        if key not in self._bodies:
            names = {*self._module.functions, *(body.name for body in self._bodies.values())}
            stem, number = walk.body.name, 0
            while walk.body.name in names:
                walk.body.name = f"{stem}.{(number := number + 1)}"
        walk.body = self._bodies.setdefault(key, walk.body)
        self._in_bodies |= self._vectorisable.graph.reachable_from(callees)
        return walk


def _walks_a_list(loop: Loop) -> bool:
    has_list = any(phi.result.type.is_list for phi in loop.header.phis)
    return has_list and any(i.op is Op.TAIL for block in loop.blocks for i in block.instructions)
