"""Execute one instruction at a time.

Every run starts here, since code that runs once is not worth translating. The debugger and the
trace never leave.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from cipl.base.faults import Fault
from cipl.tac.machine.arithmetic import CASTS, GENERAL, INTEGER
from cipl.tac.machine.state import Frame, Machine
from cipl.tac.machine.stops import Stop
from cipl.tac.machine.watch import POLL_PERIOD
from cipl.tac.problems import Problem
from cipl.tac.program import (
    TEMPORARIES,
    AddressOf,
    Constant,
    Element,
    Instruction,
    Label,
    Opcode,
    Operand,
    Parameter,
    Place,
    Register,
    Temporary,
    Variable,
)
from cipl.tac.values import STACK_BASE, Value, printed, to_int

_ALIASES = {TEMPORARIES: Register.STACK, TEMPORARIES + 1: Register.FRAME}


class Stepper:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.memory = machine.memory
        self.frames = machine.frames
        self.stack = machine.memory.stack
        self.instructions = machine.program.instructions
        self.next = 0
        """Where to go on. The machine's position stays put until the instruction has succeeded."""
        self.stored: Value | None = None
        """The value that the latest store left in its target."""
        self.actions: dict[Opcode, Callable[[Instruction], None]] = {
            **dict.fromkeys([*GENERAL, *INTEGER, *CASTS], self._compute),
            **dict.fromkeys([Opcode.SCANC, Opcode.SCANI, Opcode.SCANF, Opcode.RAND], self._scan),
            Opcode.MOV: self._move,
            Opcode.PUSH: self._push,
            Opcode.PARAM: self._push,
            Opcode.POP: self._pop,
            Opcode.MEMA: self._allocate,
            Opcode.MEMF: self._free,
            Opcode.BRZ: partial(self._branch, False),
            Opcode.BRNZ: partial(self._branch, True),
            Opcode.JUMP: self._jump,
            Opcode.CALL: self._call,
            Opcode.RETURN: self._return,
            Opcode.PRINT: self._print,
            Opcode.PRINTLN: self._print,
            Opcode.NOP: lambda instruction: None,
        }

    @property
    def running(self) -> bool:
        return self.machine.position < len(self.instructions)

    def step(self) -> None:
        machine = self.machine
        position = machine.position
        if machine.steps == machine.limits.steps:
            raise Stop(Fault.STEP_LIMIT, limit=machine.steps)
        if not machine.steps % POLL_PERIOD:
            machine.watch.poll_depth(len(machine.frames))
        machine.steps += 1
        if tally := machine.tally:
            tally[position] += 1
            tally[position + 1] -= 1
        if position in machine.endings:
            machine.end(position, *map(self.value, machine.endings[position].operands))
        instruction = self.instructions[position]
        self.next = position + 1
        self.actions[instruction.opcode](instruction)
        machine.position = self.next

    def value(self, operand: Operand) -> Value:
        # The common forms come first, as a class pattern is slow.
        if type(operand) is Temporary and (number := operand.number) < TEMPORARIES:
            return self.frames[-1].temporaries.get(number, 0)
        if type(operand) is Constant:
            return operand.value
        if type(operand) is Variable:
            return self.memory.table[operand.address]
        if type(operand) is Element:
            index = 0 if operand.offset is None else self.value(operand.offset)
            return self.memory.load(self.machine.position, self.value(operand.base), index)
        if type(operand) is Parameter:
            return self.stack[self._slot(operand.number)]
        machine, memory, frame = self.machine, self.memory, self.frames[-1]
        match operand:
            case Temporary(number):
                return self.value(self._alias(number))
            case Label():
                return self._code_address(operand.position)
            case AddressOf(place):
                if isinstance(place, Variable):
                    return memory.address(place.address)
                return memory.address(STACK_BASE + self._slot(place.number))
            # As on the reference, these two count cells and lack the stack's base.
            case Register.STACK:
                return memory.address(max(len(self.stack) - 1, 0))
            case Register.FRAME:
                return memory.address(frame.start)
            case Register.COUNTER:
                return self._code_address(machine.position)
        return memory.address(0) if frame.caller < 0 else self._code_address(frame.caller + 1)

    def _code_address(self, position: int) -> Value:
        return self.memory.address(self.machine.program.table_size + position)

    def _alias(self, number: int) -> Register:
        if number not in _ALIASES:
            raise Stop(Problem.NO_SUCH_TEMPORARY, number=number)
        return _ALIASES[number]

    def _slot(self, number: int) -> int:
        slot = self.frames[-1].start + number
        if slot >= len(self.stack):
            raise Stop(Problem.NO_SUCH_PARAMETER, number=number)
        return slot

    def _store(self, target: Place | None, value: Value, whole: bool = True) -> None:
        if type(target) is Temporary and (number := target.number) < TEMPORARIES:
            self.stored = self.frames[-1].temporaries[number] = value
            return
        memory, position = self.memory, self.machine.position
        if type(target) is Element:
            index = 0 if target.offset is None else self.value(target.offset)
            memory.store(position, self.value(target.base), index, value)
        elif type(target) is Variable:
            cell = target.address
            value = memory.table[cell] = memory.assign(position, memory.table[cell], value, whole)
        elif type(target) is Parameter:
            slot = self._slot(target.number)
            value = self.stack[slot] = memory.assign(position, self.stack[slot], value, whole)
        elif type(target) is Temporary:
            self._alias(target.number)  # What is written to a special register is lost.
        self.stored = value

    def _compute(self, instruction: Instruction) -> None:
        target, sources = instruction.target, instruction.sources
        assert target is not None
        machine, value = self.machine, self.value
        old, first = value(target), value(sources[0])
        if len(sources) == 1:
            result = machine.arithmetic.evaluate(machine.position, old, first)
        else:
            result = machine.arithmetic.evaluate(machine.position, old, first, value(sources[1]))
        self._store(target, result)

    def _move(self, instruction: Instruction) -> None:
        self._store(instruction.target, self.value(instruction.sources[0]))

    def _scan(self, instruction: Instruction) -> None:
        self._store(instruction.target, self.machine.read(self.machine.position), whole=False)

    def _push(self, instruction: Instruction) -> None:
        self.stack.append(self.value(instruction.sources[0]))

    def _pop(self, instruction: Instruction) -> None:
        if not self.stack:
            raise Stop(Problem.EMPTY_STACK)
        self._store(instruction.target, self.stack.pop())

    def _allocate(self, instruction: Instruction) -> None:
        size = self.value(instruction.sources[0])
        self._store(instruction.target, self.memory.allocate(self.machine.position, size))

    def _free(self, instruction: Instruction) -> None:
        self.memory.free(self.machine.position, self.value(instruction.sources[0]))

    def _print(self, instruction: Instruction) -> None:
        machine = self.machine
        for source in instruction.sources:
            machine.write(printed(self.value(source), signed_nan=not machine.listing))
        if instruction.opcode is Opcode.PRINTLN:
            machine.write(b"\n")

    def _jump(self, instruction: Instruction) -> None:
        self.next = self._destination(instruction.sources[0])

    def _branch(self, taken_when: bool, instruction: Instruction) -> None:
        destination, condition = instruction.sources
        if not isinstance(destination, Label):
            self.memory.check_address(self.machine.position, self.value(destination))
        if bool(self.value(condition)) is taken_when:
            self.next = self._destination(destination)

    def _destination(self, operand: Operand) -> int:
        if isinstance(operand, Label):
            return operand.position
        return self.machine.locate(self.machine.position, self.value(operand))

    def _call(self, instruction: Instruction) -> None:
        self.next = self._destination(instruction.sources[0])
        count = to_int(self.value(instruction.sources[1]))
        if count > len(self.stack):
            raise Stop(Problem.MISSING_ARGUMENTS, count=count)
        self.frames.append(Frame(self.machine.position, len(self.stack) - count))

    def _return(self, instruction: Instruction) -> None:
        if len(self.frames) == 1:
            self.machine.return_from_root(self.machine.position)
        results = list(map(self.value, instruction.sources))
        frame = self.frames.pop()
        del self.stack[frame.start :]
        self.stack += results
        self.next = frame.caller + 1
