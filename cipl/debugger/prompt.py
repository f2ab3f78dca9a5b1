"""Where the debugger's commands come from: a file, or the terminal.

Neither is standard input, so the program keeps that. Answers go to standard error.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from typing import TextIO

from cipl.base.source import read_source
from cipl.systems import system


def open_prompt(path: str | None) -> Prompt:
    if path is None:
        return Prompt(_open(system.TERMINAL), system.line_editor())
    if os.path.isfile(path):
        return Prompt(io.StringIO(read_source(path).text))
    return Prompt(_open(path))


def _open(path: str) -> TextIO:
    return open(path, encoding="utf-8-sig", errors="replace")


class Prompt:
    def __init__(self, commands: TextIO, editor: Callable[[str], str] | None = None) -> None:
        self._read_line = editor or self._read
        self.commands = commands
        self.is_interactive = commands.isatty()

    def ask(self, prompt: str) -> str | None:
        """The next command, or None at their end. On a terminal, Ctrl-C drops the line."""
        while True:
            try:
                return self._read_line(prompt)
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
