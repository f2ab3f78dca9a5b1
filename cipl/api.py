"""The Python API. Nothing here prints, exits the process, or writes to the code cache."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

from cipl.base import diagnostics
from cipl.base.faults import Outcome
from cipl.base.forks import delaying_forks
from cipl.base.limits import Limits
from cipl.base.messages import render
from cipl.base.source import NOWHERE, Source, UnreadableSource, decode
from cipl.driver import Compilation, Options
from cipl.engines.capturing import Captured, capture, run_tac
from cipl.engines.runner import Engine, Runner
from cipl.languages import LANGUAGES, is_tac, language_for
from cipl.views.warning_flags import select

if TYPE_CHECKING:
    from cipl.tac.program import Program as TacProgram

_ENGINES = {None: Engine.TIERED, "jit": Engine.NATIVE, "interpret": Engine.MACHINE}


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a runtime error. `str()` gives it as the command prints it."""

    severity: str
    """One of `error`, `warning` and `runtime error`."""
    code: str
    line: int
    """From 1, as is `column`. Both are 0 for what has no place in the source."""
    column: int
    message: str
    hint: str
    _text: str = field(repr=False)
    calls: tuple[diagnostics.Call, ...] = ()
    """The calls in progress at a runtime error, innermost first."""

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Result:
    output: str
    status: int
    """The command's exit status: the program's own, 1 after compile errors, 70 after a fault."""
    fault: Diagnostic | None = None


class Program:
    """What `compile_source` gives. It may be run any number of times, from any thread."""

    def __init__(
        self,
        source: Source,
        found: list[diagnostics.Diagnostic],
        code: _CompiledCode | _TacCode | None = None,
        *,
        is_tac: bool = False,
    ) -> None:
        self._source, self._is_tac = source, is_tac
        self.diagnostics: tuple[Diagnostic, ...] = tuple(map(self._public, found))
        self.ok: bool = not diagnostics.has_errors(found)
        self._code = code if self.ok else None

    @property
    @delaying_forks()
    def tac(self) -> str | None:
        """None when the program has errors."""
        return self._code.tac if self._code else None

    @delaying_forks()
    def run(
        self,
        input: str | bytes = "",
        *,
        engine: Literal["jit", "interpret"] | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
        max_steps: int | None = None,
        max_output: int | None = None,
        threads: int | None = None,
    ) -> Result:
        """`timeout` is in seconds, `max_steps` in TAC instructions, and the sizes in bytes.

        Without an `engine`, a run starts on the TAC machine, and a long one moves to native code.
        """
        data = _as_bytes("input", input)
        if engine not in (None, "jit", "interpret"):
            raise ValueError(f'the engine must be "jit" or "interpret", not {engine!r}')
        if self._is_tac and engine == "jit":
            raise ValueError("TAC runs only on the TAC machine")
        if max_steps is not None and engine != "interpret" and not self._is_tac:
            raise ValueError('max_steps needs engine="interpret"')
        limits = Limits(
            _whole_limit("max_memory", max_memory),
            _limit("timeout", timeout),
            _whole_limit("max_steps", max_steps),
            _whole_limit("max_output", max_output),
            _whole_limit("threads", threads),
        )
        if self._code is None:
            return Result("", 1)
        output, outcome = self._code.run(_ENGINES[engine], data, limits)
        fault = self._public(outcome.fault) if outcome.fault else None
        return Result(output.decode(errors="replace"), outcome.status, fault)

    def _public(self, found: diagnostics.Diagnostic) -> Diagnostic:
        text = render(found, self._source)
        place = found.span.line, found.span.column
        words = found.message, found.hint, text
        return Diagnostic(found.severity.value, found.code, *place, *words, found.calls)


class _CompiledCode:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._runner = compilation, Runner(compilation)

    @property
    def tac(self) -> str:
        return self._runner.listing.text

    def run(self, engine: Engine, input: bytes, limits: Limits) -> Captured:
        for error in self._compilation.analysis.run_errors:
            return Captured(b"", Outcome(1, error))
        return capture(partial(self._runner.run, self._runner.choose(engine)), input, limits)


class _TacCode:
    def __init__(self, program: TacProgram) -> None:
        self._program = program
        self.tac = program.source.text

    def run(self, engine: Engine, input: bytes, limits: Limits) -> Captured:
        return run_tac(self._program, input, limits)


@delaying_forks()
def compile_source(
    source: str | bytes, *, name: str = "<source>", language: str | None = None, level: int = 2
) -> Program:
    """Check a program. `name` stands in messages, and picks the language as a file's name does.

    A mistake in the program is a diagnostic. Only a wrong argument raises, with `ValueError`.
    """
    data = _as_bytes("source", source)
    if not isinstance(name, str | os.PathLike) or not isinstance(name := os.fspath(name), str):
        raise ValueError(f"the name must be text, not {type(name).__name__}")
    if level not in (0, 1, 2):
        raise ValueError(f"the level must be 0, 1 or 2, not {level!r}")
    names = [*(each.name for each in LANGUAGES), "tac"]
    if language is not None and language not in names:
        raise ValueError(f"unknown language {language!r}: choose from {', '.join(names)}")
    try:
        if language == "tac" or (not language and is_tac(name, data)):
            return _read_tac(name, data)
        text = Source(name, decode(data))
    except UnreadableSource as error:
        message = f"cannot read the source: {error}"
        refusal = diagnostics.Diagnostic(diagnostics.Severity.ERROR, "", NOWHERE, message)
        return Program(Source(name, ""), [refusal])
    compilation = Compilation(text, language_for(name, language, text.text), Options(int(level)))
    return Program(text, select(compilation.analysis.diagnostics), _CompiledCode(compilation))


def _read_tac(name: str, data: bytes) -> Program:
    from cipl.tac.reader import TacSource, read_tac

    reading = read_tac(source := TacSource(name, data))
    code = _TacCode(reading.program) if reading.program else None
    return Program(source, select(reading.findings), code, is_tac=True)


def _as_bytes(role: str, value: object) -> bytes:
    if isinstance(value, str):
        return value.encode(errors="replace")
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    raise ValueError(f"the {role} must be text or bytes, not {type(value).__name__}")


def _limit(role: str, value: Any) -> float | None:
    if value is None:
        return None
    is_number = isinstance(value, Real)
    if not is_number or not 0 < value < 2**62:
        raise ValueError(f"{role} must be a positive and finite number, not {value!r}")
    return float(value)


def _whole_limit(role: str, value: object) -> int | None:
    number = _limit(role, value)
    return None if number is None else math.ceil(number)
