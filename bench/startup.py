"""The whole process on a program of about 50 lines, against `python -c pass`."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from bench.catalogue import FOLDER, Benchmark
from bench.measuring import Run, Sample, measure
from bench.report import Report, progress

BASELINE = "python -c pass"


def startup(programs: list[Benchmark], repeats: int) -> Report:
    # The installed script, which is what people run.
    cipl: list[str | Path] = [Path(sys.executable).with_name("cipl")]
    cipl += ["-w", FOLDER / "programs" / "quicksort.c"]
    commands: dict[str, list[str | Path]] = {
        BASELINE: [sys.executable, "-c", "pass"],
        "--emit tac": [*cipl, "--emit", "tac"],
        "--interpret": [*cipl, "--interpret"],
        "--jit, first": cipl,
        "--jit, repeated": cipl,
    }
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    with progress(4 * repeats + 1) as advance:
        for _ in range(4 * repeats + 1):
            for entry in Path(os.environ["CIPL_CACHE_DIR"]).iterdir():
                entry.unlink()
            for name, command in commands.items():
                runs[name].append(measure(command, "10 1"))
            advance("start-up")
    samples = {name: Sample.of(taken[1:]) for name, taken in runs.items()}
    return Report(
        [
            {
                "command": name,
                "ms": sample.seconds * 1000,
                "spread %": sample.spread * 100,
                "ratio": sample.seconds / samples[BASELINE].seconds,
            }
            for name, sample in samples.items()
        ],
        ["An editable install slows `python -c pass` down, and so flatters the ratios."],
    )
