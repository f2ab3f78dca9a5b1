"""Whose marks have moved since the last report in the same folder."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cipl.grade.marks.grades import Grade
from cipl.grade.programs.stages import Stage
from cipl.grade.reports.wording import percent
from cipl.grade.submissions.archives import composed


class Earlier(NamedTuple):
    stage: Stage
    scores: dict[str, float | None]


def read_earlier(folder: Path) -> Earlier:
    """It has no scores if there is no report that can be read."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        report = json.loads((folder / "report.json").read_bytes())
        scores = {
            composed(each["name"]): None if each["score"] is None else float(each["score"])
            for each in report["compilers"]
        }
        return Earlier(Stage(report.get("stage", Stage.CODE)), scores)
    return Earlier(Stage.CODE, {})


def moves(earlier: Earlier, grades: Sequence[Grade]) -> list[str]:
    """As lines for the terminal."""
    if not earlier.scores or earlier.stage is not grades[0].exam.choices.stage:
        return []
    before = {name: percent(score) for name, score in earlier.scores.items()}
    now = {grade.name: percent(grade.score) for grade in grades}
    moved = [
        f"  {name}: {before.get(name, 'new')} -> {now.get(name, 'no submission')}"
        for name in now | before
        if before.get(name) != now.get(name)
    ]
    return ["Marks that moved:", *moved] if moved else ["No mark moved."]
