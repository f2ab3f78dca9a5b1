"""What each optional pass is worth: the program that suffers most when it is left out."""

from __future__ import annotations

import time
from collections.abc import Iterator

from bench.catalogue import Benchmark
from bench.measuring import BenchmarkFailed
from bench.report import Cell, Report, progress
from cipl.base.limits import Limits
from cipl.base.source import read_source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret, run_natively
from cipl.ir.text.printer import print_module
from cipl.languages import language_for
from cipl.passes.pipeline import PASSES, Target, plan


class _Build:
    """A program at `-O2`, with or without one pass."""

    def __init__(self, program: Benchmark, target: Target, without: str = "") -> None:
        path = str(program.source)
        names = tuple(row.name for row in plan(2, target) if row.name != without)
        self._program, self._target = program, target
        self._compilation = Compilation(read_source(path), language_for(path), Options(2, names))
        self.code = print_module(self._compilation.optimised(target))
        self._costs: dict[str, float] = {}

    def costs(self, repeats: int) -> dict[str, float]:
        self._costs = self._costs or dict(self._measure(repeats))
        return self._costs

    def _measure(self, repeats: int) -> Iterator[tuple[str, float]]:
        if self._target is Target.TAC:
            workload, listing = self._program.small, self._compilation.tac()
            output, outcome = interpret(listing, workload.input.encode(), Limits(), count=True)
            yield "TAC executed", outcome.steps or 0
            yield "TAC lines", listing.text.count("\n")
        else:
            workload, binary, times = self._program.full, self._compilation.binary(), []
            for _ in range(repeats):
                start = time.perf_counter()
                output, _ = run_natively(binary, workload.input.encode(), Limits())
                times.append(time.perf_counter() - start)
            yield "native time", min(times)
        if not workload.is_answered_by(output):
            raise BenchmarkFailed(f"{self._program.name} printed {output[:80]!r}")


def passes(programs: list[Benchmark], repeats: int) -> Report:
    """A pass that TAC runs too is measured there, since counts are exact."""
    for_tac = {row.name for row in plan(2, Target.TAC)}
    fewest, most = ({row.name for row in plan(level, Target.NATIVE)} for level in (0, 2))
    optional = most - fewest
    whole = {(each, target): _Build(each, target) for each in programs for target in Target}
    rows: list[dict[str, Cell]] = []
    with progress(len(optional)) as advance:
        for name in filter(optional.__contains__, PASSES):
            target = Target.TAC if name in for_tac else Target.NATIVE
            losses = [(1.0, "", "")]
            for program in programs:
                usual, without = whole[program, target], _Build(program, target, name)
                if without.code != usual.code:
                    costs = without.costs(repeats).items()
                    losses += [(c / usual.costs(repeats)[k], k, program.name) for k, c in costs]
            ratio, measure, worst = max(losses)
            rows.append(
                {"pass": name, "program": worst, "measure": measure, "without / with": ratio}
            )
            advance(name)
    return Report(rows, [])
