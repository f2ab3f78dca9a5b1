"""The TAC machine beside the reference interpreter, whose binary CIPL_REFERENCE_TAC names."""

from __future__ import annotations

import os
import sys

from bench.catalogue import FOLDER, Benchmark
from bench.measuring import BenchmarkFailed, measure
from bench.report import Cell, Report, progress


def tac_machine(programs: list[Benchmark], repeats: int) -> Report:
    """It has programs of its own, which are TAC files."""
    reference = os.environ.get("CIPL_REFERENCE_TAC", "")
    if not os.access(reference, os.X_OK):
        return Report([], ["Set CIPL_REFERENCE_TAC to the binary of the reference interpreter."])
    commands = [sys.executable, "-m", "cipl.cli.tac_command"], [reference]
    paths = sorted(FOLDER.glob("tac/*.tac"))
    rows: list[dict[str, Cell]] = []
    with progress(len(paths)) as advance:
        for path in paths:
            runs = [[measure([*each, path]) for each in commands] for _ in range(repeats)]
            ours, theirs = (
                min(each, key=lambda run: run.seconds) for each in zip(*runs, strict=True)
            )
            if ours.output != theirs.output:
                raise BenchmarkFailed(f"{path.name} printed {ours.output!r}, not {theirs.output!r}")
            rows.append(
                {
                    "program": path.stem,
                    "cipl s": ours.seconds,
                    "cipl / reference, time": ours.seconds / theirs.seconds,
                    "cipl MB": ours.peak_bytes / 1e6,
                    "cipl / reference, memory": ours.peak_bytes / theirs.peak_bytes,
                }
            )
            advance(path.stem)
    return Report(rows, ["Each figure is of a whole process, in its fastest run."])
