"""Running on the TAC machine, for both commands: plainly, traced, profiled or in the debugger."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from cipl.base.console import CommandError
from cipl.base.source import Source, UnreadableSource
from cipl.cli.session import ERROR_STATUS, Session
from cipl.driver import Compilation
from cipl.tac.listing import Listing
from cipl.tac.machine.run import read_listing, run_fast, run_stepwise, supervise
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.program import Program
from cipl.tac.reader import read_tac, read_tac_source

if TYPE_CHECKING:
    from cipl.frontends.analysis import Analysis

Step = Callable[[Stepper], None]


def load_tac(session: Session, path: str) -> Program | None:
    """None once the file's errors have been shown."""
    source = session.read(path, read_tac_source)
    with session.phases("reading TAC"):
        reading = read_tac(source)
    return reading.program if session.accepts(reading.diagnostics, source) else None


def run_tac_file(session: Session, path: str) -> int:
    program = load_tac(session, path)
    return Run(session, program).start() if program else ERROR_STATUS


def interpret(session: Session, compilation: Compilation) -> int:
    """Run a source program that has no errors."""
    debugs = session.arguments.debug
    listing = compilation.plain_tac(debuggable=True) if debugs else compilation.tac()
    session.show_remarks(compilation)
    with session.phases("execution"):
        program = read_listing(listing)
    return Run(session, program, listing, compilation.analysis).start()


class Run:
    """A compiled program comes with its listing and the analysis of its source."""

    def __init__(
        self,
        session: Session,
        program: Program,
        listing: Listing | None = None,
        analysis: Analysis | None = None,
    ) -> None:
        self._session, self._analysis = session, analysis
        self._arguments = arguments = session.arguments
        self._source: Source = analysis.source if analysis else program.source
        self._machine = Machine(
            program,
            sys.stdin.buffer,
            sys.stdout.buffer,
            arguments.limits,
            warn=lambda warning: session.show(
                [warning] if session.selected([warning]) else [], self._source
            ),
            listing=listing,
            seed=arguments.seed,
            show_addresses=arguments.trace,
            profile=arguments.profile,
        )
        self.step: Step = Stepper.step
        """What executes one instruction. Only a run with the plain one is translated."""
        if arguments.trace:
            from cipl.tac.tracing import Tracer

            self.step = Tracer(self._source, sys.stderr).step

    def start(self) -> int:
        """Run to the end, report on it, and give the exit status."""
        arguments = self._arguments
        with self._session.phases("execution"):
            outcome = supervise(self._machine, self._drive, arguments.stats)
        self._session.show([outcome.fault] if outcome.fault else [], self._source)
        if arguments.stats or arguments.profile:
            self._show_counts()
        return outcome.status

    def _drive(self, stepper: Stepper) -> None:
        if self._arguments.debug:
            self._debug(stepper)
        if self.step is Stepper.step:
            run_fast(stepper, self._arguments.stats)
        else:
            run_stepwise(stepper, self.step)

    def _debug(self, stepper: Stepper) -> None:
        from cipl.debugger.commands import Debugger
        from cipl.debugger.prompt import open_prompt
        from cipl.debugger.source_terms import SourceTerms
        from cipl.debugger.tac_terms import TacTerms

        path = self._arguments.commands
        try:
            prompt = open_prompt(path)
        except UnreadableSource as error:
            raise CommandError(f"cannot read {path}: {error}") from None
        except OSError as error:
            if path is None:
                reason = "there is no terminal for the debugger's commands: use --commands FILE"
            else:
                reason = f"cannot read {path}: {(error.strerror or '').lower()}"
            raise CommandError(reason) from None
        machine, analysis = self._machine, self._analysis
        terms = SourceTerms(machine, analysis) if analysis else TacTerms(machine)
        with prompt.commands:
            Debugger(terms, stepper, self.step, prompt).run()

    def _show_counts(self) -> None:
        from cipl.tac.profile import profile_as_json, profile_as_text, profile_of

        steps = self._machine.steps
        profile = profile_of(self._machine) if self._arguments.profile else None
        if self._arguments.format == "json":
            details = profile_as_json(profile) if profile else {}
            self._session.counts = {"instructions": steps, **details}
            return
        if profile:
            print(profile_as_text(profile, self._source), file=sys.stderr)
        print(f"{steps} instructions executed", file=sys.stderr)
