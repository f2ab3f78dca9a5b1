"""Take from `support.tac` the routines that a program calls.

Blank lines separate the routines there, and none calls another. A routine may declare ints for the
table, and stops the program with a jump whose comment names the fault.
"""

from __future__ import annotations

import os

from cipl.base.faults import Fault
from cipl.tac.emitter.code import Line
from cipl.tac.emitter.symbols import Symbols
from cipl.tac.emitter.writer import Writer
from cipl.tac.listing import END, Trap

END_OF_INPUT = 0x1A
"""Ctrl-Z. `cipl_read_string` takes a long run of it for the end of the input."""


def write_routines(symbols: Symbols, writer: Writer) -> None:
    if not symbols.routines:
        return
    with open(os.path.join(os.path.dirname(__file__), "support.tac"), encoding="utf-8") as file:
        routines = file.read().split("\n\n")
    for routine in routines:
        if any(f"\n{name}:" in routine for name in symbols.routines):
            writer.add("")
            for text in routine.splitlines():
                if text.startswith("int "):
                    symbols.table.append(text)
                elif name := text.partition("// fault: ")[2]:
                    trap = Trap(Fault[name], {})
                    writer.add(Line("jump", (END,), note=trap.note(), trap=trap))
                else:
                    writer.add(text)
