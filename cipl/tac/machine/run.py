"""Run a program from its start to its outcome."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import BinaryIO, Final

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import FAULT_STATUS, Fault, Outcome
from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.base.source import Source
from cipl.tac.listing import Listing
from cipl.tac.machine.faults import describe, stepper_backtrace
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.machine.stops import CompilerBug, Exit, Stop
from cipl.tac.machine.watch import collector_paused, shallow_frees
from cipl.tac.program import Program
from cipl.tac.reader import read_tac

_WARM_UP_STEPS: Final = 2000
_STEPS_PER_TRANSLATION: Final = 10
"""Roughly how often an instruction can be stepped in the time that it takes to translate."""


def run_program(
    program: Program,
    stdin: BinaryIO,
    stdout: BinaryIO,
    limits: Limits,
    *,
    warn: Callable[[Diagnostic], None],
    seed: int | None = None,
    count: bool = False,
) -> Outcome:
    """Run a TAC file as the reference would."""
    return run_machine(Machine(program, stdin, stdout, limits, warn=warn, seed=seed), count)


def run_listing(
    listing: Listing,
    stdin: BinaryIO,
    stdout: BinaryIO,
    limits: Limits,
    *,
    count: bool = False,
    replay: Replay | None = None,
) -> Outcome:
    """Run emitted TAC, with the faults, the input and the exit status of its source language."""
    machine = Machine(read_listing(listing), stdin, stdout, limits, listing=listing, replay=replay)
    return run_machine(machine, count)


def run_machine(machine: Machine, count: bool = False) -> Outcome:
    return supervise(machine, partial(run_fast, count=count), count)


def read_listing(listing: Listing) -> Program:
    with collector_paused():
        reading = read_tac(Source("<tac>", listing.text))
    if reading.program is None:
        error = reading.diagnostics[0]
        raise CompilerBug(f"line {error.span.line} of the TAC: {error.message}")
    return reading.program


def supervise(machine: Machine, drive: Callable[[Stepper], None], count: bool) -> Outcome:
    """Let `drive` run the machine, and turn the way it ends into an outcome."""
    with collector_paused(), shallow_frees():
        try:
            status, fault = _run_to_end(machine, drive), None
        except (Stop, MemoryError) as error:
            stop = error if isinstance(error, Stop) else Stop(Fault.OUT_OF_MEMORY)
            backtrace = stop.backtrace or stepper_backtrace(machine)
            status, fault = FAULT_STATUS, describe(stop, backtrace, machine)
        finally:
            machine.frames.clear()
            machine.memory.clear()
    return Outcome(status, fault, machine.steps if count else None)


def _run_to_end(machine: Machine, drive: Callable[[Stepper], None]) -> int:
    """The exit status. However the program ends, its output is flushed."""
    status = 0
    try:
        machine.memory.lay_out(machine.program)
        drive(Stepper(machine))
    except Exit as ending:
        status, machine.position = ending.status, len(machine.program.instructions)
    except BaseException:
        with suppress(Stop):  # The first reason to stop is the one to report.
            machine.flush()
        raise
    machine.flush()
    return status


def run_stepwise(stepper: Stepper, step: Callable[[Stepper], None] = Stepper.step) -> None:
    while stepper.running:
        step(stepper)


def run_fast(stepper: Stepper, count: bool, warm_up: int | None = None) -> None:
    """Step until the program has cost about as much as translating it would, then translate."""
    machine = stepper.machine
    if warm_up is None:
        warm_up = _WARM_UP_STEPS + _STEPS_PER_TRANSLATION * len(stepper.instructions)
    end = len(stepper.instructions)
    while machine.position < end and machine.steps < warm_up:
        stepper.step()
    if not stepper.running:
        return
    with machine.watch.excused():
        from cipl.tac.machine.translator.linker import Linker

    counted = count or machine.limits.steps is not None or bool(machine.tally)
    with closing(Linker(machine, counted)) as linker:
        if not linker.survey.translatable:
            run_stepwise(stepper)
        elif not machine.steps:
            linker.finish_call(resumed=False)
        while stepper.running:
            position, depth = machine.position, len(machine.frames)
            stepper.step()
            if len(machine.frames) > depth:
                linker.finish_call(resumed=False)
            elif len(machine.frames) == depth and machine.position <= position:
                linker.finish_call(resumed=True)
