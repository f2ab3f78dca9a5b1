"""Load a program's machine code into this process, and run it.

Python only waits: the program has its own thread, buffers and memory (see run.ll).
"""

from __future__ import annotations

import ctypes
import math
import time
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from llvmlite import binding

from cipl.base.diagnostics import Call, Diagnostic
from cipl.base.faults import FAULT_STATUS, Fault, Outcome, shown_input
from cipl.base.forks import allow_fork
from cipl.base.limits import Limits, default_memory
from cipl.base.replay import Replay
from cipl.base.source import NOWHERE, Span
from cipl.native.cpu import find_cpu
from cipl.native.llvm import target_machine
from cipl.runtime.layout import FAULT_NUMBERS, MOST_WORKERS
from cipl.systems import system

if TYPE_CHECKING:
    from cipl.native.loading.code_map import CodeMap

_WAIT_SECONDS = 0.02
"""Python acts on Ctrl-C only between two waits."""

_UNKNOWN: tuple[Span, tuple[Call, ...]] = NOWHERE, ()

_turn = ctypes.c_int32()
"""The word that all runs share. See posix.ll."""


class Binary(NamedTuple):
    object_code: bytes
    sites: list[Span]
    libraries: tuple[bytes, ...] = ()
    """More objects to load with it. The compiler's own binaries are whole."""
    locations: str = ""
    """From `with_debug_locations`. Without them, a fault has no calls and a limit no position."""


class CorruptHeap(Exception):
    """The runtime's checking mode found a leak, or a use of freed memory."""


class LoadedProgram:
    """Good for one run, because the program's globals and the runtime's live in the loaded code."""

    def __init__(self, binary: Binary) -> None:
        _add_system_symbols()
        self._binary = binary
        self._context = binding.create_context()
        machine = target_machine(find_cpu(), 0)
        empty = binding.parse_assembly(f'target triple = "{machine.triple}"', self._context)
        # llvmlite's memory manager keeps code and data together, within reach of 32-bit offsets.
        self._engine = binding.create_mcjit_compiler(empty, machine, use_lmm=True)
        for code in binary.object_code, *binary.libraries:
            self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        int32, int64, pointer = ctypes.c_int32, ctypes.c_int64, ctypes.c_void_p
        self._start = self._function("start", None, *[int64] * 4, int32, pointer)
        self._wait = self._function("wait", int32, int32)
        self._finish = self._function("finish", None)
        self._started = self._variable("started")
        self._default_memory = default_memory()

    def __enter__(self) -> LoadedProgram:
        return self

    def __exit__(self, *_: object) -> None:
        # A second Ctrl-C may have cut `run` short, and no thread may outlive its code.
        if self._started:
            self._finish()
        self._engine.close()
        self._context.close()

    def run(self, input_file: int, output_file: int, limits: Limits, replay: Replay) -> Outcome:
        span, calls = _UNKNOWN
        kept = (ctypes.c_char * len(replay.input)).from_buffer(replay.input)
        self._variable("kept_input").value = ctypes.addressof(kept)
        self._variable("kept_bytes").value = len(kept)
        self._variable("input_ended").value = replay.input_ended
        self._variable("output_to_drop").value = replay.output_bytes
        try:
            self._start(
                system.native_file(input_file),
                system.native_file(output_file),
                limits.memory or self._default_memory,
                -1 if limits.output is None else limits.output,
                min(limits.threads or MOST_WORKERS, MOST_WORKERS, system.usable_cores()),
                ctypes.byref(_turn),
            )
            if not self._started:
                return Outcome(FAULT_STATUS, Fault.OUT_OF_MEMORY.at(NOWHERE))
            ended = self._ends_within((limits.seconds or math.inf) - replay.seconds_waited)
            if not ended or self._number("fault"):
                span, calls = self._halted_position()
        finally:
            if self._started:
                self._finish()
        if error := self._number("write_error"):
            raise system.native_error(error)
        if self._number("dead_uses"):
            raise CorruptHeap("freed memory was used or freed again")
        peak = self._number("peak_bytes")
        if fault := self._fault(span, limits, ended):
            return Outcome(FAULT_STATUS, fault._replace(calls=calls), peak_memory=peak)
        if leaked := self._number("live_blocks"):
            raise CorruptHeap(f"{leaked} blocks were never freed")
        return Outcome(self._number("status") & 0xFF, peak_memory=peak)

    def _ends_within(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            if self._wait(round(1000 * min(left, _WAIT_SECONDS))):
                return True
            allow_fork()
        return bool(self._wait(0))

    def _halted_position(self) -> tuple[Span, tuple[Call, ...]]:
        self._function("halt", None)()
        if not self._binary.locations:
            return _UNKNOWN
        try:
            code_map = _code_map(self._binary.object_code, self._binary.locations)
        except MemoryError:
            return _UNKNOWN
        numbers = code_map.numbers[:]
        self._function("unwind", None, ctypes.c_void_p)(numbers.buffer_info()[0])
        return code_map.position(numbers)

    def _fault(self, stopped_at: Span, limits: Limits, ended: bool) -> Diagnostic | None:
        if not ended:
            return Fault.TIME_LIMIT.at(stopped_at, limit=f"{limits.seconds:g}")
        recorded, site = self._number("fault"), self._number("site")
        for fault, number in FAULT_NUMBERS.items():
            if number == recorded:
                word = ctypes.string_at(self._address("word"), self._number("word_length"))
                return fault.at(
                    self._binary.sites[site] if site else stopped_at,
                    word=shown_input(word),
                    index=self._number("index"),
                    size=self._number("size"),
                    limit=limits.output,
                )
        return None

    def _address(self, name: str) -> int:
        return int(self._engine.get_global_value_address(f"cipl.{name}"))

    def _variable(self, name: str) -> ctypes.c_int64:
        return ctypes.c_int64.from_address(self._address(name))

    def _number(self, name: str) -> int:
        return self._variable(name).value

    def _function(self, name: str, *signature: Any) -> Any:
        return ctypes.CFUNCTYPE(*signature)(self._address(name))


@cache
def _add_system_symbols() -> None:
    for name, address in system.native_symbols().items():
        binding.add_symbol(name, address)


@lru_cache(maxsize=1)
def _code_map(object_code: bytes, locations: str) -> CodeMap:
    """A grader runs one program on many inputs."""
    from cipl.native.loading.code_map import code_map

    return code_map(object_code, locations, find_cpu().platform)
