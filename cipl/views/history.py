"""The IR from pass to pass, for the explorer and for `--print-after all`.

A value keeps its name from pass to pass. If the temporaries were numbered afresh, as they are for
`--emit ssa`, removing one line would change all those below it.
"""

from __future__ import annotations

from cipl.ir.model import Module
from cipl.ir.text.printer import FunctionPrinter, Line, module_lines
from cipl.views.differences import Edit, differences


class History:
    """Follows one run of the passes. With `positions`, a line's span is part of what can change."""

    def __init__(self, lowered: Module, *, positions: bool) -> None:
        self._positions = positions
        self.lines = self._print(lowered, {})
        """The IR after the latest pass."""
        self._printers: dict[str, FunctionPrinter] = {}
        """They hold the names given so far."""

    def advance(self, module: Module) -> list[Edit]:
        """The edits that lead from `lines` to the module as it is now."""
        before, self.lines = self.lines, self._print(module, self._printers)
        return differences(before, self.lines)

    def _print(self, module: Module, printers: dict[str, FunctionPrinter]) -> list[Line]:
        lines = list(module_lines(Module(module.globals, entry=module.entry)))
        for name, function in module.functions.items():
            if name not in printers or printers[name].function is not function:
                printers[name] = FunctionPrinter(function)
            if lines:
                lines.append(Line(""))
            lines += printers[name].lines()
        return lines if self._positions else [Line(line.text) for line in lines]
