"""Warn whoever wrote a test about what would make its verdict unfair, or not the one they meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import PurePosixPath

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.faults import Fault
from cipl.base.messages import printable, render
from cipl.base.source import NOWHERE, Source
from cipl.driver import Compilation
from cipl.grade.programs.cases import Case, Sample, check, solve
from cipl.grade.programs.stages import Stage

_UNDEFINED = "the course does not define this, so a right compiler may fail this program"
_HABITS = frozenset({"E015", "E016", "E018", "E203", "E303", *(f"E{n}" for n in range(110, 131))})
"""The errors of an empty file, and of one that would be right in another language."""
_SAYS_INVALID = re.compile(r"err|inv[aá]lid|incorre|wrong|bad|fail|falha|reject", re.IGNORECASE)
_PLAINLY_INVALID = re.compile(
    r"(?<![a-z])(?<!sem.)(?<!no.)(?:erro|errad|inv[aá]lid|incorre)", re.IGNORECASE
)
_SAYS_VALID = re.compile(r"corre[ct]|v[aá]lid|certo|good|\bok", re.IGNORECASE)
_SHOWN_CHARACTERS = 60


def solve_and_review(sample: Sample, stage: Stage = Stage.CODE) -> tuple[Case, str]:
    """With the warnings about the program by itself."""
    compilation = sample.compilation()
    case = (solve if stage is Stage.CODE else check)(sample, compilation=compilation)
    found = [*map(_about_the_file, sample.remarks), *_unfair(case, compilation, stage)]
    if stage is Stage.CODE and not case.error:
        found += map(_about_the_file, _disagreements(case))
    if not case.error and (sign := _sign_of_being_invalid(sample)):
        found.append(_about_the_file(f"{sign}, but it has no error, so a compiler must accept it"))
    if (twin := sample.twin) and (error := check(twin).error):
        message = f"its repaired twin is not used, as line {error.span.line} has an error"
        found.append(_about_the_file(f"{message}: {error.message}"))
        case = case._replace(sample=sample._replace(repaired=None))
    return case, "".join(render(each, compilation.source) for each in found)


def _sign_of_being_invalid(sample: Sample) -> str:
    if sample.is_meant_invalid:
        return "a file beside it says that it is invalid"
    is_named = _PLAINLY_INVALID.search(_label(sample)) and sample.recorded is None
    return "its name says that it is invalid" if is_named else ""


def _label(sample: Sample) -> str:
    return f"{sample.topic} {PurePosixPath(sample.name).stem}"


def _about_the_file(message: str) -> Diagnostic:
    return Diagnostic(Severity.WARNING, "", NOWHERE, message)


def _unfair(case: Case, compilation: Compilation, stage: Stage) -> list[Diagnostic]:
    if case.error:
        return []
    if fault := case.fault:
        hint = _UNDEFINED
        if fault.code == Fault.END_OF_INPUT.code:
            fate = "nothing after this is checked" if case.is_usable else "the program is left out"
            hint = f"{fate}: put its input in {PurePosixPath(case.sample.name).stem}.in"
        elif not case.ends:
            hint = "the program is left out, because it does not end within the limits"
        return [fault._replace(severity=Severity.WARNING, hint=hint)]
    analysis = compilation.analysis
    found = analysis.departures(case.sample.input if stage is Stage.CODE else None)
    return [each._replace(hint=_UNDEFINED) if each.span.line else each for each in found]


def _disagreements(case: Case) -> Iterator[str]:
    """Editors add and remove line ends at the end of a file, so those do not count."""
    if (recorded := case.sample.recorded) is None:
        return

    def shown(line: bytes | None) -> str:
        return (
            "nothing" if line is None else f'"{line[:_SHOWN_CHARACTERS].decode(errors="ignore")}"'
        )

    outputs = (each.rstrip(b"\r\n").splitlines() for each in (recorded, case.output))
    for number, (theirs, ours) in enumerate(zip_longest(*outputs), 1):
        if theirs != ours:
            yield (
                f"its .out file differs from what cipl prints, and is not used: "
                f"line {number} has {shown(theirs)}, but cipl prints {shown(ours)}"
            )
            return


def about_the_invalid(cases: Sequence[Case], stage: Stage) -> str:
    """Which of a teacher's programs count as invalid, and which of those may just have a slip."""
    valid = Counter(case.sample.topic for case in cases if not case.error)
    invalid = Counter(case.sample.topic for case in cases if case.error)
    rows, later, warnings = [], [], []
    for case in cases:
        sample = case.sample
        if not case.error:
            continue
        mistake = next((each for each in case.mistakes if each.stage <= stage), case.mistakes[0])
        error = mistake.error
        row = printable(f"  {sample.name}:{error.span.line}: {error.message}") + "\n"
        if stage < mistake.stage:
            later.append(row)
            continue
        if sample.is_meant_invalid and sample.recorded is None:
            continue
        rows.append(row)
        is_alone = invalid[sample.topic] == 1 and valid[sample.topic] > 1
        if doubt := _doubt(case, is_alone):
            hint = f"a compiler must reject the program for this, but {doubt}"
            warning = error._replace(severity=Severity.WARNING, hint=hint)
            warnings.append(render(warning, Source(sample.name, sample.text)))
    lists = {
        "count as invalid. An empty NAME.error beside one says that it is meant": rows,
        f"need no error at the stage `{stage.value}`, as their mistakes are for a later one": later,
    }
    shown = (f"These programs {words}.\n{''.join(each)}\n" for words, each in lists.items() if each)
    return "".join([*warnings, *shown])


def _doubt(case: Case, is_alone: bool) -> str:
    sample = case.sample
    label = _label(sample)
    if sample.recorded is not None or sample.input:
        return f"it has a {'.in' if sample.recorded is None else '.out'} file"
    if not sample.text.strip():
        return "the file is empty"
    if _SAYS_INVALID.search(label):
        return ""
    if any(mistake.error.code in _HABITS for mistake in case.mistakes):
        return "it looks like a slip"
    if _SAYS_VALID.search(label):
        return "its name says that it is valid"
    return "the others in its folder are valid" if is_alone else ""
