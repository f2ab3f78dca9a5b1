"""Interpreted, native, C and OCaml, side by side."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from bench.catalogue import Benchmark, Workload
from bench.measuring import CIPL, BenchmarkFailed, Run, Sample, measure
from bench.report import Cell, Report, progress

C_FLAGS = ("-O3", "-march=native", "-fwrapv", "-ffp-contract=off")
OCAML_FLAGS = ("-O3", "-inline", "200")
_COLUMNS = (
    *("program", "native ms", "native spread %", "C / native", "flat C / native"),
    *("OCaml / native", "one core / all cores", "interpreted / native (small)"),
)
"""The others are only in the JSON file."""


class Contender(NamedTuple):
    command: Sequence[str | Path]
    workload: Workload
    user_time: bool = False


def speed(programs: list[Benchmark], repeats: int) -> Report:
    compiler = shutil.which(os.environ.get("CC", "gcc")) or shutil.which("cc")
    rows = []
    with tempfile.TemporaryDirectory() as folder, progress(len(programs) * repeats) as advance:
        for program in programs:
            contenders = _contenders(program) | _peers(program, compiler, Path(folder))
            rows.append(_row(program, _race(program.name, contenders, repeats, advance)))
        empty = Path(folder, "empty.c")
        empty.write_text("int main() { return 0; }")
        floor = max(measure([*CIPL, "--jit", empty]).peak_bytes for _ in range(2))
    notes = [f"An empty program peaks at {floor / 1e6:.0f} MB under --jit."]
    if not compiler:
        notes.append("There is no C compiler here, so the C columns are left out.")
    if not shutil.which("ocamlopt"):
        notes.append("There is no ocamlopt here, so its column is left out.")
    return Report(rows, notes, [name for name in _COLUMNS if any(name in row for row in rows)])


def _contenders(program: Benchmark) -> dict[str, Contender]:
    threaded: list[str | Path] = [*CIPL, "--jit", "-w", "--time", program.source]
    native = [*threaded, "--threads", "1"]
    interpreted: list[str | Path] = [*CIPL, "--interpret", "-w", "--time", program.source]
    return {
        "interpreted": Contender(interpreted, program.small),
        "native, small": Contender(native, program.small),
        "native": Contender(native, program.full),
        "all cores": Contender(threaded, program.full),
    }


def _peers(program: Benchmark, compiler: str | None, folder: Path) -> dict[str, Contender]:
    builds: dict[str, list[str | Path]] = {}
    for name, source in ("C", program.peer()), ("flat C", program.peer(".flat.c")):
        if compiler and source.exists():
            builds[name] = [compiler, *C_FLAGS, source]
    if shutil.which("ocamlopt") and (source := program.peer(".ml")).exists():
        # It writes beside its sources.
        sources = [shutil.copy(each, folder) for each in (source.with_stem("lists"), source)]
        builds["OCaml"] = ["ocamlopt", *OCAML_FLAGS, *sources]
    peers = {}
    for name, build in builds.items():
        executable = folder / f"{program.name} in {name}"
        if subprocess.run([*build, "-o", executable], cwd=folder).returncode:
            raise BenchmarkFailed(f"{build[0]} could not compile {build[-1]}")
        # Cells that are never freed cost page faults, which say nothing about the code.
        peers[name] = Contender([executable], program.full, user_time=name == "C")
    return peers


def _race(
    program: str, contenders: dict[str, Contender], repeats: int, advance: Callable[[str], None]
) -> dict[str, Sample]:
    """They take turns, so that a busy moment falls on all of them."""
    runs: dict[str, list[Run]] = {name: [] for name in contenders}
    for _ in range(repeats):
        for name, (command, workload, _) in contenders.items():
            run = measure(command, workload.input)
            if not workload.is_answered_by(run.output):
                raise BenchmarkFailed(f"{program} ({name}) printed {run.output[:80]!r}")
            runs[name].append(run._replace(output=b""))
        advance(program)
    return {
        name: Sample.of(runs[name], user_time=each.user_time) for name, each in contenders.items()
    }


def _row(program: Benchmark, samples: dict[str, Sample]) -> dict[str, Cell]:
    native, interpreted = samples["native"], samples["interpreted"]
    row: dict[str, Cell] = {
        "program": program.name,
        "heading": program.group,
        "native ms": native.seconds * 1000,
        "native spread %": native.spread * 100,
        "native MB": native.peak_bytes / 1e6,
    }
    if peer := samples.get("C"):
        row["C user ms"] = peer.seconds * 1000
        row["C spread %"] = peer.spread * 100
        row["C MB"] = peer.peak_bytes / 1e6
        row["C / native"] = peer.seconds / native.seconds
    if flat := samples.get("flat C"):
        row["flat C / native"] = flat.seconds / native.seconds
    if ocaml := samples.get("OCaml"):
        row["OCaml ms"] = ocaml.seconds * 1000
        row["OCaml / native"] = ocaml.seconds / native.seconds
    row["one core / all cores"] = native.seconds / samples["all cores"].seconds
    row["interpreted / native (small)"] = interpreted.seconds / samples["native, small"].seconds
    return row
