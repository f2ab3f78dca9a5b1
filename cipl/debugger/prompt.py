"""Where the debugger's commands come from: a file, or the terminal.

Neither is standard input, so the program keeps that. Answers go to standard error.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Final, TextIO

from cipl.base.source import read_source

_TERMINAL: Final = "CONIN$" if sys.platform == "win32" else "/dev/tty"


def open_prompt(path: str | None) -> Prompt:
    if path is None and sys.platform != "win32":
        with suppress(ImportError):
            import readline  # noqa: F401  Loading it gives `input` its line editing and history.

            return _EditingPrompt(_open(_TERMINAL))
    if path and os.path.isfile(path):
        return Prompt(io.StringIO(read_source(path).text))
    return Prompt(_open(path or _TERMINAL))  # The console of Windows edits lines by itself.


def _open(path: str) -> TextIO:
    return open(path, encoding="utf-8-sig", errors="replace")


class Prompt:
    def __init__(self, commands: TextIO) -> None:
        self.commands = commands
        self.is_interactive = commands.isatty()

    def ask(self, prompt: str) -> str | None:
        """The next command, or None at their end. On a terminal, Ctrl-C drops the line."""
        while True:
            try:
                return self._read(prompt)
            except EOFError:
                return None
            except KeyboardInterrupt as interrupt:
                # A subclass stands for another signal.
                if not self.is_interactive or type(interrupt) is not KeyboardInterrupt:
                    raise
                print(file=sys.stderr)

    def _read(self, prompt: str) -> str:
        if self.is_interactive:
            print(prompt, end="", file=sys.stderr, flush=True)
        if not (line := self.commands.readline()):
            raise EOFError
        return line


class _EditingPrompt(Prompt):
    def _read(self, prompt: str) -> str:
        with _terminal_as_standard_streams():
            try:
                return input(prompt)
            except UnicodeDecodeError:
                return "\N{REPLACEMENT CHARACTER}"


@contextmanager
def _terminal_as_standard_streams() -> Iterator[None]:
    """`input` edits lines only there."""
    saved = [os.dup(0), os.dup(1)]
    terminal = os.open(_TERMINAL, os.O_RDWR)
    try:
        os.dup2(terminal, 0)
        os.dup2(terminal, 1)
        yield
    finally:
        for number, original in enumerate(saved):
            os.dup2(original, number)
            os.close(original)
        os.close(terminal)
