"""`--print-after`: the whole IR after the named passes, or what each one changed after `all`.

; after propagate_constants
  ssa function @main() -> int {
  entry:
-     %1: int = mul 6, 7
-     write %1
+     write 42
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence

from cipl.driver import Compilation
from cipl.ir.model import Module
from cipl.ir.text.printer import Line, print_module
from cipl.passes.pipeline import PASSES, Pass, Target, plan
from cipl.views.differences import Edit
from cipl.views.history import History

_LEVELS = (0, 1, 2)
_CODE = {Target.NATIVE: "native code", Target.TAC: "TAC"}


class PassPrinter:
    def __init__(self, compilation: Compilation, names: Sequence[str]) -> None:
        self._compilation = compilation
        self._names = names
        self._wants_all = set(names) == set(PASSES)
        self._ran: list[Pass] = []
        self._history: History
        self._module: Module | None = None
        compilation.after_pass.append(self._after_pass)

    def _after_pass(self, row: Pass, module: Module, changed: bool) -> None:
        self._ran.append(row)
        if self._wants_all:
            if module is not self._module:  # Each back end runs its passes on a module of its own.
                self._history = History(self._compilation.analysis.lower(), positions=False)
                self._module = module
            # A pass that is being written may be wrong about `changed`.
            changes = "".join(_changes(self._history.lines, self._history.advance(module)))
            _write(row, bool(changes), changes and f"{changes}\n")
        elif row.name in self._names:
            _write(row, changed, f"{print_module(module)}\n")

    def report_missing(self) -> None:
        """Say which of the named passes never ran, and why."""
        if not self._ran:
            sys.stderr.write("; no pass ran: this output comes before the passes\n")
        elif not self._wants_all:
            for name in dict.fromkeys(self._names):
                if all(row.name != name for row in self._ran):
                    sys.stderr.write(f"; {name} never ran: {self._reason(name)}\n")

    def _reason(self, name: str) -> str:
        options, target = self._compilation.options, self._ran[-1].target

        def is_in(rows: list[Pass]) -> bool:
            return any(row.name == name for row in rows)

        if is_in(plan(options.level, target, options.passes)):
            return "this output comes before it"
        if not is_in(plan(_LEVELS[-1], target)):
            for other in Target:
                if is_in(plan(_LEVELS[-1], other)):
                    return f"it is a pass for {_CODE[other]}, and this is {_CODE[target]}"
        levels = [level for level in _LEVELS if is_in(plan(level, target))]
        if options.passes is not None or not levels:
            return "name it in --passes"
        return f"it needs -O{levels[0]}"


def _write(row: Pass, changed: bool, text: str) -> None:
    sys.stderr.write(f"; after {row.name}{'' if changed else ' (no change)'}\n{text}")


def _changes(old: list[Line], edits: list[Edit]) -> Iterator[str]:
    """The lines removed and added, each under the first line of its function and of its block."""
    end = 0
    for start, removed, added in edits:
        headings: list[str] = []
        for text, _ in old[end:start]:
            if text.endswith("{"):
                headings = [text]
            elif text.endswith(":"):
                headings = [*(each for each in headings if each.endswith("{")), text]
            elif text == "}":
                headings = []
        end = start + removed
        yield from (f"  {text}\n" for text in headings)
        yield from (f"- {text}\n" for text, _ in old[start:end] if text)
        yield from (f"+ {text}\n" for text, _ in added if text)
