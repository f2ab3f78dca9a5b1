"""The `cipl-grade` command."""

from __future__ import annotations

import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from cipl.base import console
from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.base.source import UnreadableSource, read_bytes
from cipl.grade.arguments import parse
from cipl.grade.classes import Class, choices_of, pattern_of, read_class
from cipl.grade.judging.comparing import compare
from cipl.grade.judging.exams import Exam, make_exam, reviewed, solved_suite
from cipl.grade.judging.grading import grade_all
from cipl.grade.programs.files import export, read_sample
from cipl.grade.programs.stages import Stage
from cipl.grade.reports import files as reports
from cipl.grade.reports import terminal
from cipl.grade.running.compilers import Compiler
from cipl.grade.running.endings import Bounds
from cipl.grade.running.workers import Workers
from cipl.systems.shells import shell

_SHARED_WITH_THE_FILE = (
    *("command", "build", "stdout", "error_pattern"),
    *("stage", "only", "memcheck", "ignore_trailing_blanks"),
)


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # However it is asked to end, it ends the compilers and removes their copies.
        for number in shell.STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, signal.default_int_handler)
    return console.run_command(lambda: _run(parse(arguments)))


def _run(options: Namespace) -> int:
    bounds = Bounds(options.timeout, options.max_memory)
    if options.compare:
        return _compare(options, bounds)
    with closing(Workers(options.jobs)) as workers:
        if options.export:
            suite = solved_suite(Stage(options.stage or Stage.CODE), workers)
            export(suite, options.export)
            print(f"Wrote {len(suite)} programs to {printable(str(options.export))}")
            return 0
        return _grade(options, bounds, workers)


def _grade(options: Namespace, bounds: Bounds, workers: Workers) -> int:
    group = _class_of(options)
    exam = _exam(options, group, workers)
    if options.report:
        reports.make_folder(options.report)
    with terminal.progress_bar(len(group.compilers) * exam.size) as progress:
        grades = grade_all(
            group.compilers, exam, bounds, workers, fail_fast=options.fail_fast, progress=progress
        )
    if not options.classroom and not grades[0].results:
        first, _, rest = grades[0].problem.partition("\n")
        console.complain(first)
        print(rest, end="\n" * bool(rest), file=sys.stderr)
        return console.USAGE_STATUS
    try:
        if options.classroom:
            terminal.show_class(grades, verbose=options.verbose)
        else:
            terminal.show_grade(grades[0], verbose=options.verbose)
    finally:  # Even when nobody reads the table.
        if options.report:
            reports.write_reports(grades, options.report)
    if options.report:
        print(f"Open {printable(str(options.report / 'report.html'))} to see each failure.")
    return 0 if all(grade.is_perfect for grade in grades) else 1


def _class_of(options: Namespace) -> Class:
    given = {key: value for key in _SHARED_WITH_THE_FILE if (value := vars(options)[key])}
    if options.classroom:
        others = [*options.tests, *filter(None, [options.report])]
        return read_class(options.classroom, given, others)
    folder = options.folder or Path()
    how = options.command, options.build or "", options.stdout, pattern_of(given)
    return Class([Compiler(folder.resolve().name, folder, *how)], [], choices_of(given))


def _exam(options: Namespace, group: Class, workers: Workers) -> Exam:
    first = 1 if options.seed is None else options.seed
    generated = range(first, first + (options.random or 0))
    return make_exam(group.choices, options.tests or group.tests, generated, workers)


def _compare(options: Namespace, bounds: Bounds) -> int:
    program, tac = options.compare
    if program.suffix.lower() == ".tac":
        raise CommandError("--compare takes the program first, and then its TAC")
    try:
        content = read_bytes(str(tac))
    except UnreadableSource as error:
        raise CommandError(f"cannot read {tac}: {error}") from None
    [case] = reviewed([read_sample(program, program.as_posix(), "")], Workers(1))
    case = case._replace(ignores_trailing_blanks=options.ignore_trailing_blanks)
    result = compare(case, tac.as_posix(), content, bounds)
    if result.is_right:
        print(f"{printable(case.sample.name)}: right")
        return 0
    terminal.show_failure(result)
    return 1
