"""What Gradescope's `run_autograder` starts: `python -m cipl.grade.autograder RESULTS FLAGS...`."""

from __future__ import annotations

import sys
from pathlib import Path

from cipl.base import console
from cipl.grade.arguments import parse
from cipl.grade.grading_run import graded, settings_of
from cipl.grade.reports.gradescope.results import as_results


def _run() -> int:
    options = parse(sys.argv[2:])
    [record] = graded(options, settings_of(options)).records
    Path(sys.argv[1]).write_text(as_results(record), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(console.run_command(_run))
