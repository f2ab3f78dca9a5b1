"""Choose which diagnostics are shown: `-w`, the `-W` flags, and the end of a flood."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import NOWHERE

MAX_SHOWN = 50
"""How many errors are shown, and how many warnings."""

ONLY_WITH_WALL = frozenset({"W003", "W109"})
"""Good programs rely on the zero default, and walk their lists with `%`."""
ONLY_WITH_PEDANTIC = frozenset({"W110"})

FAIL_WITH_WERROR = frozenset(
    {*(f"W00{n}" for n in range(1, 9)), *(f"W10{n}" for n in range(1, 5)), "T101", "T102"}
)
"""This never grows, so that a new warning breaks nobody's script."""


def checked_flag(flag: str) -> str:
    """What follows `-W`, with any code in capitals. Raises ValueError if it is not a flag."""
    if flag in ("all", "pedantic", "error", "error=all"):
        return flag
    for prefix in "error=", "no-":
        if flag.startswith(prefix):
            from cipl.explanations import explanations

            code = flag.removeprefix(prefix).upper()
            if code.startswith(("W", "T1", "T2", "T305")) and code in explanations():
                return prefix + code
            raise ValueError(
                f"`{flag.removeprefix(prefix)}` is not the code of a warning, like W001"
            )
    raise ValueError("choose from -Wall, -Wpedantic, -Werror, -Werror=all, -Werror=CODE, -Wno-CODE")


def is_wanted(code: str, flags: Collection[str]) -> bool:
    if f"no-{code}" in flags:
        return False
    needs = "all" if code in ONLY_WITH_WALL else "pedantic" if code in ONLY_WITH_PEDANTIC else None
    return needs is None or needs in flags or f"error={code}" in flags


def _is_error(code: str, flags: Collection[str]) -> bool:
    is_named = f"error={code}" in flags or "error=all" in flags
    return is_named or ("error" in flags and code in FAIL_WITH_WERROR)


def select(
    diagnostics: Iterable[Diagnostic],
    flags: Collection[str] = (),
    *,
    silence_warnings: bool = False,
) -> list[Diagnostic]:
    """The diagnostics to show, in their order. A last one counts those that were cut off."""
    shown = []
    counts = dict.fromkeys(Severity, 0)
    for diagnostic in diagnostics:
        if diagnostic.severity is Severity.WARNING:
            if silence_warnings or not is_wanted(diagnostic.code, flags):
                continue
            if _is_error(diagnostic.code, flags):
                diagnostic = diagnostic._replace(severity=Severity.ERROR)
        counts[diagnostic.severity] += 1
        if counts[diagnostic.severity] <= MAX_SHOWN or diagnostic.severity is Severity.REMARK:
            shown.append(diagnostic)
    for severity, code in (Severity.WARNING, "W000"), (Severity.ERROR, "E000"):
        if (hidden := counts[severity] - MAX_SHOWN) > 0 and is_wanted(code, flags):
            rest = f"{severity.value} is" if hidden == 1 else f"{severity.value}s are"
            shown.append(Diagnostic(severity, code, NOWHERE, f"{hidden} more {rest} not shown"))
    return shown
