"""Insert the reference counting that native lists, strings and arrays need.

    %b = cons 1, %a           retain %a           (%a is used again, and `cons` takes a reference)
    %n = call @length, %a     %b = cons 1, %a
    %c = tail %b        =>    %n = call @length, %a
                              release %a          (its last use only borrowed it)
                              %c = advance %b     (%b dies here, so %c inherits its reference)

Every owned variable gives up its reference exactly once on each path, as early as it can. That is
what lets a map or a filter overwrite its source. `ownership` says which variables are owned.
"""

from __future__ import annotations

from collections import Counter

from cipl.base.source import Span
from cipl.ir.analyses.def_use import find_definitions
from cipl.ir.analyses.effects import Effects
from cipl.ir.cfg import predecessors, split_edge
from cipl.ir.model import Block, Branch, Function, Instruction, Module, Node, Return
from cipl.ir.operations import OPERATIONS, Effect, Op
from cipl.ir.types import Value, Variable
from cipl.passes.memory._backtracking_stacks import push_and_pop
from cipl.passes.memory._ownership import Conventions, Ownership, counted_variables, is_counted
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

_GIVE_BORROWED = (Op.TAIL, Op.SKIP, Op.LOAD, Op.GET)


def place_counts(module: Module, target: Target) -> bool:
    paths = {path for function in module.functions.values() for path in push_and_pop(function)}
    conventions = Conventions(module, borrowed=paths)
    for function in module.functions.values():
        if any(is_counted(node.result) for node in function.nodes() if node.result) or any(
            map(is_counted, function.parameters)
        ):
            _take_replaced_globals(function, conventions.effects)
            _Placer(module, function, conventions).place()
    return any(
        Effect.COUNTS in OPERATIONS[instruction.op].effects
        for function in module.functions.values()
        for instruction in function.instructions()
    )


def _take_replaced_globals(function: Function, effects: Effects) -> None:
    """In `g = x : g` nothing can see `g` between its load and its store, so it need not share."""
    for block in function.blocks:
        unseen: dict[str, Instruction] = {}
        for instruction in block.instructions:
            if instruction.op is Op.LOAD and instruction.result and is_counted(instruction.result):
                unseen[instruction.global_name] = instruction
            elif instruction.op is Op.STORE and instruction.global_name in unseen:
                unseen.pop(instruction.global_name).op = Op.TAKE
            elif unseen and instruction.callees:
                called = effects.of(instruction)
                touched = called.reads | called.writes
                unseen = {
                    name: load for name, load in unseen.items() if not touched & effects.bit[name]
                }


def _counting(op: Op, variables: list[Variable], span: Span) -> list[Instruction]:
    return [Instruction(op, None, [variable], span) for variable in variables]


