"""The `cipl-grade` command."""

from __future__ import annotations

import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing

from cipl.base import console
from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.base.source import UnreadableSource, read_bytes
from cipl.grade.arguments import parse
from cipl.grade.classes import found_file
from cipl.grade.grading_run import exam_of, graded, settings_of
from cipl.grade.judging.comparing import compare
from cipl.grade.marks.exams import reviewed, solved_suite
from cipl.grade.programs.files import export, read_sample
from cipl.grade.programs.stages import Stage
from cipl.grade.reports import files, history, terminal, worksheet
from cipl.grade.reports.gradescope.packing import autograder, is_autograder
from cipl.grade.running.endings import Bounds
from cipl.grade.running.workers import Workers
from cipl.systems.shells import shell

_GRADESCOPE_MEMORY = 512 << 20
"""It gives 768 MB unless it is asked for more, and the grader needs some too."""


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # However it is asked to end, it ends the compilers and removes their copies.
        for number in shell.STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, signal.default_int_handler)
    return console.run_command(lambda: _run(parse(arguments)))


def _run(options: Namespace) -> int:
    if options.compare:
        return _compare(options, Bounds(options.timeout, options.max_memory))
    if options.export or options.gradescope:
        with closing(Workers(options.jobs)) as workers:
            (_export if options.export else _pack_autograder)(options, workers)
        return 0
    return _grade_class(options) if options.classroom else _grade_one(options)


def _export(options: Namespace, workers: Workers) -> None:
    suite = solved_suite(Stage(options.stage or Stage.CODE), workers)
    export(suite, options.export)
    print(f"Wrote {len(suite)} programs to {printable(str(options.export))}")


def _pack_autograder(options: Namespace, workers: Workers) -> None:
    settings, path = settings_of(options), options.gradescope
    exam = exam_of(options, settings, workers)
    memory = min(options.max_memory, _GRADESCOPE_MEMORY)
    flags = [f"--max-memory={memory}", *[f"--timeout={options.timeout:f}"] * options.names_timeout]
    if path.exists() and not is_autograder(path):
        raise CommandError(f"{path} exists and is no autograder, so nothing was written")
    files.write_all({path.name: autograder(exam, settings.keys, flags)}, path.parent)
    print(
        f"Wrote {printable(str(path))}. In Gradescope, give the autograder {exam.total:g} points."
    )


def _grade_one(options: Namespace) -> int:
    [record] = graded(options, settings_of(options)).records
    grade = record.grade
    try:
        if not grade.results:
            first, _, rest = grade.problem.partition("\n")
            console.complain(first)
            print(rest, end="\n" * bool(rest), file=sys.stderr)
            return console.USAGE_STATUS
        terminal.show_grade(grade, verbose=options.verbose)
    finally:  # Even when nobody reads the table.
        if options.report and (grade.results or not grade.is_marked):
            files.write_all(files.reports([record], [], options.decimal_comma), options.report)
    return _finish(options, grade.is_perfect)


def _grade_class(options: Namespace) -> int:
    settings, report = settings_of(options), options.report
    # Before grading, so that a wrong file does not waste the whole run.
    sheet = worksheet.read_worksheet(options.worksheet) if options.worksheet else None
    records, is_automatic = graded(options, settings)
    grades, lines = [record.grade for record in records], []
    try:
        terminal.show_class(grades, verbose=options.verbose)
    finally:
        if report:
            earlier = history.read_earlier(report)
            lines += history.moves(earlier, grades)
            pages = files.students_pages(records)
            written = files.reports(records, list(pages), options.decimal_comma) | pages
            if is_automatic:
                recipes = {record.grade.name: record.recipe for record in records}
                written |= found_file.updated(report, options.classroom, settings.keys, recipes)
                lines.append(f"What was found is in {found_file.path_in(report)}, to edit.")
            if sheet:
                written[worksheet.NAME], remarks = worksheet.filled(sheet, records)
                lines.append(f"Upload {report / worksheet.NAME} to Moodle.")
                lines += [f"  {each}" for each in remarks]
            files.remove_pages(list(earlier.scores), report)
            files.write_all(written, report)
    for line in lines:
        print(printable(line))
    return _finish(options, all(grade.is_perfect for grade in grades))


def _finish(options: Namespace, is_perfect: bool) -> int:
    if options.report:
        print(f"Open {printable(str(options.report / 'report.html'))} to see each failure.")
    return 0 if is_perfect else 1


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
