"""Load a program's machine code into this process, and run it.

Python only waits: the program has its own thread, buffers and memory (see run.ll).
"""

from __future__ import annotations

import ctypes
import os
import select
from typing import Any, NamedTuple

from llvmlite import binding

from cipl.faults import FAULT_STATUS, Fault, Outcome, shown_input
from cipl.limits import Limits, default_memory
from cipl.native.cpu import find_cpu
from cipl.native.llvm import target_machine
from cipl.runtime.layout import FAULT_NUMBERS
from cipl.source import NOWHERE, Span


class Binary(NamedTuple):
    object_code: bytes
    sites: list[Span]
    libraries: tuple[bytes, ...] = ()
    """More objects to load with it. The compiler's own binaries are whole."""


class CorruptHeap(Exception):
    """The runtime's checking mode found a leak, or a use of freed memory."""


class LoadedProgram:
    """Good for one run, because the program's globals and the runtime's live in the loaded code."""

    def __init__(self, binary: Binary) -> None:
        self._sites = binary.sites
        self._context = binding.create_context()
        empty = binding.parse_assembly("", self._context)
        self._engine = binding.create_mcjit_compiler(empty, target_machine(find_cpu(), 0))
        for code in binary.object_code, *binary.libraries:
            self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self._start = self._function(
            "start", ctypes.c_int, *[ctypes.c_int] * 3, *[ctypes.c_int64] * 2
        )
        self._cancel, self._finish = self._function("cancel", None), self._function("finish", None)
        self._default_memory = default_memory()

    def __enter__(self) -> LoadedProgram:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.close()
        self._context.close()

    def run(self, input_file: int, output_file: int, limits: Limits) -> Outcome:
        memory = limits.memory or self._default_memory
        if limits.output is not None:
            ctypes.c_int64.from_address(self._address("output_allowed")).value = limits.output
        listener, bell = os.pipe()
        # Not `select`, which refuses high file numbers.
        waiting = select.poll()
        waiting.register(listener, select.POLLIN)
        ended = False
        try:
            self._start(input_file, output_file, bell, memory, _stack_bytes(memory))
            if not self._number("thread"):
                return Outcome(FAULT_STATUS, Fault.OUT_OF_MEMORY.at(NOWHERE))
            ended = bool(waiting.poll(limits.seconds and min(limits.seconds * 1000, 2**31 - 1)))
        finally:
            if self._number("thread"):
                if not ended:
                    self._cancel()
                self._finish()
            os.close(listener)
            os.close(bell)
        if error := self._number("write_error"):
            raise OSError(error, os.strerror(error))
        if ended:
            outcome = self._outcome(limits)
        else:
            fault = Fault.TIME_LIMIT.at(NOWHERE, limit=f"{limits.seconds:g}")
            outcome = Outcome(FAULT_STATUS, fault)
        return outcome._replace(peak_memory=self._number("peak_bytes"))

    def _outcome(self, limits: Limits) -> Outcome:
        if self._number("dead_uses"):
            raise CorruptHeap("freed memory was used or freed again")
        recorded = self._number("fault")
        for fault, number in FAULT_NUMBERS.items():
            if number == recorded:
                word = ctypes.string_at(self._address("word"), self._number("word_length"))
                diagnostic = fault.at(
                    self._sites[self._number("site")],
                    word=shown_input(word),
                    index=self._number("index"),
                    size=self._number("size"),
                    limit=limits.output,
                )
                return Outcome(FAULT_STATUS, diagnostic)
        if leaked := self._number("live_blocks"):
            raise CorruptHeap(f"{leaked} blocks were never freed")
        return Outcome(self._number("status") & 0xFF)

    def _address(self, name: str) -> int:
        return int(self._engine.get_global_value_address(f"cipl.{name}"))

    def _number(self, name: str) -> int:
        return ctypes.c_int64.from_address(self._address(name)).value

    def _function(self, name: str, *signature: Any) -> Any:
        return ctypes.CFUNCTYPE(*signature)(self._address(name))


def _stack_bytes(memory: int) -> int:
    """A stack takes its addresses at once, so under `ulimit -v` it leaves most to the data."""
    import resource  # Windows has none, and must get as far as being told to use --interpret.

    addresses, _ = resource.getrlimit(resource.RLIMIT_AS)
    return memory // 2 if addresses == resource.RLIM_INFINITY else min(memory // 2, addresses // 8)
