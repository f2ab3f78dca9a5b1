"""Start a program at once on the TAC machine, and tell when it should move to a faster engine.

Most runs end long before the optimiser and LLVM could have. One that goes on is *hot*. No state is
carried over from it: the next engine starts the program again, from a `Replay`. While LLVM works,
the machine goes on, and it may well finish first.
"""

from __future__ import annotations

import time
from enum import Enum
from typing import BinaryIO, Final

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import FAULT_STATUS, Fault, Outcome
from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.driver import Compilation
from cipl.engines.native_code import NativeCode
from cipl.systems import system
from cipl.tac.machine.run import read_listing, run_machine
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stops import Stop

HOT_SECONDS = 0.009
HOT_SECONDS_PER_INSTRUCTION = 10e-6
"""Of CPU time in translated code. A long run loses that, so it is a few hundredths of what native
code takes to make: a fixed part, and a part that grows with the program."""

_WARM_UP_SECONDS: Final = 0.05
_WARM_UP_SECONDS_PER_STEP: Final = 20e-6
"""The steps before the machine translates take less on any computer, unless they fill arrays."""

MOST_MEMORY = 64 << 20
"""The machine takes many times the room of native code, and would have to free it all again."""
MOST_INPUT = 4 << 20
"""Bytes that are kept for the replay. The last block that was read may come on top."""
MOST_STEPS: int | None = None
"""With this, tests choose the exact moment of the move."""

_MOST_DELAY: Final = 0.008
"""Seconds for which LLVM may be kept from working, before the machine gives it the core."""
_TURN_SECONDS: Final = 0.001
_NAP_SECONDS: Final = 0.0001


class Reason(Enum):
    HOT = "it was hot"
    INPUT = "it had read as much input as is kept"
    MEMORY = "it needed more memory or deeper calls than the first tier has"
    # The next engine may word these two otherwise, and the message must not depend on the moment.
    FAULT = "it had a fault in a recursion"
    """A recursion that has become a loop is listed as one call."""
    OUTPUT = "it had reached the output limit"
    """TAC has one instruction for a write and the line end that follows it."""


_REASONS: Final = {
    Fault.STEP_LIMIT.code: Reason.HOT,
    Fault.OUT_OF_MEMORY.code: Reason.MEMORY,
    Fault.STACK_OVERFLOW.code: Reason.MEMORY,
    Fault.OUTPUT_LIMIT.code: Reason.OUTPUT,
}


class Move:
    """The end of a run on the first tier that is not the end of the program."""

    def __init__(self, reason: Reason, replay: Replay, started: float, decided: float) -> None:
        self._reason, self.replay = reason, replay
        self._started, self._decided = started, decided
        self.is_for_speed = reason not in (Reason.FAULT, Reason.OUTPUT)

    def note(self, engine: str) -> str:
        """For `--time`, when the next engine is about to start."""
        now, then = (1000 * (each - self._started) for each in (time.perf_counter(), self._decided))
        return (
            f"the run moved to {engine} at {now:.0f} ms, because at {then:.0f} ms "
            f"{self._reason.value} (bytes replayed: {len(self.replay.input):,} of input, "
            f"{self.replay.output_bytes:,} of output)"
        )


