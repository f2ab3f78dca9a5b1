"""What running, emitting and checking share: opening a program, and reporting on it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar, cast

from cipl.base.console import CommandError, report
from cipl.base.diagnostics import Diagnostic, has_errors
from cipl.base.phases import Phases
from cipl.base.source import Source, UnreadableSource, decode, read_bytes, read_source
from cipl.cli.arguments import Arguments
from cipl.driver import Compilation, Options
from cipl.languages import by_extension, is_tac, language_for
from cipl.views.warning_flags import select

if TYPE_CHECKING:
    from cipl.cli.print_after import PassPrinter

ERROR_STATUS = 1

_AnySource = TypeVar("_AnySource", bound=Source)


class Session:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.phases = Phases()
        self.counts: dict[str, object] = {}
        """What `--stats` and `--profile` have to say in JSON."""
        self._read_ahead: dict[str, Source] = {}
        self._for_json: list[tuple[Diagnostic, Source]] = []
        self._pass_printers: dict[Source, PassPrinter] = {}

    def read(self, path: str, reader: Callable[[str], _AnySource]) -> _AnySource:
        if path in self._read_ahead:
            return cast(_AnySource, self._read_ahead.pop(path))
        try:
            return reader(path)
        except UnreadableSource as error:
            raise CommandError(f"cannot read {path}: {error}") from None

    def is_tac(self, path: str) -> bool:
        """Where only its text can tell, the file is kept for `read`: a pipe is read only once."""
        if self.arguments.lang or by_extension(path):
            return self.arguments.is_tac(path)
        self._read_ahead[path] = source = self.read(path, _read_source_or_tac)
        return type(source) is not Source

    def open(self, path: str) -> Compilation:
        arguments = self.arguments
        options = Options(arguments.level, arguments.passes, arguments.cpu, arguments.verify)
        source = self.read(path, read_source)
        language = language_for(path, arguments.lang, source.text)
        compilation = Compilation(source, language, options, self.phases)
        if arguments.print_after:
            from cipl.cli.print_after import PassPrinter

            self._pass_printers[source] = PassPrinter(compilation, arguments.print_after)
        return compilation

    def selected(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        arguments = self.arguments
        return select(diagnostics, arguments.warnings, silence_warnings=arguments.silence_warnings)

    def accepts(self, diagnostics: Iterable[Diagnostic], source: Source) -> bool:
        """Show the diagnostics that the flags ask for, and say whether the program may go on."""
        shown = self.selected(diagnostics)
        self.show(shown, source)
        if has_errors(shown):
            self._pass_printers.pop(source, None)  # The errors say why no pass runs.
            return False
        return True

    def show(self, diagnostics: Iterable[Diagnostic], source: Source) -> None:
        if self.arguments.format == "json":
            self._for_json += [(diagnostic, source) for diagnostic in diagnostics]
        else:
            report(diagnostics, source, self.arguments.color)

    def show_remarks(self, compilation: Compilation) -> None:
        if self.arguments.remarks:
            self.show(compilation.remarks, compilation.source)

    def close(self) -> None:
        """JSON is one value, so it waits for the end. It is the output of `--check` alone."""
        if sys.exception() is None:
            for printer in self._pass_printers.values():
                printer.report_missing()
        is_check = self.arguments.check
        if self.arguments.format == "json" and (self._for_json or self.counts or is_check):
            import json

            from cipl.base.messages import as_json

            diagnostics = [as_json(*each) for each in self._for_json]
            value = {**self.counts, "diagnostics": diagnostics} if self.counts else diagnostics
            print(json.dumps(value, indent=2), file=sys.stdout if is_check else sys.stderr)
        if self.arguments.time:
            sys.stderr.write(self.phases.table())


def _read_source_or_tac(path: str) -> Source:
    name, data = "<stdin>" if path == "-" else path, read_bytes(path)
    if not is_tac(path, data):
        return Source(name, decode(data))
    from cipl.tac.reader import TacSource

    return TacSource(name, data)
