"""How much longer other spellings of a function take than the first, in native code."""

from __future__ import annotations

import time

from bench.catalogue import FOLDER, Benchmark
from bench.measuring import BenchmarkFailed
from bench.report import Cell, Report, progress
from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import run_natively
from cipl.languages import language_for

LENGTH, ROUNDS = 20000, 3000
CLOSE = 1.5
"""The most that a spelling should cost, as a multiple of the first."""


def groups() -> dict[str, list[str]]:
    _, *parts = (FOLDER / "spellings.txt").read_text("utf-8").split("\n\n")
    return {heading[3:]: lines for heading, *lines in map(str.splitlines, parts)}


def program(spelling: str) -> str:
    """It reads the length of a list, and how many times to call `f` on it."""
    return f"""int G; int mod(int a, int b) {{ return a - a / b * b; }}
int length(int list l) {{ int n; for (; l != NIL; l = !l) n = n + 1; return n; }}
{spelling}
int main() {{
    int n; int rounds; int h; int seed; int list l;
    read(n); read(rounds);
    for (; n > 0; n = n - 1) {{ seed = seed * 1103515245 + 12345; l = 40000 + seed / 65536 : l; }}
    for (; rounds > 0; rounds = rounds - 1) h = h * 31 + f(rounds : l, rounds);
    writeln(h);
    return 0;
}}"""


def timed(spelling: str, repeats: int) -> tuple[float, bytes]:
    source = Source("spelling.c", program(spelling))
    binary = Compilation(source, language_for(source.name), Options()).binary()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        output, _ = run_natively(binary, f"{LENGTH} {ROUNDS}".encode(), Limits())
        times.append(time.perf_counter() - start)
    return min(times), output


def spellings(programs: list[Benchmark], repeats: int) -> Report:
    rows: list[dict[str, Cell]] = []
    slow = []
    with progress(len(groups())) as advance:
        for name, members in groups().items():
            times, outputs = zip(*(timed(each, repeats) for each in members), strict=True)
            if len(set(outputs)) > 1:
                raise BenchmarkFailed(f"the spellings of {name} printed {outputs}")
            ratios = [each / times[0] for each in times]
            rows.append({"group": name, "spellings": len(members), "worst / first": max(ratios)})
            slow += [f"{r:.1f}: {m}" for r, m in zip(ratios, members, strict=True) if r > CLOSE]
            advance(name)
    return Report(rows, slow)
