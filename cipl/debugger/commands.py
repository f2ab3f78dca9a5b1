"""The debugger's commands."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Final

from cipl.base.messages import printable
from cipl.debugger.control import Breakpoint, Control
from cipl.debugger.expressions import parse
from cipl.debugger.prompt import Prompt
from cipl.debugger.terms import MOST_ROWS, Activation, Refusal, Terms, count_of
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
        self._control = Control(terms, stepper, step, prompt.is_interactive)
        self._level = 0
        """How many calls `up` has gone from the innermost."""
        self._commands: dict[str, Callable[[str], list[str]]] = {
            name.removeprefix("do_"): getattr(self, name)
            for name in vars(Debugger)
            if name.startswith("do_")
        }
        self._help = {name: command.__doc__ for name, command in self._commands.items()}
        for name, command in terms.commands().items():
            self._commands[name] = partial(self._in_selected_call, command)
            self._help[name] = command.__doc__

    def run(self) -> None:
        """Until the commands end. The program may then go on from where it is."""
        if self._stepper.running:
            at_step = self._machine.position in self._terms.steps
            self._say(self._here() if at_step else self.do_step(""))
        latest = ""
        while self._stepper.running and (line := self._prompt.ask(self._terms.prompt)) is not None:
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
        breakpoints = self._control.breakpoints
        if not argument:
            listed = dict.fromkeys(breakpoints[position] for position in sorted(breakpoints))
            return list(map(self._describe_breakpoint, listed)) or ["no breakpoints"]
        place, *condition = re.split(r"\s+if\b\s*", argument, maxsplit=1)
        location = self._terms.locate(place)
        # The last step of the line sees the most variables.
        test = parse(condition[0], self._terms, location.positions[-1]) if condition else None
        breakpoints |= dict.fromkeys(location.positions, added := Breakpoint(location, test))
        return [self._describe_breakpoint(added)]

    def _describe_breakpoint(self, breakpoint: Breakpoint) -> str:
        condition = f"  if {breakpoint.condition.text}" if breakpoint.condition else ""
        return f"breakpoint at {self._terms.describe(breakpoint.location.positions[0])}{condition}"

    def do_delete(self, place: str) -> list[str]:
        """delete [PLACE]        remove a breakpoint; alone, all of them"""
        breakpoints = self._control.breakpoints
        positions = self._terms.locate(place).positions if place else tuple(breakpoints)
        doomed = [breakpoints[position] for position in positions if position in breakpoints]
        if place and not doomed:
            raise Refusal(f"there is no breakpoint at {place}")
        self._control.breakpoints = {
            position: each for position, each in breakpoints.items() if each not in doomed
        }
        return []

    def do_watch(self, text: str) -> list[str]:
        """watch [EXPRESSION]    stop when its value changes; alone, list the watches"""
        if not text:
            return list(map(self._control.describe_watch, self._control.watches)) or ["no watches"]
        call = self._selected()
        return [self._control.watch(parse(text, self._terms, call.position), call)]

    def do_unwatch(self, text: str) -> list[str]:
        """unwatch [EXPRESSION]  remove a watch; alone, all of them"""
        if not text:
            self._control.watches.clear()
        elif not self._control.watches.pop(text, None):
            raise Refusal(f"there is no watch of {text}")
        return []

    def do_step(self, count: str) -> list[str]:
        """step [COUNT]          run one statement or instruction, or so many, going into calls"""
        return self._advance(count_of(count), sys.maxsize)

    def do_next(self, count: str) -> list[str]:
        """next [COUNT]          the same, but running each call to its end"""
        return self._advance(count_of(count), self._selected().depth)

    def _advance(self, count: int, deepest: int) -> list[str]:
        frames, is_over_calls = self._machine.frames, deepest != sys.maxsize

        def is_there(begins_step: bool) -> bool:
            nonlocal count, deepest
            if is_over_calls:
                deepest = min(deepest, len(frames))
            count -= begins_step and len(frames) <= deepest
            return not count

        return [*self._run_until(is_there), *self._here()]

    def do_finish(self, _: str) -> list[str]:
        """finish                run until this call returns"""
        machine, depth = self._machine, self._selected().depth

        def has_returned() -> bool:
            return len(machine.frames) < depth and bool(self._terms.line(machine.position))

        news = self._run_until(lambda _: has_returned())
        returned = self._stepper.running and not self._control.fault and has_returned()
        result = self._terms.result(self._control.previous) if returned else None
        return [*news, *([result] if result else []), *self._here()]

    def do_continue(self, _: str) -> list[str]:
        """continue              run to the next breakpoint, change, warning or fault"""
        return [*self._run_until(lambda _: False), *self._here()]

    def do_print(self, text: str) -> list[str]:
        """print EXPRESSION      show its value"""
        call = self._selected()
        value = parse(text, self._terms, call.position).evaluate(call.frame)
        return [self._terms.show(text, value)]

    def do_locals(self, _: str) -> list[str]:
        """locals                show the variables of this call"""
        return self._terms.locals(self._selected())

    def do_globals(self, _: str) -> list[str]:
        """globals               show the global variables"""
        return self._terms.globals()

    def do_where(self, _: str) -> list[str]:
        """where                 show the calls in progress, innermost first"""
        calls = self._terms.activations()
        rows = [
            "called from " * bool(level)
            + self._terms.describe_call(call)
            + "  <- selected" * (0 < level == self._level)
            for level, call in enumerate(islice(calls, MOST_ROWS))
        ]
        more = sum(1 for _ in calls)
        return [*rows, f"... and {more:,} more calls"] if more else rows

    def do_up(self, count: str) -> list[str]:
        """up [COUNT]            look at the call that made this one"""
        wanted = self._level + count_of(count)
        level = sum(1 for _ in islice(self._terms.activations(), wanted + 1)) - 1
        if level <= self._level:
            raise Refusal("this is the outermost call")
        self._level = level
        return [self._terms.describe_call(self._selected())]

    def do_down(self, count: str) -> list[str]:
        """down [COUNT]          look at the call that this one made"""
        if not self._level:
            raise Refusal("this is the innermost call")
        self._level = max(self._level - count_of(count), 0)
        return [self._terms.describe_call(self._selected())]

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

    def _run_until(self, is_there: Callable[[bool], bool]) -> list[str]:
        self._level = 0
        try:
            news = self._control.run_until(is_there)
        except Exit as ending:
            self._announce_end(ending.status)
            raise
        if not self._stepper.running:
            self._announce_end(0)
        return news

    def _announce_end(self, status: int) -> None:
        if self._prompt.is_interactive:
            self._machine.flush()
            self._say([f"the program has ended with status {status}"])

    def _selected(self) -> Activation:
        for call in islice(self._terms.activations(), self._level, None):
            return call
        raise Refusal("no function of the program is running")

    def _in_selected_call(
        self, command: Callable[[str, Activation], list[str]], argument: str
    ) -> list[str]:
        return command(argument, self._selected())

    def _here(self) -> list[str]:
        calls = self._terms.activations() if self._stepper.running else ()
        return [self._terms.describe(call.position) for call in islice(calls, 1)]

    def _say(self, rows: Iterable[str]) -> None:
        for row in rows:
            print(printable(row.expandtabs(4)), file=sys.stderr, flush=True)
