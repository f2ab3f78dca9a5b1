"""Time the TAC machine beside the reference interpreter: `python -m bench.tac_machine [NAME ...]`.

CIPL_REFERENCE_TAC names the reference's binary. Each figure is of a whole process, start-up
included: its time and its peak memory, in the fastest of a few alternating runs.
"""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from bench.measuring import BenchmarkFailed, measure

PROGRAMS = Path(__file__).parent / "tac"


def main() -> None:
    programs = {path.stem: str(path) for path in sorted(PROGRAMS.glob("*.tac"))}
    parser = argparse.ArgumentParser(description="Time the TAC machine beside the reference.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(programs))
    parser.add_argument("--runs", type=int, choices=range(1, 10), default=3, metavar="N")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in programs]:
        parser.error(f"there is no program {unknown[0]!r}")
    reference = os.environ.get("CIPL_REFERENCE_TAC", "")
    if not os.access(reference, os.X_OK):
        parser.error("set CIPL_REFERENCE_TAC to the binary of the reference interpreter")

    print("| program | cipl | reference | ratio | cipl | reference | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in options.names or programs:
        commands = [sys.executable, "-m", "cipl.cli.tac_command"], [reference]
        runs = [
            [measure([*each, programs[name]]) for each in commands] for _ in range(options.runs)
        ]
        ours, theirs = map(min, zip(*runs, strict=True))
        if ours.output != theirs.output:
            sys.exit(
                f"{name}: the output is {ours.output!r}, but the reference's {theirs.output!r}"
            )
        print(
            f"| {name} | {ours.seconds:.2f} s | {theirs.seconds:.2f} s "
            f"| {ours.seconds / theirs.seconds:.2f} "
            f"| {ours.peak_bytes / 1e6:.0f} MB | {theirs.peak_bytes / 1e6:.0f} MB "
            f"| {ours.peak_bytes / theirs.peak_bytes:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    try:
        main()
    except BenchmarkFailed as error:
        sys.exit(f"bench: {error}")
