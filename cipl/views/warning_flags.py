"""Choose which diagnostics are shown: `-w`, `-Wall`, `-Werror`, and the end of a flood."""

from __future__ import annotations

from collections.abc import Iterable

from cipl.diagnostics import Diagnostic, Severity
from cipl.source import NOWHERE

MAX_SHOWN = 50
"""How many errors are shown, and how many warnings."""

ONLY_WITH_WALL = frozenset({"W003"})
"""A read of the zero default is legal, and good programs rely on it."""


def select(
    diagnostics: Iterable[Diagnostic],
    *,
    silence_warnings: bool = False,
    all_warnings: bool = False,
    warnings_are_errors: bool = False,
) -> list[Diagnostic]:
    """The diagnostics to show, in their order. A last one counts those that were cut off."""
    shown = []
    counts = dict.fromkeys(Severity, 0)
    for diagnostic in diagnostics:
        if diagnostic.severity is Severity.WARNING:
            if silence_warnings or (diagnostic.code in ONLY_WITH_WALL and not all_warnings):
                continue
            if warnings_are_errors:
                diagnostic = diagnostic._replace(severity=Severity.ERROR)
        counts[diagnostic.severity] += 1
        if counts[diagnostic.severity] <= MAX_SHOWN or diagnostic.severity is Severity.REMARK:
            shown.append(diagnostic)
    for severity, code in (Severity.WARNING, "W000"), (Severity.ERROR, "E000"):
        if (hidden := counts[severity] - MAX_SHOWN) > 0:
            rest = f"{severity.value} is" if hidden == 1 else f"{severity.value}s are"
            shown.append(Diagnostic(severity, code, NOWHERE, f"{hidden} more {rest} not shown"))
    return shown
