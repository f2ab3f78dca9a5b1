"""Make two loops of a recursion that has work left to do after its one call.

    if (l == NIL) return 0;             for (; l != NIL; l = !l) saved = ?l : saved;
    return ?l + f(!l) / 2;      =>      for (r = 0; saved != NIL; saved = !saved)
                                            r = ?saved + r / 2;

The first loop goes down to the base case and the second comes back up, so everything happens in
the order in which it did. Both may then be vectorised. It is right under these conditions:

- The function has one call of itself, which is in no loop. So each level has one place to resume.
- Each variable that is live after the call is a parameter that stays the same, or an int parameter
  that moves by a constant and can be moved back, or a number that is saved in a list. Of a list
  that the call shortens only the head is needed, which is such a number.
- It saves no more lists than it shortens, so its lists take at most twice the memory. One that
  shortens none might never end: it saves nothing, and `descend` counts its depth.

Saving costs more than a few calls do, so a short list goes to a copy of the recursion, `f.short`.
"""

from __future__ import annotations

from cipl.base.call_stacks import looped
from cipl.ir.analyses.calls import own_calls
from cipl.ir.analyses.induction import find_offsets, stride
from cipl.ir.analyses.liveness import liveness
from cipl.ir.analyses.vectorisable import ON_ELEMENTS, Shape, Vectorisable, is_arithmetic
from cipl.ir.builder import Builder
from cipl.ir.cfg import reached_from, remove_unreachable, reverse_postorder, split_block
from cipl.ir.editing.copying import change_positions, copy_function
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.model import Block, Function, Instruction, Jump, Module, Return
from cipl.ir.operations import Op
from cipl.ir.types import Type, Value, Variable, integer, zero
from cipl.passes.remarks import Topic, remark
from cipl.passes.scalar.clean_blocks import clean_blocks_in
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target

MAX_SIZE = 100
"""Instructions. Beside more work than that, a call costs little."""
MAX_SAVED = 2
"""Lists. More would cost a short recursion more than its calls do."""
MAX_FUNCTIONS = 12
"""Of a program. Each becomes three times the code, and has kernels."""
MIN_LENGTH = 100
"""A shorter list takes less time to recurse on than to save."""


def unwind_recursion(module: Module, target: Target) -> bool:
    linear = list(filter(_is_linear, module.functions.values()))
    if not linear:
        return False
    vectorisable, chosen = Vectorisable(module), dict[Function, _Unwinding]()
    for function in linear:
        callees = set(vectorisable.graph.callees[function.name]) - {function.name}
        is_plain = all(vectorisable.of(name).shape <= Shape.LOOPING for name in callees)
        if not is_plain or not (unwinding := _Unwinding(function)).is_possible:
            continue
        is_frequent = unwinding.walks or _is_called_often(function, module, vectorisable)
        if is_frequent and len(chosen) < MAX_FUNCTIONS:
            chosen[function] = unwinding
    for function, unwinding in chosen.items():
        unwinding.rewrite(module)
        text = f"the recursion of `{function.name}` became two loops, one down and one back up"
        remark(module, function.span, Topic.RECURSION, text)
    return bool(chosen)


def _is_called_often(function: Function, module: Module, vectorisable: Vectorisable) -> bool:
    """Only then may a loop around the call be vectorised, which is the gain without a list."""
    return any(
        function.name in each.callees and (each.stages or not vectorisable.runs_once(each))
        for caller in module.functions.values()
        if caller is not function and function.name in vectorisable.graph.callees[caller.name]
        for each in caller.instructions()
    )


def _is_linear(function: Function) -> bool:
    """Whether it calls itself once at most, and otherwise does only what vectors can."""
    if len(calls := own_calls(function)) != 1:
        return False
    others = [each for each in function.instructions() if each not in calls]
    home = next(block for block in function.blocks if calls[0] in block.instructions)
    return (
        len(others) <= MAX_SIZE
        and all(is_arithmetic(each) or each.op in ON_ELEMENTS - {Op.APPEND} for each in others)
        and not any(home in reached_from(successor) for successor in home.successors)
    )


def _cut_at_call(function: Function) -> tuple[Block, Instruction, Block]:
    """The call, taken out from between the two halves of its block."""
    [call] = own_calls(function)
    before = next(block for block in function.blocks if call in block.instructions)
    after = split_block(before, before.instructions.index(call) + 1, "returned")
    before.instructions.remove(call)
    function.blocks.insert(function.blocks.index(before) + 1, after)
    return before, call, after