class _Placer:
    def __init__(self, module: Module, function: Function, conventions: Conventions) -> None:
        self._module = module
        self._function = function
        self._conventions = conventions
        self._ownership = Ownership(function, conventions)
        # The count of the empty list never runs out, so it needs no retain and no release.
        self._empty = {i.result for i in function.instructions() if i.op is Op.OPEN_LIST}
        self._definitions = find_definitions(function.blocks)

    def place(self) -> None:
        function = self._function
        for block in function.blocks:
            self._place_within(block)
        sources = predecessors(function)
        layout = []
        for block in function.blocks:
            layout.append(block)
            for successor in block.successors:
                if not (code := self._along_edge(block, successor)):
                    continue
                if len(block.successors) == 1:
                    block.instructions += code
                elif len(sources[successor]) == 1:
                    successor.instructions[:0] = code
                else:
                    layout.append(split_edge(block, successor))
                    layout[-1].instructions = code
        function.blocks = layout

    def _place_within(self, block: Block) -> None:
        """Backwards, so that `live` always holds what is used later."""
        live = set(self._ownership.live_out[block])
        backwards: list[Instruction] = []
        if isinstance(block.terminator, Return):
            backwards += self._settle_operands(block.terminator, live)[0]
        for instruction in reversed(block.instructions):
            backwards += reversed(self._with_counting(instruction, live))
        arriving = [phi.result for phi in block.phis]
        if block is self._function.entry:
            arriving = self._function.parameters
        unused = [v for v in arriving if self._ownership.owns(v) and v not in live]
        backwards += _counting(Op.RELEASE, unused, self._function.span)
        block.instructions = backwards[::-1]

    def _with_counting(self, instruction: Instruction, live: set[Variable]) -> list[Instruction]:
        result, span = instruction.result, instruction.span
        after = []
        if result and self._ownership.owns(result):
            if instruction.op is Op.TAIL and self._dies(instruction.operands[0], live):
                instruction.op = Op.ADVANCE
            if instruction.op in _GIVE_BORROWED:
                after += _counting(Op.RETAIN, [result], span)
            if result not in live:
                after += _counting(Op.RELEASE, [result], span)
        is_edit = instruction.op is Op.SPLICE and isinstance(instruction.operands[0], Variable)
        if is_edit or instruction.op is Op.TRANSFORM:
            self._remark(instruction, live)
        if instruction.op is Op.SPLICE and not any(
            self._dies(each, live) for each in counted_variables(instruction.operands)
        ):
            instruction.op = Op.SPLICE_COPY
        retains, releases = self._settle_operands(instruction, live)
        return [*retains, instruction, *after, *releases]

    def _dies(self, source: Value, live: set[Variable]) -> bool:
        return isinstance(source, Variable) and self._ownership.owns(source) and source not in live

    def _settle_operands(
        self, node: Node, live: set[Variable]
    ) -> tuple[list[Instruction], list[Instruction]]:
        """The retains before a node, and the releases after it."""
        inherits = (
            isinstance(node, Instruction)
            and node.op in (Op.COPY, Op.NEAR_TAIL, Op.ADVANCE)
            and node.result is not None
            and self._ownership.owns(node.result)
        )
        retained = counted_variables(node.operands if inherits else self._conventions.taken(node))
        released = []
        for variable, uses in Counter(counted_variables(node.operands)).items():
            if self._ownership.owns(variable) and variable not in live:
                # Its own reference can go to the node, unless the node also borrows it.
                if retained.count(variable) == uses:
                    retained.remove(variable)
                else:
                    released.append(variable)
            live.add(variable)
        return _counting(Op.RETAIN, retained, node.span), _counting(Op.RELEASE, released, node.span)

    def _along_edge(self, source: Block, target: Block) -> list[Instruction]:
        ownership = self._ownership
        retained = counted_variables(
            [phi.incoming[source] for phi in target.phis if ownership.owns(phi.result)]
        )
        needed = Counter(retained)
        released = []
        for variable in ownership.live_out[source]:
            if variable not in ownership.live_in[target] and ownership.owns(variable):
                if needed[variable]:
                    needed[variable] -= 1
                elif variable is not self._empty_along(source, target):
                    released.append(variable)
        span = source.terminator.span
        return [
            *_counting(Op.RETAIN, [v for v in needed.elements() if v not in self._empty], span),
            *_counting(Op.RELEASE, released, span),
        ]

    def _empty_along(self, source: Block, target: Block) -> Value | None:
        """The list that a branch has just found to be empty."""
        if not isinstance(end := source.terminator, Branch) or target is end.if_false:
            return None
        test = self._definitions.get(end.condition)
        return test.operands[0] if test and test.op is Op.IS_EMPTY else None

    def _remark(self, change: Instruction, live: set[Variable]) -> None:
        source = change.operands[0]
        if not isinstance(source, Variable):
            text = "not done in place: the list is empty"
        elif self._dies(source, live):
            text = "done in place, where no other list shares the elements"
        else:
            name = f"`{source.name}`" if source.name else "the source list"
            text = f"not done in place: {name} stays in use"
        for span in [stage.span for stage in change.stages] or [change.span]:
            remark(self._module, span, Topic.MEMORY, text)
