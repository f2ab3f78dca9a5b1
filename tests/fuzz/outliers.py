"""Flag the generated programs on which optimising costs too much run time or compile time."""

import argparse
import sys
import time
from typing import NamedTuple

from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import Captured, run_natively
from cipl.languages import language_for
from cipl.native.loading.jit import Binary
from tests.fuzz.generators import GENERATORS, generate
from tests.fuzz.generators.endless import MayNotEnd

SLOWDOWN = 1.5
"""Of -O2 against the best lower level."""
NOISE_SECONDS = 0.003
COMPILE_SECONDS = 3
CHARACTERS_A_SECOND = 10_000
"""A very long program may take longer than that."""
LIMITS = Limits(memory=100 << 20, seconds=60)
ATTEMPTS = 3
"""A time is measured again before it is flagged, and the best one counts."""


class Measurement(NamedTuple):
    compiling: float
    running: float
    result: Captured


def _timed(action, *arguments):
    start = time.process_time()
    result = action(*arguments)
    return time.process_time() - start, result


def _binary(program, level) -> Binary:
    source = Source(program.name, program.text)
    return Compilation(source, language_for(program.name), Options(level)).binary()


def measure(program, level):
    compiling, binary = _timed(_binary, program, level)
    return Measurement(compiling, *_timed(run_natively, binary, program.input, LIMITS))


def complaints(program, levels):
    """About the measurements of -O0, -O1 and -O2."""
    *lower, highest = levels
    found = []
    allowed = max(COMPILE_SECONDS, len(program.text) / CHARACTERS_A_SECOND)
    for level, each in enumerate(levels):
        if each.compiling > allowed:
            found.append(f"-O{level} takes {each.compiling:.1f} s to compile")
        if each.result != levels[0].result:
            found.append(f"-O{level} behaves differently from -O0")
    best = min(each.running for each in lower)
    if highest.running > SLOWDOWN * best + NOISE_SECONDS:
        found.append(f"-O2 runs for {highest.running:.3f} s, and a lower level for {best:.3f} s")
    return found


def examine(program):
    levels = [measure(program, level) for level in range(3)]
    for _ in range(ATTEMPTS - 1):
        if complaints(program, levels):
            again = [measure(program, level) for level in range(3)]
            levels = [
                Measurement(min(a.compiling, b.compiling), min(a.running, b.running), a.result)
                for a, b in zip(levels, again, strict=True)
            ]
    return levels


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz.outliers", description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=100, help="programs (default: %(default)s)")
    add("--seed", type=int, default=0, help="the first (default: %(default)s)")
    add("--kind", choices=GENERATORS, default="costly", help="(default: %(default)s)")
    arguments = parser.parse_args()
    flagged, slowest = 0, 0.0
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        program = generate(seed, arguments.kind)
        if isinstance(program, MayNotEnd):
            continue
        levels = examine(program)
        slowest = max(slowest, levels[-1].compiling)
        if found := complaints(program, levels):
            flagged += 1
            print(f"seed {seed} of {arguments.kind}: {'; '.join(found)}", flush=True)
    print(f"{flagged} flagged; the longest compilation at -O2 took {slowest:.1f} s")
    return 1 if flagged else 0


if __name__ == "__main__":
    sys.exit(main())
