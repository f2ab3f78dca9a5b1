"""Compile routines on their first call, run them, and tell where they stopped.

The first few hundred nested calls are Python calls. Deeper ones run as generators that `descend`
keeps on a list, so recursion is bounded by memory and not by Python's stack.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import compress
from operator import attrgetter
from types import FrameType, GeneratorType, TracebackType
from typing import Any, Final

from cipl.base.faults import Fault
from cipl.base.tuples import NamedTuple
from cipl.tac.machine.arithmetic import divide, divide_floats, remainder
from cipl.tac.machine.faults import stepper_backtrace
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stops import Backtrace, Exit, Stop
from cipl.tac.machine.translator.routine import DESCENDING, write_routine
from cipl.tac.machine.translator.scope import Facts, pack_kinds
from cipl.tac.machine.translator.statements import Setting, Version
from cipl.tac.machine.translator.survey import Survey
from cipl.tac.machine.watch import POLL_PERIOD
from cipl.tac.problems import Problem
from cipl.tac.program import Parameter, Temporary
from cipl.tac.values import CHARS, Char, Value, kind_of, printed, to_int

_MAX_DIRECT_CALLS: Final = 200
_FRAMES_TO_TRANSLATE: Final = 300
"""Of Python's stack, kept free for translating the innermost callee."""
_MAX_TYPED_VERSIONS: Final = 3
_NO_FACTS: Final = Facts(0, 0)


class Landing(NamedTuple):
    """Where a computed jump goes on, and with what."""

    position: int
    frame: list[Value]
    temporaries: list[Value]
    """The value of each one that the program names."""


class _FixedAddresses(dict[int, Value]):
    def __init__(self, address: Callable[[int], Value]) -> None:
        self.address = address

    def __missing__(self, number: int) -> Value:
        return self.setdefault(number, self.address(number))


