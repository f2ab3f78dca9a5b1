"""`--emit html`: every stage of one program on a page that needs no network.

`stages` runs the compiler and gathers plain data; `page` adds the scripts that show it.
"""

from __future__ import annotations

from cipl.base.diagnostics import Diagnostic
from cipl.driver import Compilation
from cipl.explorer.page import assemble
from cipl.explorer.stages import gather


def explorer_page(compilation: Compilation, shown: list[Diagnostic]) -> str:
    """`shown` are the diagnostics to show. A program with errors gets the stages it reached."""
    return assemble(compilation.source.name, gather(compilation, shown))
