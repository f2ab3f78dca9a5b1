"""`--trace`: each instruction with its result, under the source line that it comes from."""

from __future__ import annotations

from typing import TextIO

from cipl.base.messages import printable
from cipl.base.source import Source
from cipl.tac.machine.stepper import Stepper
from cipl.tac.values import shown


class Tracer:
    def __init__(self, source: Source, stream: TextIO) -> None:
        self._source = source
        self._stream = stream
        self._source_line = 0

    def step(self, stepper: Stepper) -> None:
        machine = stepper.machine
        position, steps, stepper.stored = machine.position, machine.steps, None
        line = stepper.instructions[position].line
        span = machine.listing.spans.get(line) if machine.listing else None
        if span and span.line != self._source_line:
            self._source_line, text = span.line, self._source.lines[span.line - 1]
            self._print(f"{self._source.name}:{span.line}: {' '.join(text.split())}")
        try:
            stepper.step()
        finally:
            if machine.steps > steps:  # A limit stops the program before the instruction.
                machine.flush()
                row, result = f"{line:>6}  {machine.program.text(position)}", stepper.stored
                self._print(row if result is None else f"{row:<39} = {shown(result)}")

    def _print(self, text: str) -> None:
        print(printable(text.expandtabs()), file=self._stream)
