"""A program under a debugger that has no terminal: it never waits, and it can go backwards.

A run is a function of its input. So the input is kept, and going back is running again, on a new
machine, to an earlier count of instructions.
"""

from __future__ import annotations

import io
import random
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, BinaryIO, cast

from cipl.base.diagnostics import Diagnostic, has_errors
from cipl.base.limits import Limits
from cipl.base.source import NOWHERE, Source
from cipl.debugger.control import Control, NoInputYet
from cipl.debugger.records import Halt, Reason
from cipl.debugger.source_terms import SourceTerms
from cipl.debugger.tac_terms import TacTerms
from cipl.debugger.terms import Terms
from cipl.driver import Compilation, Options
from cipl.languages import TAC, Language
from cipl.tac.listing import Listing
from cipl.tac.machine.run import read_listing
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import Stop
from cipl.tac.machine.watch import collector_paused
from cipl.tac.reader import read_tac
from cipl.views.warning_flags import select


class CannotStart(Exception):
    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        self.diagnostics = diagnostics


class Repeatable:
    """A program that can start again on the same input, without anyone noticing."""

    def __init__(
        self,
        compilation: Compilation,
        make_tac: Callable[[], Listing],
        limits: Limits,
        write: Callable[[bytes], object],
        warn: Callable[[Diagnostic], object],
    ) -> None:
        """`write` and `warn` hear of nothing twice, however often the program goes over it."""
        self.input = Input()
        self._output = Output(write)
        self._limits, self._warn = limits, warn
        self._warnings: set[Diagnostic] = set()
        self._seed = random.getrandbits(32)
        self._listing: Listing | None = None
        if compilation.language is TAC:
            reading = read_tac(compilation.source)
            self._accept(reading.diagnostics)
            assert reading.program
            self._program = reading.program
        else:
            self._accept([*compilation.analysis.diagnostics, *compilation.analysis.run_errors])
            self._listing = make_tac()
            self._program = read_listing(self._listing)

    def _accept(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = select(diagnostics)
        if has_errors(self.diagnostics):
            raise CannotStart(self.diagnostics)

    def _warn_once(self, warning: Diagnostic) -> None:
        if warning not in self._warnings:
            self._warnings.add(warning)
            self._warn(warning)

    def new_machine(self) -> Machine:
        self.input.position = self._output.position = 0
        return Machine(
            self._program,
            cast(BinaryIO, self.input),
            cast(BinaryIO, self._output),
            self._limits,
            warn=self._warn_once,
            listing=self._listing,
            seed=self._seed,
        )


class Debuggee(Repeatable):
    """Make requests of `control` or of this, `run` them, and at a halt look through `terms`.

    Going back replaces `control` and `terms`, and keeps the breakpoints but no watch.
    """

    control: Control
    terms: Terms

    def __init__(
        self,
        source: Source,
        language: Language,
        limits: Limits,
        write: Callable[[bytes], object],
        warn: Callable[[Diagnostic], object],
    ) -> None:
        compilation = Compilation(source, language, Options())
        make_tac = partial(compilation.plain_tac, debuggable=True)
        super().__init__(compilation, make_tac, limits, write, warn)
        for warning in self.diagnostics:
            warn(warning)
        self._analysis = compilation.analysis if self._listing else None
        self._search: range | None = None
        """While running back: from the latest breakpoint found to the count at which to give up."""
        self._start()

    def _start(self) -> None:
        machine = self.new_machine()
        try:
            machine.memory.lay_out(self._program)
        except Stop as stop:
            raise CannotStart([stop.reason.at(NOWHERE, **stop.blanks)]) from None
        self.terms = SourceTerms(machine, self._analysis) if self._analysis else TacTerms(machine)
        self.control = Control(self.terms, Stepper(machine))

    @property
    def count(self) -> int:
        """The instructions that have run up to this moment."""
        return self.terms.machine.steps

    @property
    def written(self) -> int:
        """The bytes of output up to this moment. After going back, `write` has had more."""
        return self._output.position

    def go_to(self, count: int) -> None:
        """As that of `control`, but it may also lie behind."""
        if count <= self.count:
            old = self.control
            self.close()
            self._start()
            self.control.set_breakpoints(old.breakpoints)
            self.control.halts_at_warnings = old.halts_at_warnings
        self.control.go_to(count)
        self._search = None

    def step_back(self) -> None:
        self.go_to(self.control.previous_step)

    def run_back(self) -> None:
        """To the latest breakpoint before this moment, or else to the start."""
        now = self.count
        self.go_to(0)
        self._search = range(now)

    def run(self, most: int = sys.maxsize) -> Halt | None:
        """As that of `control`. None may also mean that one leg of running back is done."""
        with collector_paused():
            halt = self.control.run(most)
        if halt is None or (search := self._search) is None:
            return halt
        if halt.reason is Reason.PAUSE:
            self._search = None
            return halt
        if self.count >= search.stop or halt.reason in (Reason.INPUT, Reason.FAULT, Reason.END):
            self.go_to(search.start)
        else:
            if halt.reason is Reason.BREAKPOINT:
                self._search = range(self.count, search.stop)
            self.control.resume(search.stop)
        return None

    def close(self) -> None:
        """Drop the program's data now, rather than when the cycle collector finds it."""
        self.terms.machine.frames.clear()
        self.terms.machine.memory.clear()


class Input(io.BufferedIOBase):
    """All that the program has been given. It grows by whole lines, so no read stops in a word."""

    def __init__(self) -> None:
        self._data = bytearray()
        self.position = 0
        self.has_ended = False

    def add_line(self, line: bytes) -> None:
        if not self.has_ended:
            self._data += line.removesuffix(b"\n") + b"\n"

    def end(self, rest: bytes = b"") -> None:
        if not self.has_ended:
            self._data += rest
            self.has_ended = True

    def read1(self, size: int = -1, /) -> bytes:
        """Never part of a line, whatever the size."""
        data, self.position = bytes(self._data[self.position :]), len(self._data)
        if not data and not self.has_ended:
            raise NoInputYet
        return data


class Output(io.BufferedIOBase):
    """After going back, it delivers only what lies beyond all that it has had before."""

    def __init__(self, deliver: Callable[[bytes], object]) -> None:
        self._deliver = deliver
        self._pending = bytearray()
        self._delivered = self.position = 0

    def write(self, data: Any, /) -> int:
        self._pending += data
        return len(data)

    def flush(self) -> None:
        new = bytes(self._pending[self._delivered - self.position :])
        self.position += len(self._pending)
        self._delivered += len(new)
        self._pending.clear()
        if new:
            self._deliver(new)
