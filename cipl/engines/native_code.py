"""A program's native code: taken from the cache or compiled, perhaps in the background, and run."""

from __future__ import annotations

import _thread
import io
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import Outcome
from cipl.base.forks import allow_fork, delaying_forks
from cipl.base.limits import Limits
from cipl.base.phases import Phases
from cipl.base.replay import Replay
from cipl.driver import Compilation
from cipl.native.cpu import NativeError
from cipl.native.loading.cache import Cache

if TYPE_CHECKING:
    from threading import Event, Thread

    from cipl.native.loading.jit import Binary

_WAIT_SECONDS = 0.02
"""Windows acts on Ctrl-C only between two waits."""

_in_background = _thread.allocate_lock()
"""LLVM does one thing at a time, and runs that end early must not pile up work for it."""


class NativeCode:
    def __init__(self, compilation: Compilation, use_cache: bool) -> None:
        self._compilation, self._phases = compilation, compilation.phases
        key = compilation.language.name, compilation.options, compilation.source.text
        self._cache = Cache(*key) if use_cache else None
        self.cached_warnings: list[Diagnostic] | None = None
        self._binary: Binary | None = None
        self._thread: Thread | None = None
        self._lock = _thread.allocate_lock()

    @cached_property
    def obstacle(self) -> NativeError | None:
        """Why there can be no native code. To find that out is to load LLVM."""
        from cipl.engines.availability import require_native

        try:
            with self._phases("loading LLVM"):
                require_native(self._compilation.options.cpu, use_cache=bool(self._cache))
        except NativeError as error:
            return error
        return None

    def is_at_hand(self) -> bool:
        """Whether it needs no compiling. For a program that is new to the cache, that is quick."""
        if not self._binary and self._cache and self._cache.size() and not self.obstacle:
            with self._phases("cache"):
                from cipl.native.loading.entries import unpack

                if content := self._cache.read():
                    self._binary, self.cached_warnings = unpack(content)
        return self._binary is not None

    def compile_in_background(self) -> bool:
        """Return when only LLVM's part is left, since threads must take turns at Python.

        False if the result is better waited for. An earlier run may have started this and ended
        first, and if every run did that, the cache would never get the program.
        """
        if self._cache and self._cache.size() == 0:
            return False
        from threading import Event, Thread

        with self._lock, suppress(RuntimeError):  # There may be no room for a thread.
            if self._thread:
                return self.is_compiling
            thread = Thread(target=self._compile, args=[past_python := Event()], name="cipl")
            thread.start()
            self._thread = thread
        while self.is_compiling and not past_python.wait(_WAIT_SECONDS):
            allow_fork()
        return self.is_compiling and not self.obstacle

    def reserve_in_cache(self) -> None:
        if self._cache:
            self._cache.reserve()

    @property
    def is_compiling(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def _compile(self, past_python: Event) -> None:
        # After a failure, `binary` tries again and has someone to tell.
        with delaying_forks(), _in_background, suppress(Exception):
            finish = None if self.obstacle else self._compilation.begin_binary()
            past_python.set()
            self._binary = finish() if finish else None

    def binary(self) -> Binary:
        while self._thread and self.is_compiling:
            with self._phases("LLVM"):
                self._thread.join(_WAIT_SECONDS)
            allow_fork()
        with self._lock:
            self._binary = self._binary or self._compilation.binary()
            if self._cache and self.cached_warnings is None:
                self.cached_warnings = self._compilation.analysis.diagnostics
                with self._phases("cache"):
                    from cipl.native.loading.entries import pack

                    self._cache.write(pack(self._binary, self.cached_warnings))
            return self._binary


def run_binary(
    binary: Binary,
    stdin: BinaryIO,
    stdout: BinaryIO,
    limits: Limits,
    replay: Replay,
    phases: Phases,
) -> Outcome:
    """Native code needs files, so streams in memory go through temporary ones."""
    if isinstance(stdin, io.BytesIO):
        from shutil import copyfileobj
        from tempfile import TemporaryFile

        with TemporaryFile() as input, TemporaryFile() as output:
            copyfileobj(stdin, input)
            input.seek(0)
            outcome = run_binary(binary, input, output, limits, replay, phases)
            output.seek(0)
            copyfileobj(output, stdout)
            return outcome
    with phases("loading code"):
        from cipl.native.loading.jit import LoadedProgram

        program = LoadedProgram(binary)
    with program, phases("execution"):
        return program.run(stdin.fileno(), stdout.fileno(), limits, replay)
