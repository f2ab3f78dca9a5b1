"""What running, emitting and checking share: opening a program, and reporting on it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from cipl.cli.arguments import Arguments
from cipl.cli.console import CommandError, report
from cipl.diagnostics import Diagnostic, has_errors
from cipl.driver import Compilation, Options
from cipl.languages import language_for
from cipl.phases import Phases
from cipl.source import Source, UnreadableSource, read_source
from cipl.views.warning_flags import select

if TYPE_CHECKING:
    from cipl.ir.model import Module
    from cipl.passes.pipeline import Pass

ERROR_STATUS = 1

_AnySource = TypeVar("_AnySource", bound=Source)


class Session:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.phases = Phases()
        self._for_json: list[tuple[Diagnostic, Source]] = []

    def read(self, path: str, reader: Callable[[str], _AnySource]) -> _AnySource:
        try:
            return reader(path)
        except UnreadableSource as error:
            raise CommandError(f"cannot read {path}: {error}") from None

    def open(self, path: str) -> Compilation:
        arguments = self.arguments
        options = Options(arguments.level, arguments.passes, arguments.cpu, arguments.verify)
        source, language = self.read(path, read_source), language_for(path, arguments.lang)
        compilation = Compilation(source, language, options, self.phases)
        compilation.after_pass.append(self._after_pass)
        return compilation

    def selected(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        return select(
            diagnostics,
            silence_warnings=self.arguments.silence_warnings,
            all_warnings="all" in self.arguments.warnings,
            warnings_are_errors="error" in self.arguments.warnings,
        )

    def accepts(self, diagnostics: Iterable[Diagnostic], source: Source) -> bool:
        """Show the diagnostics that the flags ask for, and say whether the program may go on."""
        shown = self.selected(diagnostics)
        self.show(shown, source)
        return not has_errors(shown)

    def show(self, diagnostics: Iterable[Diagnostic], source: Source) -> None:
        if self.arguments.format == "json":
            self._for_json += [(diagnostic, source) for diagnostic in diagnostics]
        else:
            report(diagnostics, source, self.arguments.color)

    def show_remarks(self, compilation: Compilation) -> None:
        if self.arguments.remarks:
            self.show(compilation.remarks, compilation.source)

    def close(self) -> None:
        """JSON is one array, so it waits for the end. It is the output of `--check` alone."""
        if self.arguments.format == "json" and (self._for_json or self.arguments.check):
            from cipl.views.messages import render_json

            (sys.stdout if self.arguments.check else sys.stderr).write(render_json(self._for_json))
        if self.arguments.time:
            sys.stderr.write(self.phases.table())

    def _after_pass(self, step: Pass, module: Module, changed: bool) -> None:
        if step.name in self.arguments.print_after:
            from cipl.ir.printer import print_module

            note = "" if changed else " (no change)"
            sys.stderr.write(f"; after {step.name}{note}\n{print_module(module)}\n")
