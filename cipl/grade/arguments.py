"""The flags of `cipl-grade`, and which of them go together."""

from __future__ import annotations

import os
import re
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Sequence
from pathlib import Path

from cipl import __version__
from cipl.base import console
from cipl.grade.classes.slips import advice_on_command
from cipl.grade.programs.stages import Stage
from cipl.systems import system

_USAGE = """\
cipl-grade [FLAGS] COMMAND [TESTS...]
       cipl-grade [FLAGS] --class CLASS [COMMAND] [TESTS...]
       cipl-grade [FLAGS] --gradescope ZIP [--class CLASS] [COMMAND] [TESTS...]
       cipl-grade --compare PROGRAM TAC
       cipl-grade --export FOLDER"""
_EXAMPLES = """\
examples:
  cipl-grade "./tradutor {source}"                the built-in suite
  cipl-grade "./tradutor {source}" tests/         your own programs, with NAME.in as input
  cipl-grade --random 500 "./tradutor {source}"   generated programs, each failure shrunk
  cipl-grade --stage syntax "./tradutor {source}" an earlier delivery, by the errors it reports
  cipl-grade --compare prog.c theirs.tac          one program, explained
  cipl-grade --class download.zip --report out/   a whole class, as it was handed in

The status is 0 when every program is right, 1 when one is not, and 2 for wrong usage.
A compiler runs with your rights: use --sandbox for one that you do not trust."""

_SECONDS = 10
_NEEDS_COMPILER = (
    *("random", "classroom", "folder", "build", "stdout", "report", "fail_fast"),
    *("only", "memcheck", "error_pattern", "sandbox", "gradescope", "worksheet"),
)


def parse(arguments: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(
        prog="cipl-grade",
        usage=_USAGE,
        description="Find the mistakes of a C-IPL compiler, or grade those of a whole class.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "command",
        metavar="COMMAND",
        nargs="?",
        help="runs the compiler: {source} is the program, and {output} may name the TAC file",
    )
    add("tests", metavar="TESTS", nargs="*", help="programs, or folders of them")
    add("--version", action="version", version=f"cipl-grade {__version__}")

    add = parser.add_argument_group("what to do").add_argument
    add("--random", type=_programs, metavar="N", help="use so many generated programs")
    add("--seed", type=_seed, metavar="N", help="the number of the first one (default: 1)")
    add(
        "--class",
        dest="classroom",
        type=Path,
        metavar="CLASS",
        help="a folder or an archive of submissions, or a TOML file",
    )
    add("--compare", nargs=2, type=Path, metavar=("PROGRAM", "TAC"), help="judge one TAC file")
    add("--export", type=Path, metavar="FOLDER", help="write the suite with its expected outputs")
    add("--gradescope", type=Path, metavar="ZIP", help="write an autograder for Gradescope")

    add = parser.add_argument_group("what to judge").add_argument
    add(
        "--stage",
        choices=[stage.value for stage in Stage],
        help="the delivery: the first three report errors, and make no TAC (default: code)",
    )
    add(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="only this topic or program, as the report names it",
    )
    add("--memcheck", action="store_true", help="look for leaks and invalid accesses with valgrind")
    add(
        "--ignore-trailing-blanks",
        action="store_true",
        help="blanks at the end of a line of output do not count",
    )

    add = parser.add_argument_group("the compiler").add_argument
    add("--folder", type=Path, help="its folder (default: the current one)")
    add("--build", metavar="COMMAND", help="build it first, in the copy of its folder")
    add("--stdout", action="store_true", help="it prints its TAC on standard output")
    add(
        "--error-pattern",
        metavar="REGEX",
        help="matches its errors, with the line in a group, if that cannot be learnt",
    )
    add(
        "--sandbox",
        action=BooleanOptionalAction,
        help="keep it from the network and your files (default: where builds are found)",
    )
    add(
        "--timeout",
        type=console.seconds,
        metavar="SECONDS",
        help=f"for one program (default: {_SECONDS})",
    )
    add(
        "--max-memory",
        type=console.byte_count,
        default=1 << 30,
        metavar="SIZE",
        help="for one program (default: 1G)",
    )

    add = parser.add_argument_group("running and reporting").add_argument
    add(
        "-j",
        "--jobs",
        type=console.count,
        default=system.usable_cores(),
        metavar="N",
        help="programs at once (default: one for each core)",
    )
    add("--fail-fast", action="store_true", help="stop at a compiler's first failure")
    add("-v", "--verbose", action="store_true", help="explain every failure")
    add("--report", type=Path, metavar="FOLDER", help="write HTML, JSON, JUnit XML and CSV there")
    add("--decimal-comma", action="store_true", help="write the CSV as Excel expects it in Brazil")
    add("--worksheet", type=Path, metavar="FILE", help="fill in a copy of Moodle's grading sheet")

    options = parser.parse_intermixed_args(arguments)
    options.names_timeout, options.timeout = bool(options.timeout), options.timeout or _SECONDS
    needs_none = options.classroom or options.gradescope
    if needs_none and options.command and os.path.exists(options.command):
        options.command, options.tests = None, [options.command, *options.tests]
    options.tests = system.expand_patterns(options.tests)
    if complaint := _complaint(options):
        parser.error(complaint)
    return options


def _complaint(options: Namespace) -> str:
    if options.seed is not None and not options.random:
        return "--seed needs --random"
    if options.compare and options.stage not in (None, Stage.CODE.value):
        return "--compare judges TAC, which only the stage `code` makes"
    if options.compare or options.export:
        others = options.command, *(getattr(options, name) for name in _NEEDS_COMPILER)
        is_alone = not any(others) and not (options.compare and options.export)
        flag = "--compare" if options.compare else "--export"
        return "" if is_alone else f"{flag} runs no compiler, and takes no command or flag for one"
    if options.gradescope and any((options.report, options.random, options.only, options.folder)):
        return "--gradescope grades nobody, and takes no --report, --random, --only or --folder"
    if options.worksheet and not (options.classroom and options.report):
        return "--worksheet needs --class, and --report for the folder of the filled copy"
    if options.decimal_comma and not options.report:
        return "--decimal-comma needs --report"
    if options.command is None and not options.classroom and not options.gradescope:
        return 'name the command that runs the compiler, such as "./tradutor {source}"'
    if options.command is not None and "{source}" not in options.command:
        return 'the command needs {source}, and double quotes around it all: "./tradutor {source}"'
    if advice := advice_on_command(options.command or ""):
        return f"the command would be misread: {advice}"
    if options.stdout and "{output}" in (options.command or ""):
        return "choose either --stdout or {output}"
    if options.random and options.tests:
        return "choose either --random or your own tests"
    if options.classroom and options.folder:
        return "--folder is for one compiler: in a class, each has its own"
    return ""


def _programs(text: str) -> int:
    if (count := console.count(text)) > 1_000_000:
        raise ArgumentTypeError("the most is 1000000")
    return count


def _seed(text: str) -> int:
    if not re.fullmatch(r"\d{1,15}", text, re.A):
        raise ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)
