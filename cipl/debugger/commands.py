"""The commands of the debugger in a terminal."""

from __future__ import annotations

import re
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Final

from cipl.base.messages import printable
from cipl.debugger.control import Control, NoInputYet
from cipl.debugger.prompt import Prompt
from cipl.debugger.records import Activation, Breakpoint, Halt, Reason, Refusal
from cipl.debugger.tac_terms import TacTerms
from cipl.debugger.terms import MOST_ROWS, Terms, count_of
from cipl.debugger.wording import Command, TacWording, Wording
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Exit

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
_LINES_AROUND: Final = 5


class Debugger:
    """A method `do_NAME` is a command. Its docstring is its help, and it gives the answer."""

    def __init__(
        self, terms: Terms, stepper: Stepper, step: Callable[[Stepper], None], prompt: Prompt
    ) -> None:
        self._terms, self._stepper, self._prompt = terms, stepper, prompt
        self._machine = stepper.machine
        self._control = Control(terms, stepper, step)
        self._wording = TacWording(terms) if isinstance(terms, TacTerms) else Wording(terms)
        self._breakpoints: dict[int, Breakpoint] = {}
        """By each of their positions, so that a new one takes the place of an old one."""
        self._level = 0
        """How many calls `up` has gone from the innermost."""
        self._commands: dict[str, Callable[[str], list[str]]] = {
            name.removeprefix("do_"): getattr(self, name)
            for name in vars(Debugger)
            if name.startswith("do_")
        }
        self._help = {name: command.__doc__ for name, command in self._commands.items()}
        for name, command in self._wording.commands().items():
            self._commands[name] = partial(self._in_selected_call, command)
            self._help[name] = command.__doc__

    def run(self) -> None:
        """Until the commands end. The program may then go on from where it is."""
        if self._stepper.running:
            self._say(self._run())
        latest, prompt = "", self._wording.prompt
        while self._stepper.running and (line := self._prompt.ask(prompt)) is not None:
            # On a terminal, an empty line repeats the last command.
            if latest := line.strip() or (latest if self._prompt.is_interactive else ""):
                self._say(self._answer(latest))
        if self._control.fault:
            raise self._control.fault
        self._control.resume_clock()

    def _answer(self, line: str) -> list[str]:
        name, *argument = line.split(maxsplit=1)
        if (command := self._commands.get(_SHORT_NAMES.get(name, name))) is None:
            return [f"there is no command {name!r}: try `help`"]
        try:
            return command("".join(argument))
        except Refusal as refusal:
            return [str(refusal)]

    def do_break(self, argument: str) -> list[str]:
        """break PLACE [if COND] stop at a line or a name; alone, list the breakpoints"""
        breakpoints = self._breakpoints
        if not argument:
            listed = dict.fromkeys(breakpoints[position] for position in sorted(breakpoints))
            return list(map(self._describe_breakpoint, listed)) or ["no breakpoints"]
        place, *condition = re.split(r"\s+if\b\s*", argument, maxsplit=1)
        added = self._terms.breakpoint(place, *condition)
        self._set_breakpoints(breakpoints | dict.fromkeys(added.location.positions, added))
        return [self._describe_breakpoint(added)]

    def _set_breakpoints(self, breakpoints: dict[int, Breakpoint]) -> None:
        self._breakpoints = breakpoints
        self._control.set_breakpoints(dict.fromkeys(breakpoints.values()))

    def _describe_breakpoint(self, breakpoint: Breakpoint) -> str:
        place = self._wording.position(breakpoint.location.positions[0])
        condition = f"  if {breakpoint.condition}" if breakpoint.condition else ""
        return f"breakpoint at {place}{condition}"

    def do_delete(self, place: str) -> list[str]:
        """delete [PLACE]        remove a breakpoint; alone, all of them"""
        breakpoints = self._breakpoints
        positions = self._terms.locate(place).positions if place else tuple(breakpoints)
        doomed = [breakpoints[position] for position in positions if position in breakpoints]
        if place and not doomed:
            raise Refusal(f"there is no breakpoint at {place}")
        self._set_breakpoints({at: each for at, each in breakpoints.items() if each not in doomed})
        return []

    def do_watch(self, text: str) -> list[str]:
        """watch [EXPRESSION]    stop when its value changes; alone, list the watches"""
        watches = self._control.watches
        if text:
            watches.add(text, self._selected())
        listed = map(watches.variable, [text] if text else watches)
        return [f"watching {self._wording.variable(each)}" for each in listed] or ["no watches"]

    def do_unwatch(self, text: str) -> list[str]:
        """unwatch [EXPRESSION]  remove a watch; alone, all of them"""
        if not text:
            self._control.watches.clear()
        elif not self._control.watches.pop(text, None):
            raise Refusal(f"there is no watch of {text}")
        return []

    def do_step(self, count: str) -> list[str]:
        """step [COUNT]          run one statement or instruction, or so many, going into calls"""
        self._control.step_in(count_of(count))
        return self._run()

    def do_next(self, count: str) -> list[str]:
        """next [COUNT]          the same, but running each call to its end"""
        self._control.step_over(count=count_of(count), call=self._selected())
        return self._run()

    def do_finish(self, _: str) -> list[str]:
        """finish                run until this call returns"""
        self._control.step_out(self._selected())
        return self._run()

    def do_continue(self, _: str) -> list[str]:
        """continue              run to the next breakpoint, change, warning or fault"""
        self._control.resume()
        return self._run()

    def do_print(self, text: str) -> list[str]:
        """print EXPRESSION      show its value"""
        return [self._wording.variable(self._terms.evaluate(text, self._selected()))]

    def do_locals(self, _: str) -> list[str]:
        """locals                show the variables of this call"""
        return self._wording.locals(self._selected())

    def do_globals(self, _: str) -> list[str]:
        """globals               show the global variables"""
        return self._wording.globals()

    def do_where(self, _: str) -> list[str]:
        """where                 show the calls in progress, innermost first"""
        rows = [
            "called from " * bool(level)
            + self._wording.call(call)
            + "  <- selected" * (0 < level == self._level)
            for level, call in enumerate(islice(self._terms.activations(), MOST_ROWS))
        ]
        more = self._terms.count_activations() - len(rows)
        return [*rows, f"... and {more:,} more calls"] if more else rows

    def do_up(self, count: str) -> list[str]:
        """up [COUNT]            look at the call that made this one"""
        wanted = self._level + count_of(count)
        level = sum(1 for _ in islice(self._terms.activations(), wanted + 1)) - 1
        if level <= self._level:
            raise Refusal("this is the outermost call")
        self._level = level
        return [self._wording.call(self._selected())]

    def do_down(self, count: str) -> list[str]:
        """down [COUNT]          look at the call that this one made"""
        if not self._level:
            raise Refusal("this is the innermost call")
        self._level = max(self._level - count_of(count), 0)
        return [self._wording.call(self._selected())]

    def do_list(self, place: str) -> list[str]:
        """list [PLACE]          show the lines around a place, or around this call's own"""
        terms, lines = self._terms, self._terms.source.text.removesuffix("\n").split("\n")
        here = terms.line(self._selected().position)
        if place.isascii() and place.isdigit():
            middle = min(count_of(place), len(lines))
        else:
            middle = terms.line(terms.locate(place).positions[0]) if place else here
        numbers = range(max(1, middle - _LINES_AROUND), min(len(lines), middle + _LINES_AROUND) + 1)
        return [f"{'->' * (at == here):2}{at:>5}  {lines[at - 1]}".rstrip() for at in numbers]

    def do_help(self, _: str) -> list[str]:
        """help                  list the commands"""
        short = {name: letters for letters, name in _SHORT_NAMES.items()}
        return [f"{short.get(name, ''):>2}  {text}" for name, text in self._help.items()]

    def do_quit(self, _: str) -> list[str]:
        """quit                  end the program"""
        raise self._control.fault or Exit

    def _run(self) -> list[str]:
        """Carry out the request, and say what has happened and where the program is."""
        if self._control.fault:
            raise self._control.fault
        self._level = 0
        with self._pausing_on_ctrl_c():
            halt = self._control.run()
        assert halt
        if halt.reason is Reason.END:
            if self._prompt.is_interactive:
                self._say([f"the program has ended with status {halt.status}"])
            raise Exit(halt.status)
        here = islice(self._terms.activations(), 1)
        return [*self._news(halt), *(self._wording.position(call.position) for call in here)]

    def _news(self, halt: Halt) -> Iterator[str]:
        value = self._wording.value
        for line, old, new in halt.changes:
            if new:
                yield f"line {line} changed {old.name} from {value(old)} to {value(new)}"
            else:
                yield f"no longer watching {old.name}: its call has returned"
        if halt.condition_failure:
            yield f"the condition of this breakpoint has no value: {halt.condition_failure}"
        if halt.warning:
            position = self._terms.locate(str(halt.warning.span.line)).positions[0]
            yield f"stopped after the warning at {self._wording.position(position)}"
        if halt.result:
            yield f"{halt.result.name} returned {halt.result.text}"
        if halt.fault:
            yield f"fault: {halt.fault.message}"
        if halt.reason is Reason.INPUT:
            yield "the program was waiting for input"

    @contextmanager
    def _pausing_on_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C pauses between two instructions. A second one, if that is not enough, quits."""
        is_first = self._prompt.is_interactive

        def interrupt(*_: object) -> None:
            nonlocal is_first
            if not is_first:
                raise KeyboardInterrupt
            is_first = False
            self._control.pause()
            if self._machine.input.awaits_a_line:
                raise NoInputYet

        previous = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def _selected(self) -> Activation:
        for call in islice(self._terms.activations(), self._level, None):
            return call
        raise Refusal("no function of the program is running")

    def _in_selected_call(self, command: Command, argument: str) -> list[str]:
        return command(argument, self._selected())

    def _say(self, rows: Iterable[str]) -> None:
        for row in rows:
            print(printable(row.expandtabs(4)), file=sys.stderr, flush=True)
