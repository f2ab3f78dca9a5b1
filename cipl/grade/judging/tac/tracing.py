"""Run TAC a step at a time, and remember which instruction made each value."""

from __future__ import annotations

import io
from collections import deque
from collections.abc import Hashable
from itertools import islice
from typing import NamedTuple

from cipl.base.limits import Limits
from cipl.tac.listing import Listing
from cipl.tac.machine.run import supervise
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.program import (
    Element,
    Instruction,
    Opcode,
    Operand,
    Parameter,
    Program,
    Temporary,
    Variable,
)
from cipl.tac.values import STACK_BASE, Value, bits_of, to_int

MAX_STEPS = 500_000
"""Each step takes microseconds and is kept, so a longer run is explained without its steps."""
_KEPT_PRINTS = 256
"""A string is printed a character at a time, and the print that matters may be its first."""
_KEPT_CALLS = 1000
_NEAR_BRANCH = 3
"""A constant that is stored this soon after a branch is the branch's result, as in `a && b`."""


class Step(NamedTuple):
    """One execution of an instruction."""

    number: int
    position: int
    inputs: tuple[Step, ...]
    """The steps that made its operands."""
    result: Value | None = None
    jumped: bool | None = None
    """For a conditional branch."""

    def origins(self, most: int) -> list[Step]:
        """This step and the nearest of those that led to it, in the order in which they ran.

        Of a loop, two iterations are enough to show what it does.
        """
        found, waiting = dict[int, Step](), deque([self])
        while waiting and len(found) < most:
            step = waiting.popleft()
            repeats = sum(each.position == step.position for each in found.values())
            if step.number not in found and repeats < 2:
                found[step.number] = step
                waiting += step.inputs
        return [found[number] for number in sorted(found)]


class Print(NamedTuple):
    start: int
    end: int
    """Offsets in the output."""
    step: Step
    callers: list[int]
    """The position of each call in progress, innermost first."""


class Trace:
    """A run up to the print that passes an offset in the output, or else to its end."""

    def __init__(
        self, program: Program, input: bytes, offset: int, limits: Limits, listing: Listing | None
    ) -> None:
        self._offset = offset
        self._output = io.BytesIO()
        self._makers: dict[Hashable, Step] = {}
        self._prints: deque[Print] = deque(maxlen=_KEPT_PRINTS)
        self.last: Step | None = None
        """After a fault, the instruction that could not be executed."""
        self.last_branch: Step | None = None
        self.is_cut_short = False
        machine = Machine(program, io.BytesIO(input), self._output, limits, listing=listing, seed=0)
        supervise(machine, self._drive, False)

    def print_at(self, offset: int) -> Print | None:
        return next((each for each in self._prints if each.start <= offset < each.end), None)

    def _drive(self, stepper: Stepper) -> None:
        while stepper.running and self._output.tell() <= self._offset:
            if stepper.machine.steps >= MAX_STEPS:
                self.is_cut_short = True
                return
            self._step(stepper)

    def _step(self, stepper: Stepper) -> None:
        machine = stepper.machine
        position, start, height = machine.position, self._output.tell(), len(stepper.stack)
        instruction = stepper.instructions[position]
        # Should it fault, an address is as likely to be at fault as a value.
        self.last = Step(machine.steps, position, self._made(stepper, instruction.operands()))
        inputs = self._inputs(stepper, instruction)
        target = instruction.target and _cell(stepper, instruction.target)
        stepper.stored = None
        stepper.step()
        step = self.last = self.last._replace(inputs=inputs, result=stepper.stored)
        opcode = instruction.opcode
        if target is not None:
            self._makers[target] = step
        elif opcode in (Opcode.BRZ, Opcode.BRNZ):
            self.last = self.last_branch = step._replace(jumped=machine.position != position + 1)
        elif len(stepper.stack) > height or (opcode is Opcode.RETURN and instruction.sources):
            self._makers[STACK_BASE + len(stepper.stack) - 1] = step
        elif (end := self._output.tell()) > start:
            frames = islice(reversed(machine.frames), min(len(machine.frames) - 1, _KEPT_CALLS))
            self._prints.append(Print(start, end, step, [frame.caller for frame in frames]))

    def _inputs(self, stepper: Stepper, instruction: Instruction) -> tuple[Step, ...]:
        if instruction.opcode is Opcode.POP:
            top = self._makers.get(STACK_BASE + len(stepper.stack) - 1)
            return (top,) if top else ()
        inputs, branch = self._made(stepper, list(instruction.sources)), self.last_branch
        if not inputs and branch and stepper.machine.steps - branch.number <= _NEAR_BRANCH:
            return (branch,)
        return inputs

    def _made(self, stepper: Stepper, operands: list[Operand]) -> tuple[Step, ...]:
        makers = (self._makers.get(_cell(stepper, operand)) for operand in operands)
        return tuple(maker for maker in makers if maker)


def _cell(stepper: Stepper, operand: Operand) -> Hashable:
    """What holds an operand's value: an address, or a frame's temporary. None for a constant."""
    frame = stepper.machine.frames[-1]
    if isinstance(operand, Temporary):
        return frame, operand.number
    if isinstance(operand, Variable):
        return operand.address
    if isinstance(operand, Parameter):
        return STACK_BASE + frame.start + operand.number
    if isinstance(operand, Element) and not stepper.machine.listing:
        offset = 0 if operand.offset is None else to_int(stepper.value(operand.offset))
        return bits_of(stepper.value(operand.base)) + offset
    return None
