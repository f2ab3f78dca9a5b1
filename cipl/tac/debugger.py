"""The debugger of `cipl-tac --interactive`.

Its commands come from a stream of their own and its answers go to another, so the program keeps
its input and output. When the commands end, the program runs on to its end.
"""

from __future__ import annotations

import cmd
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Final

from cipl.tac.machine.run import run_stepwise
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Exit, Stop
from cipl.tac.syntax import LineParser, Mistake
from cipl.tac.tokens import TOKEN
from cipl.tac.values import ALL_BITS, STACK_BASE, Value, bits_of, kind_of, shown

_MOST_ROWS: Final = 50
_SHORT_NAMES: Final = {
    "b": "break",
    "bt": "where",
    "c": "continue",
    "h": "help",
    "l": "list",
    "n": "next",
    "p": "print",
    "q": "quit",
    "s": "step",
    "t": "temporaries",
    "x": "memory",
}


class _Refusal(Exception):
    """A command cannot be carried out. The message says why."""


class Debugger(cmd.Cmd):
    use_rawinput = False

    def __init__(
        self, stepper: Stepper, step: Callable[[Stepper], None], commands: IO[str], answers: IO[str]
    ) -> None:
        super().__init__(stdin=commands, stdout=answers)
        self.interactive = commands.isatty()
        self.prompt = "(tac) " if self.interactive else ""
        self.stepper = stepper
        self.step = step
        self.machine = stepper.machine
        self.program = self.machine.program
        self.breakpoints: set[int] = set()
        self.fault: Stop | None = None
        self.interrupted = False
        self.idle_since = time.monotonic()
        self.parser = LineParser("utf-8")
        self.parser.meanings |= {**self.program.variables, **self.program.labels}

    def run(self) -> None:
        if self.stepper.running:
            self._say(self._line(self.machine.position))
            self.cmdloop()
        if self.fault:
            raise self.fault
        self._resume_clock()
        run_stepwise(self.stepper, self.step)

    def onecmd(self, line: str) -> bool:
        name, _, argument = line.strip().partition(" ")
        if name == "EOF":
            return True
        try:
            super().onecmd(f"{_SHORT_NAMES.get(name, name)} {argument}")
        except _Refusal as refusal:
            self._say(str(refusal))
        return not self.stepper.running

    def emptyline(self) -> bool:
        """On a terminal, an empty line repeats the last command."""
        return self.interactive and super().emptyline()

    def default(self, line: str) -> None:
        raise _Refusal(f"there is no command {line.split()[0]!r}: try `help`")

    def do_help(self, arg: str) -> None:
        """help                 list the commands"""
        short = {name: letters for letters, name in _SHORT_NAMES.items()}
        for method in sorted(name for name in dir(self) if name.startswith("do_")):
            self._say(f"{short.get(method[3:], ''):>2}  {getattr(self, method).__doc__}")

    def do_break(self, place: str) -> None:
        """break [LINE|LABEL]   stop before an instruction; alone, list the breakpoints"""
        positions = [self._position(place)] if place else sorted(self.breakpoints)
        self.breakpoints.update(positions)
        self._rows([f"breakpoint at {self._line(at)}" for at in positions], "no breakpoints")

    def do_delete(self, place: str) -> None:
        """delete [LINE|LABEL]  remove a breakpoint; alone, all of them"""
        if place and self._position(place) not in self.breakpoints:
            raise _Refusal(f"there is no breakpoint at {place}")
        self.breakpoints -= {self._position(place)} if place else self.breakpoints

    def do_step(self, count: str) -> None:
        """step [COUNT]         execute one instruction, or so many"""
        last = self.machine.steps + _count(count, 1)
        self._run_until(lambda: self.machine.steps >= last)

    def do_next(self, _: str) -> None:
        """next                 execute one instruction, and all of a call"""
        depth = len(self.machine.frames)
        self._run_until(lambda: len(self.machine.frames) <= depth)

    def do_finish(self, _: str) -> None:
        """finish               run until this call returns"""
        depth = len(self.machine.frames)
        self._run_until(lambda: len(self.machine.frames) < depth)

    def do_continue(self, _: str) -> None:
        """continue             run to the next breakpoint"""
        self._run_until(lambda: False)

    def do_quit(self, _: str) -> None:
        """quit                 end the program"""
        raise self.fault or Exit

    def do_print(self, operand: str) -> None:
        """print OPERAND        show anything that `mov` can read: $0, #1, name, &name, $0[2]"""
        self._say(_cell(operand, self._evaluate(operand)))

    def do_temporaries(self, _: str) -> None:
        """temporaries          show those that this call has set"""
        temporaries = sorted(self.machine.frames[-1].temporaries.items())
        self._rows([_cell(f"${at}", value) for at, value in temporaries], "no temporaries")

    def do_symbols(self, _: str) -> None:
        """symbols              show the table"""
        rows = []
        for name, address, _kind, length, _initial in self.program.variables.values():
            cells = self.machine.memory.table[address : address + min(length or 1, _MOST_ROWS)]
            values = ", ".join([*map(shown, cells), *["..."] * (length > _MOST_ROWS)])
            row = f"{name}[{length}] = {{{values}}}" if length else _cell(name, cells[0])
            rows.append(f"{address:#08x}  {row}")
        self._rows(rows, "no symbols")

    def do_stack(self, _: str) -> None:
        """stack                show the top of the stack; this call's cells have their #n"""
        stack, start = self.machine.memory.stack, self.machine.frames[-1].start
        rows = [
            f"{STACK_BASE + at:#08x}  " + _cell(f"#{at - start}" if at >= start else "", stack[at])
            for at in range(len(stack))[::-1][:_MOST_ROWS]
        ]
        self._rows(rows, "the stack is empty")

    def do_memory(self, arguments: str) -> None:
        """memory [ADDRESS [N]] show N cells from an operand's address; alone, the heap's blocks"""
        memory = self.machine.memory
        if not arguments:
            latest = memory.heap.blocks()[-_MOST_ROWS:]
            rows = [f"{block.base:#08x}  {len(block)} cells" for block in latest]
            self._rows(rows, "the heap is empty")
            return
        operand, _, count = arguments.partition(" ")
        start = self._evaluate(operand)
        whole = min(len(start), _MOST_ROWS) if isinstance(start, list) and len(start) else 1
        for offset in range(_count(count.strip(), whole)):
            number = bits_of(start) + offset & ALL_BITS
            if (cell := memory.cell(number)) is None:
                raise _Refusal(f"there is no cell at {number:#08x}")
            self._say(_cell(f"{number:#08x}", cell[0]))

    def do_where(self, _: str) -> None:
        """where                show the calls in progress, innermost first"""
        self._say(self._line(self.machine.position))
        for frame in islice(reversed(self.machine.frames), _MOST_ROWS):
            if frame.caller >= 0:
                self._say(f"called from {self._line(frame.caller)}")

    def do_list(self, place: str) -> None:
        """list [LINE|LABEL]    show the source around a place, or around the next instruction"""
        instructions, lines = self.program.instructions, self.program.source.lines
        middle = instructions[self._position(place) if place else self.machine.position].line
        for number in range(max(1, middle - 5), min(len(lines), middle + 5) + 1):
            mark = "->" if number == instructions[self.machine.position].line else ""
            self._say(f"{mark:2}{number:>5}  {lines[number - 1]}".rstrip())

    def _run_until(self, is_there: Callable[[], bool]) -> None:
        if self.fault:
            raise self.fault
        self._resume_clock()
        try:
            with self._pausing_on_ctrl_c():
                self.step(self.stepper)
                while self.stepper.running and not (self.interrupted or is_there()):
                    if self.machine.position in self.breakpoints:
                        break
                    self.step(self.stepper)
        except Stop as stop:
            self.fault = stop  # It is reported on leaving. Until then, its state can be examined.
        self.idle_since = time.monotonic()
        self.machine.flush()
        if self.fault:
            self._say(f"fault: {_message(self.fault)}")
        if self.stepper.running:
            self._say(self._line(self.machine.position))

    @contextmanager
    def _pausing_on_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C pauses between two instructions. A second one, as in a wait for input, quits."""

        def interrupt(*_: object) -> None:
            if self.interrupted or not self.interactive:
                raise KeyboardInterrupt
            self.interrupted = True

        self.interrupted = False
        previous = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def _resume_clock(self) -> None:
        """Time spent at the prompt is not the program's."""
        if self.machine.watch.deadline is not None:
            self.machine.watch.deadline += time.monotonic() - self.idle_since

    def _position(self, place: str) -> int:
        instructions = self.program.instructions
        if place in self.program.labels:
            position = self.program.labels[place].position
        elif place.isascii() and place.isdigit():
            line = _count(place, 1)
            position = sum(instruction.line < line for instruction in instructions)
        else:
            raise _Refusal(f"{place!r} is neither a line number nor a label")
        if position == len(instructions):
            raise _Refusal(f"no instruction follows {place}")
        return position

    def _evaluate(self, text: str) -> Value:
        self.parser.start(["mov", "$0", ",", *TOKEN.findall(text)], 0)
        # Looking must not use up, or cause, the warning of the next instruction.
        warned, self.machine.warned = self.machine.warned, {self.machine.position}
        try:
            return self.stepper.value(self.parser.instruction()[2][0])
        except Mistake as mistake:
            raise _Refusal(mistake.problem.message.format(**mistake.blanks)) from None
        except Stop as stop:
            raise _Refusal(_message(stop)) from None
        finally:
            self.machine.warned = warned

    def _line(self, position: int) -> str:
        return f"line {self.program.instructions[position].line}: {self.program.text(position)}"

    def _rows(self, rows: list[str], otherwise: str) -> None:
        for row in rows or [otherwise]:
            self._say(row)

    def _say(self, text: str) -> None:
        print(text, file=self.stdout, flush=True)


def _message(stop: Stop) -> str:
    return stop.reason.message.format(**stop.blanks)


def _cell(name: str, value: Value) -> str:
    return f"{name} = {shown(value)} ({kind_of(value).word})".removeprefix(" = ")


def _count(text: str, default: int) -> int:
    if not text:
        return default
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text)):
        raise _Refusal(f"{text!r} is not a positive whole number")
    return int(text)
