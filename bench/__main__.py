"""`python -m bench`: run one suite, check its outputs, and print a table."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from bench.catalogue import benchmarks
from bench.chart import chart
from bench.instructions import instructions
from bench.measuring import BenchmarkFailed, machine
from bench.passes import passes
from bench.scaling import compile_time, lengths
from bench.speed import speed
from bench.spellings import spellings
from bench.startup import startup
from bench.tac_machine import tac_machine
from cipl.base.console import count

SUITES = {
    suite.__name__: suite
    for suite in (
        speed,
        spellings,
        passes,
        lengths,
        instructions,
        startup,
        compile_time,
        tac_machine,
    )
}


def main() -> int:
    programs = {program.name: program for program in benchmarks()}
    parser = ArgumentParser(prog="python -m bench")
    parser.add_argument("suite", nargs="?", choices=SUITES, default="speed")
    parser.add_argument("--only", nargs="+", choices=programs, metavar="PROGRAM")
    parser.add_argument("--repeats", type=count, default=5)
    parser.add_argument("--json", type=Path, metavar="FILE", help="write the table here too")
    parser.add_argument("--svg", type=Path, metavar="FILE", help="draw the speed against C")
    arguments = parser.parse_args()
    chosen = [programs[name] for name in arguments.only or programs]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CIPL_CACHE_DIR"] = cache
        report = SUITES[arguments.suite](chosen, arguments.repeats)
    report.show(machine())
    if arguments.json:
        results = {"machine": machine(), "repeats": arguments.repeats, **report._asdict()}
        arguments.json.write_text(json.dumps(results, indent=2) + "\n")
    if arguments.svg:
        compared = [row for row in report.rows if "C / native" in row]
        if not compared:
            raise BenchmarkFailed("--svg needs the speed suite and a C compiler")
        ratios = {str(row["program"]): float(row["C / native"]) for row in compared}
        arguments.svg.write_text(chart(ratios))
    return 0


try:
    sys.exit(main())
except (BenchmarkFailed, OSError) as error:
    sys.exit(f"bench: {error}")