class Linker:
    def __init__(self, machine: Machine, counted: bool) -> None:
        self.machine = machine
        with machine.watch.excused():
            self.survey = Survey(machine)
        self.setting = Setting(self.survey, counted, self._name, self._limit_versions)
        self.names: dict[Version, str] = {}
        self.typed_versions: dict[Version, set[int]] = {}
        self.positions: dict[str, list[int]] = {}
        """For each function, the instruction behind each of its lines."""
        self.suspended: list[GeneratorType[Any, None, None]] = []
        self.returned: list[Value] = [0]
        """Where a deep version leaves its result."""
        self.landings: list[Landing] = []
        self.landing_arguments: dict[int, list[int]] = {}
        """For each position, which of a landing's temporaries are live there."""
        used = sum(1 for _ in _python_frames()) + _FRAMES_TO_TRANSLATE
        # A call takes up to three frames: `land`, the stand-in that compiles, and its own.
        self.room = max(1, min(_MAX_DIRECT_CALLS, (sys.getrecursionlimit() - used) // 3))
        self.globals = self._globals()
        machine.translated_roots = self._roots

    def _globals(self) -> dict[str, Any]:
        machine, memory = self.machine, self.machine.memory
        by_name: list[Any] = [
            *(int, float, len, max, next, IndexError, Char, Exit, Fault, Problem, Stop),
            *(divide, divide_floats, remainder, printed, to_int, machine.arithmetic.evaluate),
            *(memory.address, memory.allocate, memory.assign, memory.free, memory.load),
            *(memory.store, machine.end, machine.return_from_root, machine.read, self.descend),
            *(memory.check_address, machine.locate, self.land, self.routine_at, Landing),
        ]
        return {each.__name__: each for each in by_name} | {
            "__builtins__": {},
            "Miss": (TypeError, IndexError),
            "binary32": memoryview(bytearray(4)).cast("f"),
            "chars": CHARS,
            "fixed": _FixedAddresses(memory.address),
            "landings": self.landings,
            "new_block": memory.heap.allocate,
            "returned": self.returned,
            "stack": memory.stack,
            "table": memory.table,
            "tally": machine.tally,
            "ticks": machine.watch.ticks(),
            # `descend` measures the memory of calls, since it knows whether they are to blame.
            "call_ticks": machine.watch.ticks(None),
            "write": machine.write,
        }

    def close(self) -> None:
        self.globals.clear()
        self.returned.clear()
        self.suspended = []

    def finish_call(self, resumed: bool) -> None:
        """Run the stepper's innermost frame from where it is until it returns."""
        machine, stack = self.machine, self.machine.memory.stack
        frame = machine.frames[-1]
        cells = stack[frame.start :] if self.survey.regular else []
        live = self.survey.region(machine.position).live_at_entry() if resumed else []
        temporaries = {number: frame.temporaries.pop(number, 0) for number in live}
        frame.temporaries.clear()
        kinds = pack_kinds((Parameter(slot), kind_of(cell)) for slot, cell in enumerate(cells))
        kinds |= pack_kinds((Temporary(at), kind_of(value)) for at, value in temporaries.items())
        version = Version(machine.position, Facts(kinds, len(cells)), resumed, frame.caller < 0)
        back = machine.program.table_size + frame.caller + 1 if frame.caller >= 0 else 0
        registers = [frame.start, back][: len(self.survey.frame_names)]
        arguments = [*cells, *registers, *temporaries.values()]
        result = self._run(self._limit_versions(version), arguments)
        if self.survey.regular:
            returns_value = 1 in self.survey.region(version.entry).result_counts
            stack[frame.start :] = [result] if returns_value else []
        machine.position = machine.frames.pop().caller + 1

    def _run(self, version: Version, arguments: list[Value]) -> Value:
        self.globals["steps"] = self.machine.steps
        try:
            result: Value = self.globals[self._name(version)](self.room, *arguments)
            while self.landings:
                self.land(self.room, False, version.root)
        except BaseException as error:
            for entry in _entries(error.__traceback__):
                with suppress(RuntimeError):  # The frame is still running.
                    entry.tb_frame.clear()  # They hold all of the program's data.
            if not isinstance(error, Stop | MemoryError):
                raise
            stop = error if isinstance(error, Stop) else Stop(Fault.OUT_OF_MEMORY)
            stop.backtrace = self._backtrace(error.__traceback__)
            if stop.reason is Fault.STEP_LIMIT:
                # Steps are counted in runs: go back to the first that was one too many.
                excess = self.globals["steps"] - stop.blanks["limit"]
                self.globals["steps"] -= excess
                position = stop.backtrace.position - excess + 1
                if tally := self.machine.tally:
                    tally[position] -= 1
                    tally[position + excess] += 1
                stop.backtrace = stop.backtrace._replace(position=position)
            raise stop from None
        finally:
            self.machine.steps = self.globals["steps"]
        return result

    def descend(self, call: GeneratorType[Any, None, None]) -> Value:
        suspended, poll = self.suspended, self.machine.watch.poll_depth
        next_poll = POLL_PERIOD
        while True:
            if (callee := next(call, None)) is not None:
                suspended.append(call)
                call = callee
                if len(suspended) > next_poll:
                    next_poll += POLL_PERIOD
                    poll(len(suspended) + len(self.machine.frames))
            elif suspended:
                call = suspended.pop()
            else:
                return self.returned[0]

    def routine_at(self, entry: int, deep: bool) -> Any:
        return self.globals[self._name(Version(entry, _NO_FACTS, deep=deep))]

    def land(self, room: int, deep: bool, root: bool = False) -> Any:
        """Run the rest of the call that has just made a computed jump."""
        position, frame, temporaries = self.landings.pop()
        version = Version(position, _NO_FACTS, True, root, deep)
        if position not in self.landing_arguments:
            live = self.survey.region(position).live_in[position]
            named = self.survey.blocks.temporaries
            self.landing_arguments[position] = [live >> each.number & 1 for each in named]
        arguments = compress(temporaries, self.landing_arguments[position])
        return self.globals[self._name(version)](room, *frame, *arguments)

    def _limit_versions(self, version: Version) -> Version:
        """A routine is translated for the types of its arguments, but only so many times."""
        untyped = version._replace(facts=version.facts._replace(kinds=0))
        known = self.typed_versions.setdefault(untyped, set())
        if len(known) < _MAX_TYPED_VERSIONS:
            known.add(version.facts.kinds)
        return version if version.facts.kinds in known else untyped

    def _name(self, version: Version) -> str:
        if version not in self.names:
            name = self.names[version] = f"routine{len(self.names)}"

            def stand_in(*arguments: Value) -> Any:
                with self.machine.watch.excused():
                    self._compile(name, version)
                return self.globals[name](*arguments)

            self.globals[name] = stand_in
        return self.names[version]

    def _compile(self, name: str, version: Version) -> None:
        lines = write_routine(self.setting, version)
        self.positions[name] = [line.position for line in lines]
        exec(compile("\n".join(line.text for line in lines), "<tac>", "exec"), self.globals)

    def _backtrace(self, trail: TracebackType | None) -> Backtrace:
        positions = [
            self.positions[entry.tb_frame.f_code.co_name][entry.tb_lineno - 1]
            for entry in _entries(trail)
            if entry.tb_frame.f_code.co_filename == "<tac>"
        ][::-1]
        split = positions.index(DESCENDING) if DESCENDING in positions else len(positions)
        places = Counter(positions[:split])
        places.update(self._unwind())
        places.update(positions[split + 1 :])
        stepped = stepper_backtrace(self.machine)
        if (position := next(iter(places), None)) is None:
            return stepped
        places[position] -= 1
        return Backtrace(position, +places + stepped.callers)

    def _unwind(self) -> Counter[int]:
        """Count the suspended calls. Looking at one takes memory, so they go in batches."""
        lines = Counter[tuple[str, int]]()
        while batch := self.suspended[-POLL_PERIOD:]:
            del self.suspended[-POLL_PERIOD:]
            lines.update(map(attrgetter("__name__", "gi_frame.f_lineno"), reversed(batch)))
        places = Counter[int]()
        for (name, line), times in lines.items():
            places[self.positions[name][line - 1]] += times
        return places

    def _roots(self) -> Iterator[object]:
        yield self.suspended
        for frame in _python_frames():
            if frame.f_globals is self.globals:
                yield from frame.f_locals.values()


# The module `traceback` has these two, but takes longer to import than a program to translate.
def _python_frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe()
    while frame := frame and frame.f_back:
        yield frame


def _entries(trail: TracebackType | None) -> Iterator[TracebackType]:
    while trail:
        yield trail
        trail = trail.tb_next
