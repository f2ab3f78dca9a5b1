"""The Python API. Nothing here prints, exits the process, or writes to the code cache."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from cipl import diagnostics
from cipl.capturing import interpret, run_natively
from cipl.driver import Compilation, Options
from cipl.languages import language_for
from cipl.limits import Limits
from cipl.source import NOWHERE, Source, UnreadableSource, decode
from cipl.views.messages import render
from cipl.views.warning_flags import select

if TYPE_CHECKING:
    from cipl.native.jit import Binary
    from cipl.tac.listing import Listing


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

    def __init__(self, compilation: Compilation, found: list[diagnostics.Diagnostic]) -> None:
        self._compilation = compilation
        self.diagnostics: tuple[Diagnostic, ...] = tuple(map(self._public, found))
        self.ok: bool = not diagnostics.has_errors(found)

    @property
    def tac(self) -> str | None:
        """None when the program has errors."""
        return self._listing.text if self.ok else None

    def run(
        self,
        input: str | bytes = "",
        *,
        engine: Literal["jit", "interpret"] = "jit",
        timeout: float | None = None,
        max_memory: int | None = None,
        max_steps: int | None = None,
        max_output: int | None = None,
        threads: int | None = None,
    ) -> Result:
        """`timeout` is in seconds, `max_steps` in TAC instructions, and the sizes in bytes."""
        if engine not in ("jit", "interpret"):
            raise ValueError(f'the engine must be "jit" or "interpret", not {engine!r}')
        if max_steps is not None and engine == "jit":
            raise ValueError('max_steps needs engine="interpret"')
        limits = Limits(max_memory, timeout, max_steps, max_output, threads)
        if not all(limit is None or 0 < limit < 2**62 for limit in limits):
            raise ValueError("a limit must be positive and finite")
        if not self.ok:
            return Result("", 1)
        for error in self._compilation.analysis.run_errors:
            return Result("", 1, self._public(error))
        data = input.encode(errors="replace") if isinstance(input, str) else input
        if engine == "jit":
            output, outcome = run_natively(self._binary, data, limits)
        else:
            output, outcome = interpret(self._listing, data, limits)
        fault = self._public(outcome.fault) if outcome.fault else None
        return Result(output.decode(errors="replace"), outcome.status, fault)

    @cached_property
    def _listing(self) -> Listing:
        return self._compilation.tac()

    @cached_property
    def _binary(self) -> Binary:
        return self._compilation.binary()

    def _public(self, found: diagnostics.Diagnostic) -> Diagnostic:
        text = render(found, self._compilation.source)
        place = found.span.line, found.span.column
        words = found.message, found.hint, text
        return Diagnostic(found.severity.value, found.code, *place, *words, found.calls)


def compile_source(
    source: str | bytes, *, name: str = "<source>", language: str | None = None, level: int = 2
) -> Program:
    """Check a program. `name` stands in messages, and picks the language as a file's name does.

    A mistake in the program is a diagnostic. Only a wrong argument raises, with `ValueError`.
    """
    if level not in (0, 1, 2):
        raise ValueError(f"the level must be 0, 1 or 2, not {level!r}")
    chosen, options = language_for(name, language), Options(level)
    try:
        text = decode(source if isinstance(source, bytes) else source.encode(errors="replace"))
    except UnreadableSource as error:
        message = f"cannot read the source: {error}"
        refusal = diagnostics.Diagnostic(diagnostics.Severity.ERROR, "", NOWHERE, message)
        return Program(Compilation(Source(name, ""), chosen, options), [refusal])
    program = Source(name, text)
    compilation = Compilation(program, language_for(name, language, program.text), options)
    return Program(compilation, select(compilation.analysis.diagnostics))