class _Unwinding:
    """It has two copies of the body, and assigns variables many times until `construct_ssa`."""

    def __init__(self, function: Function) -> None:
        self._function = function
        self._down, self._up = copy_function(function), copy_function(function)
        results = [[n.result for n in each.nodes() if n.result] for each in (self._up, self._down)]
        self._going_down: dict[Value, Value] = dict(zip(*results, strict=True))
        """For each variable of the second copy, that of the first."""
        self._bottom, self._call, _ = _cut_at_call(self._down)
        _, call, self._resume = _cut_at_call(self._up)
        self._result = call.result
        needed = [
            each for each in liveness(self._up).live_in[self._resume] if each is not call.result
        ]
        self._later = reached_from(self._resume)

        offsets = find_offsets(reverse_postorder(self._down), function.parameters)
        arguments = zip(function.parameters, self._call.operands, strict=True)
        strides = {each: stride(offsets, each, [argument]) for each, argument in arguments}
        self.walks = [each for each, amount in strides.items() if amount and each.type.is_list]
        self._strides = {
            each: amount for each, amount in strides.items() if amount and each.type is Type.INT
        }
        self._saved = [v for v in needed if strides.get(v) != 0 and v not in self._strides]
        self.is_possible = len(self._saved) <= min(MAX_SAVED, len(self.walks)) and all(
            each.type.is_number or self._only_its_head_is_used(each) for each in self._saved
        )

    def _only_its_head_is_used(self, variable: Variable) -> bool:
        later = set(self._later)
        for block in self._later:
            for phi in block.phis:
                if any(v is variable for source, v in phi.incoming.items() if source in later):
                    return False
            uses = [i.op for i in block.instructions if variable in i.operands]
            if variable in block.terminator.operands or not {Op.HEAD, Op.CHECK_LIST}.issuperset(
                uses
            ):
                return False
        return variable in self.walks

    def rewrite(self, module: Module) -> None:
        function, span = self._function, self._call.span
        self._stacks = {
            each: Variable((each.type.as_list if each.type.is_number else each.type), "saved")
            for each in self._saved
        }
        self._levels, self._depth = Variable(Type.INT, "levels"), Variable(Type.INT, "depth")
        self._value, self._top = Variable(function.result, "result"), Block("up")
        original = copy_function(function)
        function.blocks = []
        self._code = code = Builder(function)
        if self._saved:
            self._leave_short_lists_to(original, module)
        for variable in (self._levels, self._depth, *self._stacks.values()):
            code.assign(variable, zero(variable.type), span)
        code.jump(self._down.entry, span)
        function.blocks += self._down.blocks
        self._go_down()
        self._come_up()
        for block in self._down.blocks + self._later:
            if isinstance(end := block.terminator, Return):
                block.instructions.append(Instruction(Op.COPY, self._value, [end.value], end.span))
                block.terminator = Jump(self._top, end.span)
        remove_unreachable(function)
        change_positions(function.blocks, looped)
        construct_ssa(function)
        propagate_copies_in(function)
        clean_blocks_in(function)

    def _leave_short_lists_to(self, original: Function, module: Module) -> None:
        code, span, least = self._code, self._call.span, integer(MIN_LENGTH)
        name = f"{original.name}.short"
        for call in own_calls(original):
            call.callee = name
        original.name, module.functions[name] = name, original
        original.parameters = [Variable(old.type, old.name) for old in original.parameters]
        original.substitute(dict(zip(self._function.parameters, original.parameters, strict=True)))
        length = code.compute(Op.REACH, Type.INT, self.walks[0], least, span=span)
        short, long = Block("short"), Block("long")
        code.branch(code.compute(Op.LT, Type.INT, length, least, span=span), short, long, span)
        code.start(short)
        arguments = self._function.parameters
        code.return_(
            code.compute(Op.CALL, original.result, *arguments, span=span, callee=name), span
        )
        code.start(long)

    def _update(self, variable: Variable, op: Op, *operands: Value) -> None:
        self._code.block.instructions.append(
            Instruction(op, variable, [*operands], self._call.span)
        )

    def _go_down(self) -> None:
        code, span = self._code, self._call.span
        code.block = self._bottom
        for variable, stack in self._stacks.items():
            value = self._going_down.get(variable, variable)
            if variable.type.is_list:
                value = code.compute(Op.HEAD, variable.type.element, value, span=span)
            self._update(stack, Op.CONS, value, stack)
        self._update(self._levels, Op.ADD, self._levels, integer(1))
        if not self.walks:
            self._update(self._depth, Op.DESCEND, self._depth)
        arguments = [code.compute(Op.COPY, v.type, v, span=span) for v in self._call.operands]
        for parameter, argument in zip(self._function.parameters, arguments, strict=True):
            code.assign(parameter, argument, span)
        code.jump(self._down.entry, span)

    def _come_up(self) -> None:
        code, span = self._code, self._call.span
        restore, done = Block("restore"), Block("done")
        code.start(self._top)
        code.branch(next(iter(self._stacks.values()), self._levels), restore, done, span)
        code.start(restore)
        self._update(self._levels, Op.SUB, self._levels, integer(1))
        for parameter, amount in self._strides.items():
            self._update(parameter, Op.SUB, parameter, integer(amount))
        restored: dict[Variable, Value] = {self._result: self._value} if self._result else {}
        for variable, stack in self._stacks.items():
            restored[variable] = code.compute(Op.HEAD, stack.type.element, stack, span=span)
            self._update(stack, Op.TAIL, stack)
        code.jump(self._resume, span)
        later, lists = set(self._later), {each for each in self._saved if each.type.is_list}
        for block in self._later:
            for phi in block.phis:
                phi.incoming = {source: v for source, v in phi.incoming.items() if source in later}
            on_saved = [i for i in block.instructions if lists.intersection(i.operands)]
            block.instructions = [i for i in block.instructions if i.result or i not in on_saved]
            for head in on_saved:
                head.op = Op.COPY
            for node in block.nodes():
                node.substitute(restored)
        self._function.blocks += [block for block in self._up.blocks if block in later]
        code.start(done)
        code.return_(self._value, span)
