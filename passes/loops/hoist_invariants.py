"""Compute once, before a loop, what is the same in every iteration of it.

    loop: %n = call @length, %l                 %n = call @length, %l
          branch (lt %i, %n), body, done   =>   loop: branch (lt %i, %n), body, done

Only what every entry to the loop runs at least once is moved, so nothing is run more often, unless
a fault cuts the first iteration short. Native code also moves a little arithmetic with no effect.
What may fault, may not end or needs a check moves only from the header, and only if nothing
observable stays ahead of it: it then runs just when the first iteration would have run it.
A new list moves only if the loop needs little other memory while that list stays alive.
"""

from __future__ import annotations

from collections import Counter

from cipl.ir.analyses.def_use import count_uses, find_homes
from cipl.ir.analyses.effects import Effects, joined
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.cfg import lay_out
from cipl.ir.editing.copying import copy_instruction, size
from cipl.ir.model import Block, Function, Instruction, Module
from cipl.ir.operations import Effect, Op
from cipl.ir.types import Type, Value, Variable
from cipl.passes.remarks import Topic, remark
from cipl.passes.tac_costs import computed_in_place, folds_into_operand
from cipl.passes.target import Target

_EXPRESSIONS = frozenset({Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.REM, Op.CALL, Op.TRANSFORM})
MAX_SPECULATED = 32
"""Instructions, for one loop. They are wasted whenever the loop would not have run them."""


def hoist_invariants(module: Module, target: Target) -> bool:
    looping = list(filter(loops_of, module.functions.values()))
    if not looping:
        return False
    effects = Effects(module)
    return sum(_Hoister(module, function, effects, target).run() for function in looping) > 0


class _Hoister:
    def __init__(
        self, module: Module, function: Function, effects: Effects, target: Target
    ) -> None:
        self._module = module
        self._function = function
        self._effects = effects
        self._is_tac = target is Target.TAC
        self._in_place = computed_in_place(function) if self._is_tac else set()
        self._homes = find_homes(function.blocks)
        self._uses = count_uses(function.blocks)

    def run(self) -> bool:
        changed = False
        added = {}
        always_run = {loop: self._always_run(loop) for loop in loops_of(self._function)}
        for loop, blocks in always_run.items():
            if not (hoisted := self._affordable_invariants(loop, blocks)):
                continue
            changed = True
            _report(self._module, hoisted)
            preheader = loop.preheader()
            preheader.instructions += hoisted
            home = preheader
            if preheader not in loop.dominators.rank:
                # The outer loops do not know the new block, but they hold this loop's header.
                added[loop.header] = [preheader]
                home = loop.header
            self._homes |= {node.result: home for node in hoisted if node.result}
        lay_out(self._function, before=added)
        return changed

    def _always_run(self, loop: Loop) -> list[Block]:
        return loop.on_every_way_to(loop.latches + [block for block, _ in loop.exits()])

    def _is_harmless(self, instruction: Instruction) -> bool:
        """Whether native code may run it although the loop might not have: it has no effect, and
        its time does not grow with a list or a string."""
        summary = self._effects.of(instruction)
        return (
            instruction.result is not None
            and instruction.result.type.is_number
            and summary.effects in (Effect.NONE, Effect.READS_GLOBAL)
            and instruction.op not in (Op.WALK, Op.REACH)
            and all(each.type is not Type.STRING for each in instruction.operands)
            and not self._effects.allocates(instruction)
            and not any(map(self._effects.graph.callees.get, instruction.callees))
        )

    def _size(self, instruction: Instruction) -> int:
        return size(self._module.functions[instruction.callee]) if instruction.callee else 1

    def _affordable_invariants(self, loop: Loop, blocks: list[Block]) -> list[Instruction]:
        before = {block: block.instructions for block in loop.blocks}
        hoisted = self._take_invariants(loop, blocks, takes_new_memory=True)
        if self._is_tac or not self._would_hold_too_much(loop, hoisted):
            return hoisted
        for block, instructions in before.items():
            block.instructions = instructions
        return self._take_invariants(loop, blocks, takes_new_memory=False)

    def _would_hold_too_much(self, loop: Loop, hoisted: list[Instruction]) -> bool:
        """One new list may live through a loop, if the calls that stay there allocate nothing."""
        effects = self._effects
        if not any(map(effects.gives_new, hoisted)):
            return False
        moved_uses = Counter(value for each in hoisted for value in each.operands)
        results = (each.result for each in hoisted if each.result)
        held = sum(self._uses[v] > moved_uses[v] for v in results if not v.type.is_number)
        staying = [i for block in loop.blocks for i in block.instructions]
        return held > 1 or (held == 1 and any(i.callees and effects.allocates(i) for i in staying))

    def _take_invariants(
        self, loop: Loop, blocks: list[Block], *, takes_new_memory: bool
    ) -> list[Instruction]:
        effects = self._effects
        written = joined(effects.of(i) for block in loop.blocks for i in block.instructions).writes
        hoisted: list[Instruction] = []
        room = MAX_SPECULATED
        invariant: set[Value | None] = set()
        staying: dict[Value | None, Instruction] = {}
        """Invariant but free where they are. A user that moves takes a copy along."""

        def is_invariant(value: Value) -> bool:
            return value in invariant or self._homes.get(value) not in loop.blocks

        for block in blocks if self._is_tac else loop.blocks:
            is_first, is_sure = block is loop.header, block in blocks
            kept = []
            for instruction in block.instructions:
                summary = effects.of(instruction)
                if (
                    all(map(is_invariant, instruction.operands))
                    and (
                        is_sure
                        or (self._is_harmless(instruction) and self._size(instruction) <= room)
                    )
                    and summary.is_repeatable
                    and not summary.reads & written
                    and (takes_new_memory or not effects.gives_new(instruction))
                    and (
                        is_first or not (summary.is_observable or Effect.GUARDED in summary.effects)
                    )
                    and (instruction.result not in self._in_place or instruction.callees)
                ):
                    if not (self._is_tac and folds_into_operand(instruction)):
                        invariant.add(instruction.result)
                        room -= 0 if is_sure else self._size(instruction)
                        hoisted += [*_own_copies(instruction, staying), instruction]
                        continue
                    if not instruction.operands:
                        invariant.add(instruction.result)
                        staying[instruction.result] = instruction
                kept.append(instruction)
                is_first &= not summary.is_observable
            block.instructions = kept
        return hoisted


def _report(module: Module, hoisted: list[Instruction]) -> None:
    """Each whole expression once. Loads and tests of lists are too slight to mention."""
    parts = {value for each in hoisted if each.op in _EXPRESSIONS for value in each.operands}
    for each in hoisted:
        if each.op in _EXPRESSIONS and each.result not in parts:
            what = f"the call of `{each.callee}`" if each.callee else "this"
            remark(
                module,
                each.span,
                Topic.HOISTING,
                f"hoisted: {what} is computed once, before the loop",
            )


def _own_copies(user: Instruction, staying: dict[Value | None, Instruction]) -> list[Instruction]:
    copies = []
    for place, operand in enumerate(user.operands):
        if operand in staying:
            copies.append(copy_instruction(staying[operand]))
            copies[-1].result = user.operands[place] = Variable(operand.type)
    return copies