class FirstTier:
    def __init__(self, compilation: Compilation, native: NativeCode) -> None:
        self._compilation, self._native = compilation, native
        self._listing = compilation.plain_tac()
        with compilation.phases("reading TAC"):
            self._program = read_listing(self._listing)
        self._seconds_left = HOT_SECONDS + HOT_SECONDS_PER_INSTRUCTION * len(
            self._program.instructions
        )
        """Until it is hot. Many runs of one program add up."""

    def run(self, stdin: BinaryIO, stdout: BinaryIO, limits: Limits) -> Outcome | Move:
        memory = min(limits.memory or MOST_MEMORY, MOST_MEMORY)
        own_limits, replay = limits._replace(memory=memory, steps=MOST_STEPS), Replay()
        phases = self._compilation.phases
        with phases("execution"):
            machine = Machine(
                self._program, stdin, stdout, own_limits, listing=self._listing, record=replay
            )
            timer = _Timer(machine, replay, self._native, self._seconds_left)
            machine.watch.on_poll = timer.poll
            outcome = run_machine(machine)
        self._seconds_left -= max(0, timer.busy_seconds())
        ending = self._ending(outcome, machine, timer)
        if isinstance(ending, Move):
            phases.rename("execution", "first tier")
        elif timer.became_hot:
            phases.note = "the run was hot, but ended before it could move"
        return ending

    def _ending(self, outcome: Outcome, machine: Machine, timer: _Timer) -> Outcome | Move:
        if not (fault := outcome.fault):
            return outcome
        if machine.watch.has_expired:  # Perhaps in the last flush, and then output is missing.
            if fault.code in _REASONS:
                late = Fault.TIME_LIMIT.at(fault.span, limit=f"{machine.limits.seconds:g}")
                fault = late._replace(calls=fault.calls)
            return Outcome(FAULT_STATUS, fault)
        if not (reason := _REASONS.get(fault.code) or self._reason_to_repeat(fault)):
            return outcome
        replay = timer.replay
        replay.seconds_waited = machine.watch.seconds_waited
        if reason is Reason.HOT and len(replay.input) > MOST_INPUT:
            reason = Reason.INPUT
        decided = timer.became_hot if reason is Reason.HOT else None
        return Move(reason, replay, timer.started, decided or time.perf_counter())

    def _reason_to_repeat(self, fault: Diagnostic) -> Reason | None:
        if not self._compilation.options.level:
            return None
        from cipl.ir.analyses.calls import CallGraph

        recursive = CallGraph(self._compilation.ir()).recursive
        return Reason.FAULT if any(call.function in recursive for call in fault.calls) else None


class _Timer:
    """Hears each poll of the machine, and stops it when it is time to move.

    It goes by the thread's CPU time, so neither waiting nor a busy computer makes a program hot.
    """

    def __init__(self, machine: Machine, replay: Replay, native: NativeCode, hot: float) -> None:
        self._machine, self._watch = machine, machine.watch
        self.replay, self._native, self._hot_seconds = replay, native, hot
        self.started = time.perf_counter()
        self._cpu_start = system.thread_seconds()
        self.became_hot: float | None = None
        self._warm_up = self._idle_at_start = self._next_nap = 0.0

    def busy_seconds(self) -> float:
        """Without the time for translating, or the usual time for the steps before that."""
        # Windows counts CPU time in ticks, and may charge a whole one to a much shorter run.
        spent = min(system.thread_seconds() - self._cpu_start, time.perf_counter() - self.started)
        if not self._watch.seconds_excused:
            usual = _WARM_UP_SECONDS + _WARM_UP_SECONDS_PER_STEP * self._machine.steps
            self._warm_up = min(spent, usual)
        return spent - self._warm_up - self._watch.seconds_excused

    def poll(self) -> None:
        if len(self.replay.input) > MOST_INPUT or not self._may_go_on():
            held = self._machine.output.held  # The next engine writes that character as a whole.
            self.replay.output_bytes -= len(held)
            held.clear()
            raise Stop(Fault.STEP_LIMIT, limit=self._machine.steps)
        if seconds := self._watch.seconds:
            # The next engine repeats the work, so only waiting uses up the time limit.
            self._watch.deadline = time.monotonic() + seconds - self._watch.seconds_waited

    def _may_go_on(self) -> bool:
        if self.became_hot is None:
            return self.busy_seconds() < self._hot_seconds or self._start_compiling()
        if time.perf_counter() >= self._next_nap:
            time.sleep(_NAP_SECONDS)  # Between its long calls, LLVM's thread needs Python too.
            self._next_nap = time.perf_counter() + _TURN_SECONDS
        delay = _others_idle() - self._idle_at_start
        return self._native.is_compiling and delay < _MOST_DELAY + system.CPU_CLOCK_ERROR

    def _start_compiling(self) -> bool:
        self.became_hot = time.perf_counter()
        self._watch.flush()
        if not system.has_spare_core():
            return False
        with self._watch.excused():
            is_compiling = self._native.compile_in_background()
        self._idle_at_start = _others_idle()
        if is_compiling:
            time.sleep(_TURN_SECONDS)  # It starts with many short calls.
            self._native.reserve_in_cache()
        return is_compiling


def _others_idle() -> float:
    """A clock that stands still while another thread of the process is at work."""
    return time.perf_counter() - (time.process_time() - system.thread_seconds())
