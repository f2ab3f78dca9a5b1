"""Everything that one run of a program has. The stepper and translated code both work on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO, NoReturn

from cipl.base.diagnostics import Diagnostic
from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.tac.endings import find_endings
from cipl.tac.listing import Listing
from cipl.tac.machine.arithmetic import Arithmetic
from cipl.tac.machine.input import ReferenceInput, StrictInput
from cipl.tac.machine.memory import Memory
from cipl.tac.machine.output import open_output, recorded
from cipl.tac.machine.stops import CompilerBug, Exit, Stop
from cipl.tac.machine.watch import Watch
from cipl.tac.problems import Problem
from cipl.tac.program import Constant, Element, Opcode, Program
from cipl.tac.values import INT_MAX, Value, bits_of, to_int

if TYPE_CHECKING:
    from random import Random


class Frame:
    """One call in progress."""

    __slots__ = ("caller", "start", "temporaries")

    def __init__(self, caller: int, start: int) -> None:
        self.caller = caller
        """The position of the `call`, or -1 in the root frame."""
        self.start = start
        """Where on the stack `#0` is."""
        self.temporaries: dict[int, Value] = {}


class Machine:
    def __init__(
        self,
        program: Program,
        stdin: BinaryIO,
        stdout: BinaryIO,
        limits: Limits,
        *,
        warn: Callable[[Diagnostic], None] = lambda warning: None,
        listing: Listing | None = None,
        seed: int | None = None,
        show_addresses: bool = False,
        profile: bool = False,
        replay: Replay | None = None,
        record: Replay | None = None,
    ) -> None:
        """The run starts with a `replay` of an earlier one, or makes a `record` for a later one."""
        replay = replay or Replay()
        self.program = program
        self.listing = listing
        self.limits = limits
        self.seed = seed
        self.report = warn
        self.warned: set[int] = set()
        self.watch = Watch(limits, self._roots, replay.seconds_waited)
        output = open_output(stdout, limits.output, self.watch, replay.output_bytes)
        self.output = output = recorded(output, record) if record else output
        self.write, self.flush = output.write, output.flush
        self.watch.flush = output.flush_whole_characters
        self.input = (
            StrictInput(stdin, self.watch, self.flush, listing.end_of_input)
            if listing
            else ReferenceInput(stdin, self.watch, self.flush)
        )
        self.input.replay, self.input.record = replay, record
        self.memory = Memory(
            self.watch, self.warn, compiled=bool(listing), numbered=show_addresses or not listing
        )
        self.arithmetic = Arithmetic(program.instructions, self.memory)
        self.frames = [Frame(-1, 0)]
        self.position = program.start
        self.steps = 0
        self.tally = [0] * (len(program.instructions) + 1) if profile else []
        """How many more times each position has run than the one before it. So a run of
        instructions is counted with two additions, however long it is."""
        self.translated_roots: Callable[[], Iterable[object]] = tuple
        self.endings = find_endings(program, listing)

    def uncount_step(self) -> None:
        """The current instruction was begun, but has not happened."""
        self.steps -= 1
        if self.tally:
            self.tally[self.position] -= 1
            self.tally[self.position + 1] += 1

    def warn(self, position: int, problem: Problem, **blanks: str) -> None:
        if position in self.warned:
            return
        self.warned.add(position)
        instruction = self.program.instructions[position]
        warning = problem.at(instruction.span, **blanks)
        if self.listing:
            raise self.bug(position, warning.message)
        match instruction.target, instruction.sources:
            case Element(_, None), [Element(_, offset)] if offset is not None:
                warning = warning._replace(hint="the reference reads `*d, s[i]` as `*d, i[s]`")
        self.flush()
        self.report(warning)

    def bug(self, position: int, message: str) -> CompilerBug:
        line = self.program.instructions[position].line
        return CompilerBug(f"line {line} of the TAC, `{self.program.text(position)}`: {message}")

    def locate(self, position: int, address: Value) -> int:
        """Where the computed jump or call at a position leads."""
        instructions = self.program.instructions
        self.memory.check_address(position, address)
        destination = bits_of(address) - self.program.table_size
        # One past the end is the address of a label there, and what a final `call` returns to.
        last = len(instructions) - isinstance(instructions[position].sources[0], Constant)
        if not 0 <= destination <= last:
            raise Stop(Problem.BAD_JUMP, address=bits_of(address))
        return destination

    def end(self, position: int, *values: Value) -> NoReturn:
        """Reach a trap or an exit, whose operands have these values."""
        if trap := self.endings[position].trap:
            raise Stop(trap.fault, **dict(zip(trap.blanks, map(to_int, values), strict=True)))
        raise Exit(to_int(values[0]) & 255)

    def return_from_root(self, position: int) -> NoReturn:
        self.warn(position, Problem.RETURN_TO_NOWHERE)
        raise Exit

    def read(self, position: int) -> Value:
        """What the `scanc`, `scani`, `scanf` or `rand` at a position gives."""
        instruction = self.program.instructions[position]
        match instruction.opcode:
            case Opcode.SCANI:
                if self.listing and instruction.line in self.listing.line_reads:
                    assert isinstance(self.input, StrictInput)
                    return self.input.read_line(self.listing.line_reads[instruction.line])
                return self.input.read_int()
            case Opcode.SCANF:
                return self.input.read_float()
            case Opcode.SCANC:
                return self.input.read_char()
        return self._random.randrange(INT_MAX)

    @cached_property
    def _random(self) -> Random:
        from random import Random

        return Random(self.seed)

    def _roots(self) -> Iterator[object]:
        yield from (self.memory.table, self.memory.stack, self.frames)
        yield from self.memory.heap.pinned.values()
        for frame in self.frames:
            yield from (frame, frame.temporaries, *frame.temporaries.values())
        yield from self.translated_roots()
