"""The IR from pass to pass, as the edits that each pass made.

A value keeps its name from pass to pass. If the temporaries were numbered afresh, as they are for
`--emit ssa`, removing one line would change all those below it.
"""

from __future__ import annotations

from cipl.explorer.differences import Edit, differences
from cipl.ir.model import Module
from cipl.ir.printer import FunctionPrinter, Line, module_lines


class History:
    """Follows one run of the passes."""

    def __init__(self, start: list[Line]) -> None:
        self.lines = start
        """The IR after the latest pass."""
        self._printers: dict[str, FunctionPrinter] = {}
        """They hold the names given so far."""

    def advance(self, module: Module) -> list[Edit]:
        """The edits that lead from `lines` to the module as it is now."""
        before, printers = self.lines, self._printers
        self.lines = list(module_lines(Module(module.globals, entry=module.entry)))
        for name, function in module.functions.items():
            if name not in printers or printers[name].function is not function:
                printers[name] = FunctionPrinter(function)
            if self.lines:
                self.lines.append(Line(""))
            self.lines += printers[name].lines()
        return differences(before, self.lines)
