"""Whole processes, from an edit to the answer: short runs beside gcc, and what the tiers cost."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bench.catalogue import Benchmark, benchmarks
from bench.measuring import BenchmarkFailed, Run, Sample, measure
from bench.report import Cell, Report, progress
from bench.scaling import many_functions

Command = Sequence[str | Path]

# The installed scripts, which are what people run.
_CIPL, _CIPL_TAC = (Path(sys.executable).with_name(name) for name in ("cipl", "cipl-tac"))
_SHORT_INPUT = "20 1"
_HOT_INPUTS = {"middling": "2000 2", "hot": "50000 20", "long": "50000 200"}
"""They take about 0.1 s on the first tier, and 0.05 s and 0.3 s as native code."""


class Entrant(NamedTuple):
    name: str
    command: Command
    is_edited: bool = True
    """The cache is emptied first. Otherwise it holds what the entrants before have left."""
    answers: bool = True
    """It runs the program, and so must print what the others do."""


class Race(NamedTuple):
    """Its first entrant is the baseline of the ratios."""

    name: str
    input: str
    entrants: list[Entrant]
    weight: int = 1
    """Short runs are noisier, and are repeated so many times more."""


def startup(programs: list[Benchmark], repeats: int) -> Report:
    program = next(each for each in benchmarks() if each.name == "quicksort")
    notes = ["An editable install slows `python -c pass` down, and so flatters the ratios."]
    if not shutil.which("gcc"):
        notes.append("There is no gcc here, so its rows are left out.")
    with tempfile.TemporaryDirectory() as folder:
        races = [
            _short_race(program, Path(folder)),
            *(_hot_race(name, program.source, input) for name, input in _HOT_INPUTS.items()),
            _large_race(Path(folder)),
        ]
        rows = [row for race in races for row in _rows(race, repeats * race.weight)]
    return Report(rows, notes)


def _short_race(program: Benchmark, folder: Path) -> Race:
    cipl: Command = [_CIPL, "-w", program.source]
    measure([*cipl, "--emit", "tac", "-o", folder / "p.tac"])
    script = 'gcc "$0" -fwrapv "$1" -o "$2" && "$2"'
    return Race(
        "short",
        _SHORT_INPUT,
        [
            Entrant("python -c pass", [sys.executable, "-c", "pass"], answers=False),
            *(
                Entrant(f"gcc {level}", ["sh", "-c", script, level, program.peer(), folder / "p"])
                for level in ("-O0", "-O2")
                if shutil.which("gcc")
            ),
            Entrant("cipl", cipl),
            Entrant("cipl --check", [*cipl, "--check"], answers=False),
            Entrant("cipl --emit tac", [*cipl, "--emit", "tac"], answers=False),
            Entrant("cipl-tac", [_CIPL_TAC, folder / "p.tac"]),
            Entrant("cipl --jit", [*cipl, "--jit"]),
            Entrant("cipl --jit, again", [*cipl, "--jit"], is_edited=False),
        ],
        weight=4,
    )


def _hot_race(name: str, source: Path, input: str) -> Race:
    cipl: Command = [_CIPL, "-w", source]
    entrants = [
        Entrant("cipl --jit --no-cache", [*cipl, "--jit", "--no-cache"]),
        Entrant("cipl", cipl),
        Entrant("cipl, again", cipl, is_edited=False),
    ]
    return Race(name, input, entrants)


def _large_race(folder: Path) -> Race:
    (source := folder / "large.c").write_text(many_functions(1250))
    cipl: Command = [_CIPL, "-w", source]
    entrants = [
        Entrant("cipl --interpret -O0", [*cipl, "--interpret", "-O0"]),
        Entrant("cipl", cipl),
    ]
    return Race("5,000 lines", "0", entrants)


def _rows(race: Race, repeats: int) -> list[dict[str, Cell]]:
    """The entrants take turns, so that a busy moment falls on all of them."""
    runs: dict[str, list[Run]] = {entrant.name: [] for entrant in race.entrants}
    with progress(repeats) as advance:
        for _ in range(repeats):
            for name, command, is_edited, _answers in race.entrants:
                for entry in Path(os.environ["CIPL_CACHE_DIR"]).iterdir() if is_edited else ():
                    entry.unlink()
                runs[name].append(measure(command, race.input))
            advance(race.name)
    if len({run.output for each in race.entrants if each.answers for run in runs[each.name]}) > 1:
        raise BenchmarkFailed(f"the outputs of the {race.name} run differ")
    samples = {name: Sample.of(taken) for name, taken in runs.items()}
    return [
        {
            "run": race.name,
            "command": name,
            "ms": sample.seconds * 1000,
            "fastest": min(run.seconds for run in runs[name]) * 1000,
            "ratio": sample.seconds / samples[race.entrants[0].name].seconds,
        }
        for name, sample in samples.items()
    ]
