"""Choose an engine for a source program, and run the program on it."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import Outcome
from cipl.base.limits import Limits
from cipl.base.replay import Replay
from cipl.driver import Compilation
from cipl.engines.native_code import NativeCode, run_binary

if TYPE_CHECKING:
    from cipl.engines.first_tier import FirstTier
    from cipl.tac.listing import Listing


class Engine(Enum):
    TIERED = auto()
    """The TAC machine at once, on code that is not optimised, and `FASTEST` if the run is long."""
    FASTEST = auto()
    """Native code where it can run, and else the TAC machine."""
    NATIVE = auto()
    MACHINE = auto()


class Runner:
    """It keeps what it has compiled for further runs, which may come from any thread."""

    def __init__(
        self,
        compilation: Compilation,
        *,
        use_cache: bool = False,
        on_fallback: Callable[[str], None] = lambda reason: None,
    ) -> None:
        """`on_fallback` hears why the TAC machine has to stand in for native code."""
        self._compilation = compilation
        self._native = NativeCode(compilation, use_cache)
        self._on_fallback = on_fallback

    def choose(self, wanted: Engine) -> Engine:
        """The engine to start on. Raises `NativeError` if that must be native code, and cannot."""
        if wanted is Engine.MACHINE:
            return wanted
        if self._native.is_at_hand():
            return Engine.NATIVE
        if wanted is Engine.TIERED:
            return wanted
        if (obstacle := self._native.obstacle) is None:
            return Engine.NATIVE
        if wanted is Engine.NATIVE:
            raise obstacle
        self._on_fallback(str(obstacle))
        return Engine.MACHINE

    def diagnostics(self) -> list[Diagnostic]:
        """A program from the cache brings its own. Only one without errors may go on."""
        if self._native.cached_warnings is not None:
            return self._native.cached_warnings
        analysis = self._compilation.analysis
        return [*analysis.diagnostics, *analysis.run_errors]

    @cached_property
    def listing(self) -> Listing:
        return self._compilation.tac()

    def prepare(self, chosen: Engine) -> None:
        """Compile now, for a caller that has something to say between that and the run."""
        if chosen is Engine.NATIVE:
            self._native.binary()
        elif chosen is Engine.MACHINE:
            _ = self.listing

    def run(self, chosen: Engine, stdin: BinaryIO, stdout: BinaryIO, limits: Limits) -> Outcome:
        replay, phases = Replay(), self._compilation.phases
        if chosen is Engine.TIERED:
            ending = self._first_tier.run(stdin, stdout, limits)
            if isinstance(ending, Outcome):
                return ending
            replay, chosen = ending.replay, Engine.NATIVE
            if obstacle := self._native.obstacle:
                chosen = Engine.MACHINE
                if ending.is_for_speed:
                    self._on_fallback(str(obstacle))
            self.prepare(chosen)
            phases.note = ending.note("optimised TAC" if obstacle else "native code")
        if chosen is Engine.NATIVE:
            return run_binary(self._native.binary(), stdin, stdout, limits, replay, phases)
        from cipl.tac.machine import run_listing

        listing = self.listing
        with phases("execution"):
            return run_listing(listing, stdin, stdout, limits, replay=replay)

    @cached_property
    def _first_tier(self) -> FirstTier:
        from cipl.engines.first_tier import FirstTier

        return FirstTier(self._compilation, self._native)
