"""Run generated programs on both engines and at every level, and shrink any that disagree."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from tests.fuzz.batches import QUICK_SEEDS, Tally, cases_of, matrix_here, try_seeds
from tests.fuzz.generators import GENERATORS, generate


def parse_arguments():
    parser = argparse.ArgumentParser("python -m tests.fuzz", description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=len(QUICK_SEEDS), help="seeds (default: %(default)s)")
    add("--seed", type=int, default=QUICK_SEEDS.start, help="the first (default: %(default)s)")
    add("--jobs", type=int, default=1, help="processes (default: %(default)s)")
    add("--kind", "--lang", choices=GENERATORS, help="only this language or shape")
    add("--full", action="store_true", help="every configuration, not a few for each seed")
    add("--short", action="store_true", help="programs of about half the length")
    add("--judge", metavar="COMMAND", help="also compare with `COMMAND FILE`, for C-IPL")
    add("--write", metavar="FOLDER", type=Path, help="only write the programs and their input")
    add("--no-shrink", action="store_true", help="print a failing program as it was generated")
    add("--stop", action="store_true", help="stop at the first failure")
    arguments = parser.parse_args()
    if min(arguments.count, arguments.jobs) < 1 or arguments.seed < 0:
        parser.error("--count and --jobs must be positive, and --seed must not be negative")
    return arguments


def write_programs(programs, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for program in programs:
        (folder / program.name).write_text(program.text, encoding="utf-8")
        (folder / program.name).with_suffix(".in").write_bytes(program.input)


def main():
    arguments = parse_arguments()
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    cases = cases_of(seeds, arguments.kind)
    if arguments.write:
        programs = (generate(*case, is_short=arguments.short) for case in cases)
        write_programs(programs, arguments.write)
        return 0
    matrix, tally = matrix_here(is_full=arguments.full, judge=arguments.judge), Tally()
    results = try_seeds(
        seeds,
        matrix,
        arguments.kind,
        is_short=arguments.short,
        jobs=arguments.jobs,
        shrinks=not arguments.no_shrink,
    )
    try:
        with closing(results):
            for done, result in enumerate(results, 1):
                tally.add(result)
                if result.verdict.failure:
                    print(result.report(), flush=True)
                    if arguments.stop:
                        break
                if done % 500 == 0:
                    print(f"{done} of {len(cases)}, {len(tally.failed)} failed", file=sys.stderr)
    except KeyboardInterrupt:
        print(tally)
        return 130
    print(tally)
    return 1 if tally.failed else 0


if __name__ == "__main__":
    sys.exit(main())
