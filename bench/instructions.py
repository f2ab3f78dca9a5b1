"""How many TAC instructions each level executes."""

from __future__ import annotations

from statistics import geometric_mean

from bench.catalogue import Benchmark
from bench.measuring import BenchmarkFailed
from bench.report import Cell, Report, progress
from cipl.base.limits import Limits
from cipl.base.source import read_source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret
from cipl.languages import language_for


def executed(program: Benchmark, level: int) -> int:
    path = str(program.source)
    listing = Compilation(read_source(path), language_for(path), Options(level)).tac()
    output, outcome = interpret(listing, program.small.input.encode(), Limits(), count=True)
    if not program.small.is_answered_by(output) or outcome.steps is None:
        raise BenchmarkFailed(f"{program.name} at -O{level} printed {output[:80]!r}")
    return outcome.steps


def instructions(programs: list[Benchmark], repeats: int) -> Report:
    """Counts are exact, so there is nothing to repeat."""
    rows: list[dict[str, Cell]] = []
    shares = []
    with progress(len(programs)) as advance:
        for program in programs:
            counts = {f"-O{level}": executed(program, level) for level in range(3)}
            shares.append(counts["-O2"] / counts["-O0"])
            rows.append({"program": program.name, **counts, "-O2 / -O0": shares[-1]})
            advance(program.name)
    return Report(rows, [f"Geometric mean of -O2 / -O0: {geometric_mean(shares):.2f}."])
